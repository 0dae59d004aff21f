"""Finds requests that may be one crash, reported by two callers."""

from ems_field.missions.models import LIVE, Request, State
from ems_field.missions.nearby import is_near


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
                and is_near(request, other)
            )
        )
    ]
