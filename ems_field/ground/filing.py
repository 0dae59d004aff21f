"""An exception report is filed once it has the protocol's nine items (Reporting requirements 1.a)."""

from collections.abc import Callable

from ems_field.tabular.reading import PLACEHOLDERS, name_key

# Fields of the report, and times of its call. The unit's notice and the interval are always known.
WRITTEN = ("unit_location", "route", "second_agency", "explanation", "prevention")
TIMES = ("psap_notified", "emd_notified", "address_determined", "mutual_aid_requested", "on_scene")
SAYS_NOTHING = {name_key(word) for word in (*PLACEHOLDERS, "none", "tbd", "todo", "test")}


def _says_something(text: object) -> bool:
    letters = name_key(str(text or ""))
    return len(set(letters)) >= 3 and letters not in SAYS_NOTHING


def missing_items(value: Callable[[str], object]) -> list[str]:
    """`value` gives each of WRITTEN and TIMES by its name."""
    has = {
        "the unit's location and status": _says_something(value("unit_location")),
        "the route": _says_something(value("route")),
        "when the call was received": value("emd_notified") or value("psap_notified"),
        "when the address was determined": value("address_determined"),
        "when the unit arrived": value("on_scene"),
        "when a second agency was notified": value("mutual_aid_requested") or value("second_agency"),
        "an explanation": _says_something(value("explanation")),
        "prevention steps": _says_something(value("prevention")),
    }
    return [item for item, is_there in has.items() if not is_there]
