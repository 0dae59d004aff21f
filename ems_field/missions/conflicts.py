"""Notices when two crews want different things of an aircraft, and puts that to the commander.

A conflict holds nothing up: the aircraft keeps coming, and every action stays open.
"""

from django.db.models import BigIntegerField, DateTimeField, Expression, Q, QuerySet, UUIDField

from ems_field.agencies.models import Role
from ems_field.missions.alarms import withdraw_notices
from ems_field.missions.models import OPEN, CancelReason, Kind, Request, State
from ems_field.missions.nearby import NEAR_IN_TIME, is_near
from ems_field.missions.recording import Stamp, record
from ems_field.missions.transitions import outranking_commander
from ems_field.missions.values import Approval, Conflict, details_of
from ems_field.prepared import prepared

# Among `unseen_changes`, so that dispatch is alarmed until it has read of the conflict.
CONFLICT_NOTICE = "Crews disagree: the commander decides"
WITHOUT_AIRCRAFT = (State.AWAITING_APPROVAL, State.SUBMITTED, State.ACKNOWLEDGED)
TURNED_DOWN = (State.DENIED, State.CANCELLED)


def _requests(region_id: Expression, wanted: Q) -> QuerySet[Request]:
    found = Request.objects.filter(wanted, region=region_id).exclude(kind=Kind.STATUS_CHECK)
    return found.select_related("incident", "author", "cancelled_by").order_by("received_at")


@prepared(BigIntegerField, UUIDField)
def _linked_or_without_aircraft(region_id: Expression, linked_to: Expression) -> QuerySet[Request]:
    return _requests(region_id, Q(state=State.LINKED, linked_to=linked_to) | Q(state__in=WITHOUT_AIRCRAFT))


@prepared(BigIntegerField)
def _being_cancelled(region_id: Expression) -> QuerySet[Request]:
    return _requests(region_id, Q(state=State.CANCEL_REQUESTED))


@prepared(BigIntegerField, BigIntegerField, DateTimeField)
def _being_cancelled_or_other_medics(
    region_id: Expression, medic_id: Expression, since: Expression
) -> QuerySet[Request]:
    lately = Q(state__in=TURNED_DOWN, state_at__gt=since)
    of_others = (Q(state__in=OPEN) | lately) & Q(author__role=Role.MEDIC) & ~Q(author=medic_id)
    return _requests(region_id, Q(state=State.CANCEL_REQUESTED) | of_others)


def _at_the_scene(request: Request, candidates: list[Request]) -> list[Request]:
    others = (other for other in candidates if other != request and other.drill == request.drill)
    return [other for other in others if other.incident_id == request.incident_id or is_near(request, other)]


def _is_responding(request: Request) -> bool:
    return details_of(request).is_rolling


def _asked(request: Request) -> str:
    crew = f"{request.author}, not yet on scene," if _is_responding(request) else request.author
    return f"{crew} asked for a {request.get_kind_display().lower()}."


def _last_word(request: Request) -> str:
    if request.state == State.DENIED:
        return f"The commander denied the launch that {request.author} asked for."
    if request.cancel_reason:
        return f"{request.cancelled_by} asked to cancel: {request.get_cancel_reason_display().lower()}."
    return _asked(request)


def refer(request: Request, sides: list[str], stamp: Stamp) -> None:
    known = request.conflict or {"sides": [], "at": stamp.now.isoformat()}
    request.conflict = known | {"sides": list(dict.fromkeys([*Conflict.read(known).sides, *sides]))}
    if stamp.actor.role != Role.DISPATCHER:
        request.unseen_changes = list(dict.fromkeys([*request.unseen_changes, CONFLICT_NOTICE]))


def refer_objection(request: Request, objection: str, stamp: Stamp) -> None:
    refer(request, [_last_word(request), objection], stamp)


def close(request: Request) -> None:
    request.conflict = None
    withdraw_notices(request, [CONFLICT_NOTICE])


def _may_be_overruled(cancelled: Request) -> bool:
    return cancelled.cancel_reason != CancelReason.SCENE_UNSAFE and cancelled.kind != Kind.STATUS_CHECK


def weigh_cancellation(request: Request, stamp: Stamp) -> None:
    """Refers a cancellation if another crew counts on the aircraft, or another commander is in command."""
    if not _may_be_overruled(request):
        return
    if in_command := outranking_commander(request, stamp.actor):
        refer(request, [_last_word(request), f"{in_command} was in command at the time."], stamp)
    if stamp.actor.role != Role.MEDIC:
        return
    counting_on_it = [
        request,
        *_at_the_scene(request, _linked_or_without_aircraft(request.region_id, request.pk)),
    ]
    if sides := [
        _asked(other)
        for other in counting_on_it
        if other.author != stamp.actor and other.author.role != Role.DISPATCHER
    ]:
        refer(request, [_last_word(request), *sides], stamp)


def _disagrees(request: Request, other: Request) -> bool:
    if other.state in TURNED_DOWN:
        return request.kind == Kind.LAUNCH and other.kind == Kind.LAUNCH
    return request.kind != other.kind or (_is_responding(request) and not _is_responding(other))


def weigh_new_request(request: Request, stamp: Stamp) -> None:
    """Refers a medic's new request if it disagrees with another crew's at the same scene."""
    if stamp.actor.role != Role.MEDIC or request.kind == Kind.STATUS_CHECK or request.state in TURNED_DOWN:
        return
    if request.state == State.SUBMITTED and not Approval.read(request.approval).is_commanders_word:
        found = _being_cancelled_or_other_medics(request.region_id, stamp.actor.pk, stamp.now - NEAR_IN_TIME)
    else:
        found = _being_cancelled(request.region_id)
    for other in _at_the_scene(request, found):
        if other.state != State.CANCEL_REQUESTED:
            if _disagrees(request, other):
                refer(request, [_asked(request), _last_word(other)], stamp)
        elif _is_contested_by(other, request):
            refer_objection(other, _asked(request), stamp)
            record(other, "conflict", stamp, from_state=other.state, data={})


def _is_contested_by(cancelled: Request, request: Request) -> bool:
    by = cancelled.cancelled_by
    return by is not None and by.role == Role.MEDIC and by != request.author and _may_be_overruled(cancelled)
