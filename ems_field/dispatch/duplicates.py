"""Two callers often report one crash."""

from datetime import timedelta

from ems_field.geo.point import distance_mi
from ems_field.missions.models import LIVE, Request, State

NEAR_MI = 2
NEAR_IN_TIME = timedelta(minutes=30)


def _is_near(request: Request, other: Request) -> bool:
    if abs(request.created_at - other.created_at) > NEAR_IN_TIME:
        return False
    here, there = request.incident, other.incident
    if here.point and there.point:
        return distance_mi(here.point, there.point) <= NEAR_MI
    words = {here.name.casefold(), here.description.casefold()} - {""}
    return bool(words & {there.name.casefold(), there.description.casefold()})


def likely_duplicates(request: Request, board: list[Request]) -> list[Request]:
    """Calls that dispatch had before this one. One already radioed may be any of them, however far."""
    assert request.submitted_at is not None
    return [
        other
        for other in board
        if other.state in LIVE
        # Linking to one of these could leave the patient with no launch at all.
        and other.state not in (State.AWAITING_APPROVAL, State.CANCEL_REQUESTED)
        and other != request
        and other.drill == request.drill
        and (
            request.already_radioed
            or (
                other.incident_id != request.incident_id
                and (
                    other.aircraft_id is not None
                    or (other.submitted_at or other.received_at) < request.submitted_at
                )
                and _is_near(request, other)
            )
        )
    ]
