"""An amendment can be on its way while dispatch links its request, or asks again. It follows the patient."""

from ems_field.missions import amending
from ems_field.missions.continuing import DETAILS_OF_THE_PATIENT, continued_as
from ems_field.missions.edits import amendable_fields, noted_edits
from ems_field.missions.models import LIVE, Request
from ems_field.missions.recording import Stamp, record
from ems_field.missions.selectors import request_in
from ems_field.missions.values import Json
from ems_field.policy.facts import FACTS

# The times were for another aircraft, and the incident shares its own word on a safe landing.
KEPT_BACK = {"scene", *(name for name, fact in FACTS.items() if fact.group == "times")}


def _present_request(request: Request) -> Request | None:
    while request.state not in LIVE:
        if not (later := continued_as(request, request.history)):
            return None
        request = request_in(request.region_id, later)
    return request


def _laid_over(given: Json, was: Json, held: Json) -> Json:
    """A list keeps the entries of another caller, which this crew never saw."""
    changes = dict(given)
    for name, value in given.items():
        if isinstance(held.get(name), list) and isinstance(value, list | None):
            seen = [*(value or []), *(was[name] if isinstance(was.get(name), list) else [])]
            changes[name] = [*(entry for entry in held[name] if entry not in seen), *(value or [])] or value
    return changes


def forward_amendment(request: Request, given: Json, stamp: Stamp) -> None:
    """Call it before `request` itself is amended. The place needs no help, since both are on one incident."""
    if request.state in LIVE or not (later := _present_request(request)):
        return
    facts = {name: value for name, value in (given.get("facts") or {}).items() if name not in KEPT_BACK}
    details = {name: value for name, value in given.items() if name in DETAILS_OF_THE_PATIENT}
    if not facts and not details:
        return
    changes = _laid_over(details, request.details, later.details)
    changes["facts"] = _laid_over(facts, request.facts, later.facts)
    before = amendable_fields(later)
    amending.amend_patient(later, changes, stamp)
    record(later, "amend", stamp, from_state=later.state, data=changes | noted_edits(later, before))
