"""What the commander's and the dispatcher's boards both show of a request."""

from collections import defaultdict
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db.models import BigIntegerField, DateTimeField, Expression, Q, QuerySet
from django.utils import timezone

from ems_field.agencies.models import Person, Region
from ems_field.geo.formats import ddm
from ems_field.missions.alarms import unseen_topics
from ems_field.missions.briefing import Line, tone_of
from ems_field.missions.deadlines import sounding
from ems_field.missions.effects import ABORT_REASONS, DECLINE_REASONS
from ems_field.missions.models import LIVE, UNSERVED, CancelReason, Event, Request, State
from ems_field.missions.presenting import Surroundings, present
from ems_field.missions.recording import fingerprint
from ems_field.missions.selectors import console_is_open, requests_in
from ems_field.missions.transitions import waiting_question
from ems_field.policy.facts import VERDICTS, lenient_facts
from ems_field.prepared import prepared

Card = dict[str, Any]

UNSERVED_SHOWN_FOR = timedelta(minutes=30)
URGENCY = (
    State.CANCEL_REQUESTED,
    State.AWAITING_APPROVAL,
    State.SUBMITTED,
    State.ACKNOWLEDGED,
    *UNSERVED,
    State.ASSIGNED,
    State.EN_ROUTE,
    State.ON_SCENE,
    State.STANDING_BY,
    State.TRANSPORTING,
    State.CANCELLED,
    State.DENIED,
)
VERDICT_TONES = {"indicated": "go", "consider": "warn", "excluded": "danger", "not_indicated": "danger"}


@prepared(BigIntegerField, DateTimeField)
def _live_or_unserved(region_id: Expression, since: Expression) -> QuerySet[Request]:
    # Naming the states first lets the index pass over the region's completed flights.
    candidates = requests_in(region_id).filter(state__in=(*LIVE, *UNSERVED))
    return candidates.filter(Q(state__in=LIVE) | Q(state_at__gt=since))


@prepared(BigIntegerField, DateTimeField)
def _received_since(region_id: Expression, since: Expression) -> QuerySet[Request]:
    recent = Request.objects.filter(region=region_id, received_at__gt=since)
    return recent.select_related("incident", "aircraft").order_by("-state_at")[:30]


def board_requests(region: Region) -> list[Request]:
    showing = _live_or_unserved(region.pk, timezone.now() - UNSERVED_SHOWN_FOR)
    return sorted(showing, key=lambda request: request.received_at)


def read_histories(requests: list[Request]) -> None:
    """In one query, for a caller that needs their deadlines and not their cards."""
    events: dict[UUID, list[Event]] = defaultdict(list)
    for event in Event.objects.filter(request__in=requests):
        events[event.request_id].append(event)
    for request in requests:
        request.history = events[request.pk]


def board_context(region: Region, cards: list[Card]) -> dict[str, Any]:
    showing = {card["id"] for card in cards}
    recent = _received_since(region.pk, timezone.now() - timedelta(hours=12))
    return {
        "cards": sorted(
            cards,
            key=lambda card: (
                card["drill"],
                {"approve", "settle"}.isdisjoint(card["actions"]),
                not card["alarm"],
                not any(clock["overdue"] for clock in card["clocks"]),
                URGENCY.index(card["state"]),
            ),
        ),
        "ended": [one for one in recent if one.pk not in showing][:10],
        "policy": region.policy,
        "cancel_reasons": CancelReason.choices,
        "decline_reasons": DECLINE_REASONS,
        "abort_reasons": ABORT_REASONS,
    }


def waiting_digest(request: Request) -> str:
    """Names what a decision or an acknowledgement would answer."""
    told = request.watch if request.state == State.AWAITING_APPROVAL else sounding(request, timezone.now())
    return fingerprint(
        [request.kind, request.commander_question, request.unseen_changes, request.conflict, told]
    )[:16]


def title_of(request: Request) -> str:
    incident = request.incident
    place = incident.name or incident.description or (incident.point and ddm(incident.point))
    return f"{'DRILL · ' if request.drill else ''}{request.get_kind_display()}: {place or incident}"


def _ambulance(request: Request) -> str:
    if (minutes := lenient_facts(request.facts)[0].get("ground_eta_min")) is None:
        return ""
    due_at = timezone.localtime(request.times_at + timedelta(minutes=minutes))
    return f"due {due_at:%H:%M}" if minutes else "on scene"


def _card_for(request: Request, viewer: Person, surroundings: Surroundings) -> Card:
    card, others = present(request, viewer, surroundings), surroundings.other_requests
    # Two patients of one crash would otherwise have the same heading.
    number = 1 + sum(other.received_at < request.received_at for other in others)
    times, question = card["comparison"]["times"], waiting_question(request)
    lines = [Line(**line) for line in card["briefing"]]
    unseen = unseen_topics(request)
    return card | {
        "title": title_of(request) + (f" · request {number}" if others else ""),
        "history": [
            (f"{event['at'].astimezone(request.region.zone):%H:%M:%S}", event["text"], event["actor"])
            for event in card["events"]
        ],
        "lines": [(line, tone_of(line, card["lz_status"]), line.code in unseen) for line in lines],
        "ambulance": _ambulance(request),
        "verdict_label": VERDICTS[request.verdict],
        "verdict_tone": VERDICT_TONES.get(request.verdict, "info"),
        "longest_min": max(times["ground_total_min"] or 0, times["air_total_min"] or 0),
        "cancel_asked": question and question.reason and CancelReason(question.reason).label,
        "cancel_phase_label": request.get_cancel_phase_display(),
        "waiting": waiting_digest(request),
    }


def cards_for(requests: list[Request], viewer: Person) -> list[Card]:
    """A card for each request, in three queries however many there are."""
    if not requests:
        return []
    incidents = {request.incident_id for request in requests}
    siblings = (
        Request.objects.filter(incident__in=incidents).select_related("aircraft").order_by("received_at")
    )
    incident_of = {sibling.pk: sibling.incident_id for sibling in siblings}
    events: dict[UUID, list[Event]] = defaultdict(list)
    for event in Event.objects.filter(request__in=list(incident_of)):
        events[incident_of[event.request_id]].append(event)
    is_unwatched = not console_is_open(requests[0].region)

    def surroundings(request: Request) -> Surroundings:
        others = [one for one in siblings if one.incident_id == request.incident_id and one != request]
        return Surroundings(events[request.incident_id], others, is_unwatched)

    return [_card_for(request, viewer, surroundings(request)) for request in requests]
