"""Decides who hears of what, and writes the deliveries. Pushes and emails hold no patient detail."""

import json
from datetime import timedelta
from uuid import uuid5

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import BigIntegerField, Expression, Q, QuerySet
from django.utils import timezone

from ems_field.agencies.models import Person, Region, Role
from ems_field.command.alarms import is_news
from ems_field.command.reach import FOR_A_COMMANDER, commanders_concerned
from ems_field.delivery.models import Channel, Delivery, PushSubscription, Webhook
from ems_field.delivery.push_words import push_body, push_title
from ems_field.delivery.whereabouts import whereabouts
from ems_field.missions.deadlines import FOR_DISPATCH, Deadline, running_waits
from ems_field.missions.models import LIVE, UNSERVED, Event, Request, State
from ems_field.missions.presence import console_is_open
from ems_field.missions.presenting import present
from ems_field.prepared import prepared

WEBHOOK_FIELDS = (
    "id",
    "region",
    "kind",
    "state",
    "already_radioed",
    "linked_to",
    "created_at",
    "late_s",
    "incident_id",
    "incident_name",
    "nature",
    "location",
    "county",
    "hazards",
    "landing_zone",
    "lz_warnings",
    "frequency",
    "patients",
    "patient_weight_kg",
    "destination",
    "callback",
    "equipment",
    "aircraft",
    "eta_at",
    "cancellation",
    "conflict",
    "declines",
    "other_aircraft",
    "unseen_changes",
    "mci",
    "undone",
    "messages",
    "lz_status",
    "briefing",
    "script",
)
# Long enough for an open console's next poll to be noted.
NO_CONSOLE_GRACE = timedelta(seconds=15)
ONLY_IF_NEWS = ("amend", "incident_changed", "nearby_changed")
UNANSWERED = "unanswered"
# The deadlines that go to a supervisor when they pass: a title, and what went wrong.
ESCALATIONS = {
    "acknowledge": (
        "Unanswered helicopter request",
        "Dispatch in {} has not answered a request made at {}. Phone them.",
    ),
    "confirm_cancel": (
        "Unanswered helicopter cancellation",
        "Dispatch in {} has not answered a cancellation made at {}. Phone them.",
    ),
    "conflict": ("Unsettled helicopter conflict", "No commander in {} has settled a dispute begun at {}."),
    "change": (
        "Unanswered helicopter change",
        "Dispatch in {} has not told a pilot of a change made at {}. Phone them.",
    ),
}


def _has_reached_dispatch(event: Event) -> bool:
    """An undo can return a launch to the commander, and a CAD that has it must hear how it ends."""
    request = event.request
    if request.submitted_at is not None or event.action == "undo":
        return True
    return event.to_state not in LIVE and any(one.action == "undo" for one in request.history)


@prepared(BigIntegerField)
def _active_webhooks(region_id: Expression) -> QuerySet[Webhook]:
    return Webhook.objects.filter(region=region_id, is_active=True)


def _queue_webhooks(event: Event) -> None:
    request = event.request
    if request.drill or event.data.get("asks_commander") or not _has_reached_dispatch(event):
        return
    if not (webhooks := _active_webhooks(request.region_id)):
        return
    told = present(request)
    # An undo that leads back to "submitted" must not be read as a new launch.
    names_its_state = event.to_state != event.from_state and event.action != "undo"
    topic = f"request.{event.to_state if names_its_state else event.action}"
    body = {"type": topic, "timestamp": event.at, "data": {name: told.get(name) for name in WEBHOOK_FIELDS}}
    plain = json.loads(json.dumps(body, cls=DjangoJSONEncoder))
    Delivery.objects.bulk_create(
        Delivery(request=request, channel=Channel.WEBHOOK, recipient=webhook.pk, topic=topic, body=plain)
        for webhook in webhooks
    )


def _notice(request: Request, title: str, body: str, url: str) -> dict[str, str]:
    return {
        "title": f"DRILL: {title}" if request.drill else title,
        "body": body,
        "url": url,
        "tag": str(request.pk),
    }


@prepared()
def _any_browser() -> QuerySet[PushSubscription, int]:
    return PushSubscription.objects.values_list("pk", flat=True)[:1]


def _queue_pushes(event: Event) -> None:
    is_change = bool(event.data.get("changes") or event.data.get("rolling"))
    if (event.action in ONLY_IF_NEWS and not is_change) or not _any_browser():
        return
    request = event.request
    asks = (
        event.data.get("asks_commander")
        or (event.action == "create" and event.to_state == State.AWAITING_APPROVAL)
        or (event.action in ("create", "cancel", "dispute", "conflict") and request.conflict)
    )
    concerned = Q(person=request.author_id) | Q(person=request.incident.commander_id)
    passed_on = Request.objects.filter(incident=request.incident_id, state__in=(State.LINKED, *UNSERVED))
    concerned |= Q(person__in=passed_on.values("author"), person__role=Role.MEDIC)
    if asks or is_change or is_news(event):
        concerned |= Q(person__in=commanders_concerned(request))
    has_moved = event.to_state != event.from_state
    if (has_moved and event.to_state in (State.SUBMITTED, State.CANCEL_REQUESTED)) or (
        request.unseen_changes
        and (is_change or event.action in ("continue", "dispute", "conflict", "settle", "message"))
    ):
        concerned |= Q(person__region=request.region_id, person__role=Role.DISPATCHER)
    title = "A helicopter request needs the commander" if asks else push_title(event)
    for browser in (
        PushSubscription.objects.filter(concerned).exclude(person=event.actor).select_related("person")
    ):
        url = "/field/" if browser.person.role == Role.MEDIC else "/"
        body = _notice(request, title, push_body(request), url)
        Delivery.objects.create(
            request=request, channel=Channel.PUSH, recipient=browser.pk, topic=event.action, body=body
        )


def queue_for_event(event: Event) -> None:
    if event.action in ("refusal", "read_messages"):
        return
    _queue_webhooks(event)
    _queue_pushes(event)


def _escalate(request: Request, deadline: Deadline) -> None:
    title, fault = ESCALATIONS[deadline.code]
    since = deadline.started_at.astimezone(request.region.zone)
    words = f"{fault.format(request.region, f'{since:%H:%M}')} The request is from {request.author}."
    body = _notice(request, title, words, "/")
    supervisors = Person.objects.filter(region=request.region, is_supervisor=True, is_active=True)
    browsers = PushSubscription.objects.filter(Q(person__in=supervisors) | Q(person=request.author_id))
    _tell_once(request, deadline, [(Channel.PUSH, browser.pk) for browser in browsers], body)
    if mailboxes := [(Channel.EMAIL, person.pk) for person in supervisors if person.email]:
        # A push shows on a locked screen, so only the email says where.
        _tell_once(request, deadline, mailboxes, body | {"body": f"{words} {whereabouts(request.incident)}"})


def _call_every_commander(request: Request, deadline: Deadline) -> None:
    browsers = PushSubscription.objects.filter(
        person__region=request.region_id, person__role=Role.COMMANDER, person__is_active=True
    )
    body = _notice(request, "No commander has answered a helicopter request", push_body(request), "/")
    _tell_once(request, deadline, [(Channel.PUSH, browser.pk) for browser in browsers], body)


def _tell_once(
    request: Request, deadline: Deadline, recipients: list[tuple[Channel, int]], body: dict[str, str]
) -> None:
    for channel, recipient in recipients:
        # The same id from every worker and every pass, so each person is told once.
        Delivery.objects.get_or_create(
            message_id=uuid5(request.pk, f"{deadline.started_at.timestamp()} {channel} {recipient}"),
            defaults={
                "request": request,
                "channel": channel,
                "recipient": recipient,
                "topic": UNANSWERED,
                "body": body,
            },
        )


def escalate_unanswered() -> None:
    # Naming the regions lets the query use their index rather than read every past request.
    real = Request.objects.filter(region__in=Region.objects.all(), drill=False)
    waits = (
        Q(state__in=(State.AWAITING_APPROVAL, State.SUBMITTED, State.CANCEL_REQUESTED))
        | Q(commander_question__isnull=False)
        | Q(conflict__isnull=False)
        | Q(unseen_since__isnull=False)
    )
    now = timezone.now()
    for request in real.filter(waits, state__in=LIVE).select_related("region", "policy_version"):
        for deadline in running_waits(request):
            is_unwatched = (
                deadline.code in FOR_DISPATCH
                and now - deadline.started_at > NO_CONSOLE_GRACE
                and not console_is_open(request.region)
            )
            if deadline.code in ESCALATIONS and (deadline.is_overdue(now) or is_unwatched):
                _escalate(request, deadline)
            if deadline.code in FOR_A_COMMANDER and deadline.is_overdue(now):
                _call_every_commander(request, deadline)
