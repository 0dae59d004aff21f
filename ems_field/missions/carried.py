"""A request's fields that come with an action other than `amend`.

Release 1.0.0 ignored them, so a program may send blanks or an old copy. They therefore clear nothing, and
add to the place only as a further request would.
"""

from collections.abc import Iterable, Mapping
from uuid import uuid5

from ems_field.agencies.models import Role
from ems_field.missions.alarms import alert_dispatch
from ems_field.missions.amendment import as_amendment
from ems_field.missions.columns import StoredJson
from ems_field.missions.models import Request
from ems_field.missions.place import Place
from ems_field.missions.recording import Stamp
from ems_field.missions.schemas import Action, Amendable
from ems_field.missions.values import without_blanks


def fields_in(payload: Action) -> StoredJson:
    if payload.action == "amend":
        return {}
    names = Amendable.model_fields.keys() - ({"already_radioed"} if payload.action == "upgrade" else set())
    given = without_blanks(payload.model_dump(mode="json", include=names, exclude_unset=True))
    return {name: value for name, value in given.items() if value not in ([], {}) and value is not False}


def _holds(stored: object, given: object) -> bool:
    if isinstance(given, dict) and isinstance(stored, dict):
        return all(_holds(stored.get(name), part) for name, part in given.items())
    if isinstance(given, list) and isinstance(stored, list):
        return all(any(_holds(entry, part) for entry in stored) for part in given)
    return stored == given or given in ([], {})


def _with_lists_kept(given: Mapping[str, object], held: Mapping[str, object]) -> StoredJson:
    merged = dict(given)
    for name, entries in given.items():
        if isinstance(entries, list) and isinstance(kept := held.get(name), list):
            merged[name] = [*kept, *(entry for entry in entries if entry not in kept)]
    return merged


def amendment_in(request: Request, payload: Action) -> tuple[Action, list[str]]:
    """The amendment, and the fields of which it leaves something out."""
    given, rules = fields_in(payload), request.policy_version.policy.landing_zone
    place, sent = Place.of(request.incident), as_amendment(payload)
    added = place.additions_from(Place.read(sent), rules)
    after = place.amended(added, rules)
    facts = _with_lists_kept(without_blanks(sent.get("facts") or {}), request.facts)
    asked = {name: given.get(name, {}) for name in ("location", "landing_zone")}
    if "scene" in facts:
        asked["facts"], facts["scene"] = {"scene": facts["scene"]}, after.scene or None
    stored = dict(after.as_json())
    fields = {
        **_with_lists_kept(given, request.details),
        **added,
        "id": uuid5(payload.id, "amend"),
        "action": "amend",
        "created_at": payload.created_at,
        "facts": facts,
        "location": stored["location"] if added["location"] else None,
    }
    left_out = [name for name, said in asked.items() if not _holds(stored[name], said)]
    return Action.model_validate(without_blanks(fields)), left_out


def tell_dispatch(request: Request, not_applied: Iterable[str], stamp: Stamp) -> None:
    """A dispatcher's own program reads it in the answer."""
    if stamp.actor.role != Role.DISPATCHER:
        names = ", ".join(name.replace("_", " ") for name in not_applied)
        alert_dispatch(request, [f"{stamp.actor} sent a change that was not applied. Ask for it: {names}"])
