"""What dispatch's actions do: finding an aircraft, and following its flight."""

from collections.abc import Callable
from datetime import datetime, timedelta

from django.db.models import BigIntegerField, CharField, Expression, Q, QuerySet
from django.db.models.functions import Lower

from ems_field.agencies.models import Aircraft
from ems_field.errors import Problem, RefusedError
from ems_field.missions import conflicts
from ems_field.missions.arguments import reason_among, required
from ems_field.missions.deadlines import CLOCK_SLACK, INBOUND, STEPS
from ems_field.missions.history import standing
from ems_field.missions.models import Kind, Request, State
from ems_field.missions.notes import Notes
from ems_field.missions.recording import Stamp, record
from ems_field.missions.schemas import Action
from ems_field.missions.values import Turndown, without_blanks
from ems_field.prepared import prepared

Noted = Notes | None
Effect = Callable[[Request, Action, Stamp], Noted]

DECLINE_REASONS = ("weather", "busy", "maintenance", "other")
ABORT_REASONS = ("weather", "mechanical", "other")
LONGEST_NAME = 60


@prepared(BigIntegerField, CharField)
def _named(region_id: Expression, name: Expression) -> QuerySet[Aircraft]:
    return Aircraft.with_unlisted.alias(called=Lower("name")).filter(region=region_id, called=Lower(name))


def bare_name(name: str) -> str:
    """An aircraft's name without the case, spaces and punctuation that people vary."""
    return "".join(filter(str.isalnum, name.casefold())) or name


def names_another_aircraft(request: Request, payload: Action) -> bool:
    """Whether an action that cannot change the aircraft came with one that does not have the request."""
    has_it = bare_name(request.aircraft.name) if request.aircraft else None
    return "aircraft" in payload.unused and bare_name(payload.aircraft or "") != has_it


def _refuse_a_lookalike(request: Request, name: str) -> None:
    for listed in request.region.aircraft.all():
        if bare_name(listed.name) == bare_name(name):
            message = f"“{name}” looks like {listed}, which is listed. Use that name, or tell the two apart."
            raise RefusedError(Problem.INVALID, message, field="aircraft")


def _aircraft(request: Request, payload: Action) -> Aircraft:
    """An unlisted name needs `unlisted`, or a typing slip would leave the real aircraft shown as free."""
    name = required(payload.aircraft, "aircraft")
    if request.aircraft and request.aircraft.name.casefold() == name.casefold():
        return request.aircraft
    known = next(iter(_named(request.region_id, name)), None)
    if known and (known.is_listed or known.name == request.details.get("stood_by")):
        return known
    _refuse_a_lookalike(request, name)
    if not payload.unlisted or len(name) > LONGEST_NAME:
        raise RefusedError(Problem.INVALID, f"Your region has no aircraft named “{name}”.", field="aircraft")
    return known or Aircraft.with_unlisted.create(
        region=request.region, name=name, aircraft_class="", is_listed=False
    )


def _set_eta(request: Request, minutes: float, counted_from: datetime) -> Notes:
    request.eta_min, request.eta_at = minutes, counted_from + timedelta(minutes=minutes)
    return {"eta_min": minutes}


def _renew_eta(request: Request, minutes: float, counted_from: datetime) -> Notes:
    """People on scene have planned by the last ETA, so one that is much later is news."""
    was_at, was_min = request.eta_at, request.eta_min
    noted = _set_eta(request, minutes, counted_from)
    if was_at is None or was_min is None:
        return noted
    # A stand-by's minutes count from a launch that has not happened.
    is_standing_by = request.progress == State.STANDING_BY
    later_min = (
        minutes - was_min if is_standing_by else minutes - (was_at - counted_from) / timedelta(minutes=1)
    )
    if later_min < max(1, request.policy_version.policy.dispatch.arrival_grace_min):
        return noted
    return noted | {"eta_slipped": True, "decision": f"{later_min:.0f} min later than before"}


def _move_flight(request: Request, state: State) -> None:
    if request.state == State.CANCEL_REQUESTED:
        request.flight_state = state
    else:
        request.state = state


def release_aircraft(request: Request) -> None:
    request.aircraft = request.eta_min = request.eta_at = None


def contact(request: Request, payload: Action, stamp: Stamp) -> Noted:
    request.state = State.ACKNOWLEDGED
    return {"aircraft": _aircraft(request, payload).name}


def _note_turndown(request: Request, aircraft: Aircraft, payload: Action, stamp: Stamp) -> None:
    aborted = payload.action == "abort"
    if payload.reason == "weather":
        turndown = Turndown(aircraft=aircraft.name, aborted=aborted, at=stamp.now)
        request.turndowns = [*(request.turndowns or []), turndown.as_json()]
    elif aborted and payload.reason == "mechanical" and not request.drill:
        Aircraft.objects.filter(pk=aircraft.pk).update(fault_at=stamp.now)


def decline(request: Request, payload: Action, stamp: Stamp) -> Noted:
    reason_among(payload, DECLINE_REASONS)
    aircraft = _aircraft(request, payload)
    if request.aircraft and request.aircraft != aircraft:
        raise RefusedError(Problem.CONFLICT, f"{request.aircraft} has this request, not {aircraft}.")
    request.state = State.ACKNOWLEDGED
    release_aircraft(request)
    if request.details.get("stood_by") == aircraft.name:
        request.details = without_blanks(request.details | {"stood_by": None})
    _note_turndown(request, aircraft, payload, stamp)
    return {"aircraft": aircraft.name}


def no_aircraft(request: Request, payload: Action, stamp: Stamp) -> None:
    request.state = State.NO_AIRCRAFT


@prepared(BigIntegerField, BigIntegerField)
def _standbys(region_id: Expression, aircraft_id: Expression) -> QuerySet[Request]:
    standing_by = Q(state=State.STANDING_BY) | Q(state=State.CANCEL_REQUESTED, flight_state=State.STANDING_BY)
    return Request.objects.filter(standing_by, region=region_id, aircraft=aircraft_id)


def _take_from_standbys(aircraft: Aircraft, stamp: Stamp) -> None:
    for standby in _standbys(aircraft.region_id, aircraft.pk):
        from_state = standby.state
        _move_flight(standby, State.ACKNOWLEDGED)
        release_aircraft(standby)
        record(standby, "standby_released", stamp, from_state=from_state, data={"aircraft": aircraft.name})


def take_aircraft(request: Request, aircraft: Aircraft, stamp: Stamp) -> None:
    if not request.drill and aircraft.requests.filter(holds_aircraft=True).exclude(pk=request.pk).exists():
        raise RefusedError(Problem.CONFLICT, f"{aircraft} is assigned to another request.", field="aircraft")
    if request.kind == Kind.LAUNCH and not request.drill:
        _take_from_standbys(aircraft, stamp)
        # Its operator has accepted a flight, so it is mended.
        Aircraft.objects.filter(pk=aircraft.pk).exclude(fault_at=None).update(fault_at=None)
    request.aircraft = aircraft


def assign(request: Request, payload: Action, stamp: Stamp) -> Noted:
    aircraft = _aircraft(request, payload)
    eta = _set_eta(request, required(payload.eta_min, "eta_min"), stamp.now)
    take_aircraft(request, aircraft, stamp)
    request.state = {
        Kind.LAUNCH: State.ASSIGNED,
        Kind.STANDBY: State.STANDING_BY,
        Kind.STATUS_CHECK: State.COMPLETED,
    }[Kind(request.kind)]
    return eta | {"aircraft": aircraft.name}


def reassign(request: Request, payload: Action, stamp: Stamp) -> Noted:
    wrong, aircraft = request.aircraft, _aircraft(request, payload)
    if aircraft == wrong:
        raise RefusedError(Problem.CONFLICT, f"{aircraft} already has this request.", field="aircraft")
    noted: Notes = {"aircraft": aircraft.name, "decision": f"in place of {wrong}"}
    if request.progress in (*INBOUND, State.STANDING_BY):
        noted |= _set_eta(request, required(payload.eta_min, "eta_min"), stamp.now)
    take_aircraft(request, aircraft, stamp)
    return noted


def update_eta(request: Request, payload: Action, stamp: Stamp) -> Noted:
    return _renew_eta(request, required(payload.eta_min, "eta_min"), stamp.now)


def _happened_at(request: Request, payload: Action, stamp: Stamp) -> datetime:
    moment = stamp.corrected(payload.happened_at)
    if payload.happened_at is None:
        return stamp.now
    if moment is None or moment > stamp.now + CLOCK_SLACK:
        raise RefusedError(Problem.INVALID, "That time is in the future.", field="happened_at")
    before = [event.took_place_at for event in standing(request.history) if event.action in STEPS[1:]][-1]
    # A caller may give the same time for both, to the second.
    if moment < before.replace(microsecond=0):
        since = f"{before.astimezone(request.region.zone):%H:%M:%S}"
        raise RefusedError(Problem.INVALID, f"That is before the last step, at {since}.", field="happened_at")
    return min(max(moment, before), stamp.now)


def _noted_time(moment: datetime, stamp: Stamp) -> Notes:
    return {"happened_at": None if moment == stamp.now else moment.isoformat()}


def progress_to(state: State) -> Effect:
    def progress(request: Request, payload: Action, stamp: Stamp) -> Noted:
        moment = _happened_at(request, payload, stamp)
        _move_flight(request, state)
        if state == State.TRANSPORTING and request.conflict:
            conflicts.close(request)
            request.state_at = stamp.now
        noted = _noted_time(moment, stamp)
        if state == State.EN_ROUTE and payload.eta_min is not None:
            noted |= _renew_eta(request, payload.eta_min, moment)
        return noted

    return progress


def complete(request: Request, payload: Action, stamp: Stamp) -> Noted:
    noted = _noted_time(_happened_at(request, payload, stamp), stamp)
    transported = request.progress == State.TRANSPORTING
    request.state = State.COMPLETED
    return noted | {"transported": transported}


def abort(request: Request, payload: Action, stamp: Stamp) -> Noted:
    reason_among(payload, ABORT_REASONS)
    request.state = State.ABORTED
    if not request.aircraft:
        return None
    _note_turndown(request, request.aircraft, payload, stamp)
    return {"aircraft": request.aircraft.name}
