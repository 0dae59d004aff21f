"""The reason for the dispatcher's alarm, in a few words. An empty string means no alarm."""

from django.utils import timezone

from ems_field.missions.deadlines import sounding
from ems_field.missions.models import Request, State


def dispatchers_alarm(request: Request) -> str:
    if request.state == State.CANCEL_REQUESTED and not request.conflict:
        return "Cancellation"
    if request.state == State.SUBMITTED:
        return "New request"
    # A message waits with a launch that is still the commander's.
    changes = [] if request.state == State.AWAITING_APPROVAL else request.unseen_changes
    return ". ".join([*changes, *sounding(request, timezone.now())])
