"""How one patient passes from a closed request to another: by a link, or by asking again."""

from datetime import timedelta
from typing import Any
from uuid import UUID, uuid5

from ems_field.missions import amending
from ems_field.missions.models import Event, Request
from ems_field.missions.recording import Stamp, record
from ems_field.missions.schemas import Action, NewRequest
from ems_field.policy.facts import FACTS, lenient_facts

DETAILS_OF_THE_PATIENT = (
    "nature", "patients", "rescuers", "patient_weight_kg", "destination", "ground_destination", "equipment",
    "resources",
)  # fmt: skip


def again_id(request_id: UUID) -> UUID:
    """Follows from the old id, so that a medic and a dispatcher asking at once make one request."""
    return uuid5(request_id, "again")


def continued_as(request: Request, events: list[Event]) -> UUID | None:
    if any(event.action == "ask_again" for event in events):
        return again_id(request.pk)
    return request.linked_to_id


def asked_again(earlier: Request, action: Action, stamp: Stamp) -> NewRequest:
    incident = earlier.incident
    elapsed_min = max(0, (stamp.acted_at - earlier.times_at) // timedelta(minutes=1))

    def counted_down(values: dict[str, Any], *names: str) -> dict[str, Any]:
        known = (name for name in names if name in values and name not in earlier.fact_problems)
        return values | {name: max(0, values[name] - elapsed_min) for name in known}

    payload = counted_down(earlier.details, "minutes_from_scene") | {
        "region": earlier.region.slug,
        "kind": earlier.kind,
        "drill": earlier.drill,
        "commander": action.commander,
        "created_at": action.created_at,
        "incident_id": incident.pk,
        "caller": earlier.details.get("caller") or str(earlier.author),
        "callback": earlier.details.get("callback") or earlier.author.phone,
        "location": {
            "latitude": incident.latitude,
            "longitude": incident.longitude,
            "description": incident.description,
        },
        # The ETA was another aircraft's.
        "facts": counted_down(earlier.facts, "ground_eta_min", "ready_min") | {"air_eta_min": None},
    }
    return NewRequest.model_validate(payload)


def _additions(known: dict[str, Any], offered: dict[str, Any]) -> dict[str, Any]:
    added = {name: value for name, value in offered.items() if name not in known}
    for name, value in offered.items():
        held = known.get(name)
        if isinstance(held, list) and (more := [entry for entry in value if entry not in held]):
            added[name] = held + more
    return added


def _is_time(name: str) -> bool:
    return FACTS[name].group == "times"


def hand_over_patient(request: Request, earlier: Request, stamp: Stamp) -> None:
    """Fills the earlier call's blanks and adds to its lists. Whatever it already says stands."""
    known, found = lenient_facts(earlier.facts)[0], lenient_facts(request.facts)[0]
    # Minutes count from when they were given, so two requests' times cannot be mixed.
    takes_times = not any(map(_is_time, known))
    offered = {name: value for name, value in found.items() if takes_times or not _is_time(name)}
    facts = _additions(known, offered)
    details = _additions(
        earlier.details,
        {name: request.details[name] for name in DETAILS_OF_THE_PATIENT if name in request.details},
    )
    if not facts and not details:
        return
    if estimated := [name for name in request.details.get("estimated", []) if name in facts]:
        details["estimated"] = estimated
    amending.amend_patient(earlier, details | {"facts": facts}, stamp)
    if takes_times:
        earlier.times_at = request.times_at
    changes = [f"Patient details added from {request.author}"]
    amending.alert_dispatch(earlier, changes)
    record(
        earlier, "amend", stamp, from_state=earlier.state, data=details | {"facts": facts, "changes": changes}
    )
