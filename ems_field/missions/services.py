"""The two ways a request is written. The API, the pages and admin all come through here."""

from dataclasses import replace
from datetime import datetime
from uuid import UUID, uuid4

from django.db import transaction
from django.utils import timezone
from pydantic import ValidationError

from ems_field.agencies.models import Person, Role
from ems_field.errors import Problem, RefusedError
from ems_field.missions import amending, carried, conflicts, continuing, wishes
from ems_field.missions.amendment import as_amendment
from ems_field.missions.briefing import regions_frequency
from ems_field.missions.deadlines import sounding
from ems_field.missions.effects import EFFECTS, approval_for_launch
from ems_field.missions.flights import names_another_aircraft
from ems_field.missions.forwarding import forward_amendment, present_request
from ems_field.missions.history import can_be_undone
from ems_field.missions.models import UNSERVED, CancelReason, Incident, Kind, Phase, Request, State
from ems_field.missions.notes import Notes
from ems_field.missions.recording import Stamp, fingerprint, touch_region
from ems_field.missions.schemas import Action, NewRequest
from ems_field.missions.selectors import event_count, fingerprints_under, request_for
from ems_field.missions.snapshots import snapshots_of
from ems_field.missions.spreading import Change
from ems_field.missions.steps import answered_steps, apply_steps
from ems_field.missions.transitions import CREW, objection
from ems_field.missions.values import without_blanks

MOST_EVENTS = 400
REPEATABLE = (
    "amend",
    "update_eta",
    "contact",
    "dispute",
    "take_command",
    "report_abort",
    "message",
    "read_messages",
    "step",
    "reassign",
)


def _require_same_content(stored: str, sent: str) -> None:
    if stored != sent:
        raise RefusedError(Problem.CONFLICT, "That id is already stored, with other content.", field="id")


def _route(request: Request, payload: NewRequest) -> None:
    if payload.withdrawn:
        request.state, request.cancelled_by = State.CANCELLED, request.author
        request.cancel_reason = payload.reason or CancelReason.OTHER
        request.cancel_phase = Phase.BEFORE_LIFT_OFF
        return
    request.approval, waits = approval_for_launch(request, request.author, payload.commander)
    waits = waits and request.kind == Kind.LAUNCH and not request.already_radioed
    request.state = State.AWAITING_APPROVAL if waits else State.SUBMITTED
    request.submitted_at = None if waits else request.received_at


def _take_vacant_command(incident: Incident, actor: Person) -> None:
    if actor.role == Role.COMMANDER and incident.commander_id is None:
        incident.commander = actor
        incident.save(update_fields=["commander"])


@transaction.atomic
def create_request(
    *,
    actor: Person,
    request_id: UUID,
    payload: NewRequest,
    device_now: datetime | None = None,
    written_by: str = "",
) -> tuple[Request, bool]:
    """Returns the request, and whether it is new. A replay writes nothing."""
    region = actor.region
    if actor.role not in CREW or region is None:
        raise RefusedError(Problem.FORBIDDEN, "Requests are made by medics, commanders and dispatchers.")
    if payload.region != region.slug:
        raise RefusedError(Problem.NOT_FOUND, f"Your region is “{region.slug}”.", field="region")
    touch_region(region.pk)
    given = as_amendment(payload)
    content = fingerprint(without_blanks(given))
    if Request.objects.filter(pk=request_id).exists():
        stored = request_for(actor, request_id)
        _require_same_content(stored.fingerprint, content)
        transaction.set_rollback(True)
        return stored, False

    stamp = Stamp(actor, payload.created_at, device_now, written_by=written_by)
    incident, _ = Incident.objects.get_or_create(
        pk=payload.incident_id or uuid4(), defaults={"region": region}
    )
    if incident.region_id != region.pk:
        raise RefusedError(
            Problem.NOT_FOUND, "There is no such incident in your region.", field="incident_id"
        )
    request = Request(
        id=request_id,
        fingerprint=content,
        region=region,
        incident=incident,
        policy_version=region.version_in_force,
        author=actor,
        kind=payload.kind,
        drill=bool(payload.drill),
        created_at=stamp.acted_at,
        times_at=stamp.acted_at,
        received_at=stamp.now,
        snapshots=[],
    )
    request.default_frequency = regions_frequency(request)
    change = Change(request, is_new=True)
    amending.amend_patient(request, given, stamp)
    added = amending.join_incident(incident, given, request.policy_version.policy.landing_zone)
    amending.amend_place(incident, added, stamp, through=request)
    _take_vacant_command(incident, actor)
    _route(request, payload)
    conflicts.weigh_new_request(request, stamp)
    change.record("create", stamp, data=without_blanks(given))
    return request, True


def _ask_again(earlier: Request, action: Action, stamp: Stamp) -> None:
    next_id = continuing.again_id(earlier.pk)
    if not Request.objects.filter(pk=next_id).exists():
        payload = continuing.asked_again(earlier, action, stamp)
        create_request(
            actor=stamp.actor,
            request_id=next_id,
            payload=payload,
            device_now=stamp.device_now,
            written_by=stamp.written_by,
        )


def _refuse_a_flood(request: Request, payload: Action) -> None:
    """Every screen reads all of a request's events. A launch, a cancellation or a wave-off always goes."""
    is_wave_off = (payload.facts or {}).get("scene") == "unsafe" != request.incident.scene
    if payload.action in REPEATABLE and not is_wave_off and event_count(request) >= MOST_EVENTS:
        message = f"This request has {MOST_EVENTS} entries, and takes no more changes. Use the radio."
        raise RefusedError(Problem.INVALID, message, field="action")


def _amend_first(request: Request, payload: Action, stamp: Stamp) -> list[str]:
    """Amends with the fields that came with another action, and returns those that were not taken."""
    try:
        amendment, left_out = carried.amendment_in(request, payload)
        with transaction.atomic():
            amended = act(
                actor=stamp.actor,
                request_id=request.pk,
                payload=amendment,
                device_now=stamp.device_now,
                written_by=stamp.written_by,
            )
            # A program may send the same fields with every action.
            if not amended.history[-1].data["edits"]:
                transaction.set_rollback(True)
    except (RefusedError, ValidationError):
        return list(carried.fields_in(payload))
    return left_out


@transaction.atomic
def act(
    *,
    actor: Person,
    request_id: UUID,
    payload: Action,
    device_now: datetime | None = None,
    written_by: str = "",
) -> Request:
    if actor.region_id is not None:
        touch_region(actor.region_id)
    request = request_for(actor, request_id)
    given = as_amendment(payload)
    content = fingerprint([str(request_id), without_blanks(given)])
    if earlier := fingerprints_under(payload.id):
        _require_same_content(earlier[0], content)
        transaction.set_rollback(True)
        return request
    addressed, effect = request, EFFECTS[payload.action]
    if wishes.follows_patient(payload, actor):
        request = present_request(request)
        if wishes.is_already_so(request, payload, actor):
            transaction.set_rollback(True)
            return addressed
    if wishes.follows_patient(payload, actor) and request.state in UNSERVED:
        effect = wishes.note_with_no_aircraft
    elif refusal := objection(request, payload.action, actor):
        raise refusal

    stamp = Stamp(actor, payload.created_at, device_now, written_by=written_by)
    _refuse_a_flood(request, payload)
    not_applied: dict[str, object] = dict(payload.unreadable)
    if fields := carried.fields_in(payload):
        if payload.action == "acknowledge" and payload.seen is None:
            # Nobody has yet seen what the amendment will raise.
            seen = [*request.unseen_changes, *sounding(request, stamp.now)]
            payload = payload.model_copy(update={"seen": seen})
        not_applied |= {name: fields[name] for name in _amend_first(request, payload, stamp)}
        request, stamp = request_for(actor, request.pk), replace(stamp, now=timezone.now())
    if payload.action == "amend":
        forward_amendment(request, given, stamp)
    # A request from release 1.0.0 has none stored. They are worked out before the action changes it.
    request.snapshots = [snapshot.as_json() for snapshot in snapshots_of(request)]
    change = Change(request, can_be_undone=can_be_undone(payload.action, actor))
    # An effect that uses the ETA notes it. Any other would show one that means nothing.
    left_out = ["id", "action", "created_at", "eta_min"]
    if names_another_aircraft(request, payload):
        left_out.append("aircraft")
        not_applied["aircraft"] = payload.aircraft
    data = {name: value for name, value in given.items() if name not in left_out}
    noted = effect(request, payload, stamp) or Notes()
    data |= noted
    steps = noted.get("steps") or {}
    if payload.steps and payload.action != "step":
        data["steps"] = steps = answered_steps(request, payload.steps)
    if payload.action != "amend":
        data |= apply_steps(request, steps, stamp)
    if not_applied:
        data["not_applied"] = not_applied
        carried.tell_dispatch(request, not_applied, stamp)
    if request.state == State.SUBMITTED and request.submitted_at is None:
        request.submitted_at = stamp.now
    _take_vacant_command(request.incident, actor)
    change.record(payload.action, stamp, data=data, event_id=payload.id, content=content)
    if payload.action == "ask_again":
        _ask_again(request, payload, stamp)
    return request if request.pk == request_id else request_for(actor, request_id)
