"""An amendment can be on its way while dispatch links its request, or asks again. It follows the patient."""

from collections.abc import Mapping

from ems_field.missions import amending
from ems_field.missions.amendment import Amendment
from ems_field.missions.columns import StoredJson
from ems_field.missions.continuing import DETAILS_OF_THE_PATIENT, continued_as
from ems_field.missions.edits import amendable_fields, noted_edits
from ems_field.missions.models import LIVE, Request
from ems_field.missions.recording import Stamp, record
from ems_field.missions.selectors import request_in
from ems_field.policy.facts import FACTS

# The times were for another aircraft, and the incident shares its own word on a safe landing.
KEPT_BACK = {"scene", *(name for name, fact in FACTS.items() if fact.group == "times")}


def present_request(request: Request) -> Request:
    """The one that now has the patient, which may itself have closed."""
    while request.state not in LIVE and (later := continued_as(request, request.history)):
        request = request_in(request.region_id, later)
    return request


def _entries(value: object) -> list[object]:
    return value if isinstance(value, list) else []


def _laid_over(given: StoredJson, was: Mapping[str, object], held: Mapping[str, object]) -> StoredJson:
    """A list keeps the entries of another caller, which this crew never saw."""
    changes = dict(given)
    for name, value in given.items():
        if isinstance(value, list | None):
            seen = [*_entries(value), *_entries(was.get(name))]
            unseen = [entry for entry in _entries(held.get(name)) if entry not in seen]
            changes[name] = [*unseen, *_entries(value)] or value
    return changes


def forward_amendment(request: Request, given: Amendment, stamp: Stamp) -> None:
    """Call it before `request` itself is amended. The place needs no help, since both are on one incident."""
    if request.state in LIVE or (later := present_request(request)).state not in LIVE:
        return
    facts = {name: value for name, value in (given.get("facts") or {}).items() if name not in KEPT_BACK}
    details = {name: value for name, value in given.items() if name in DETAILS_OF_THE_PATIENT}
    if not facts and not details:
        return
    details = _laid_over(details, request.details, later.details)
    facts = _laid_over(facts, request.facts, later.facts)
    before = amendable_fields(later)
    amending.merge_patient(later, details, facts, stamp)
    noted = {**details, "facts": facts, **noted_edits(later, before)}
    record(later, "amend", stamp, from_state=later.state, data=noted)
