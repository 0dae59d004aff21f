"""What the commander's and the dispatcher's boards both show of a request."""

from datetime import timedelta
from typing import Any

from django.db.models import BigIntegerField, DateTimeField, Expression, Q, QuerySet
from django.utils import timezone

from ems_field.agencies.models import Person, Region
from ems_field.geo.formats import ddm
from ems_field.missions.amending import hazards_of
from ems_field.missions.effects import ABORT_REASONS, DECLINE_REASONS
from ems_field.missions.models import LIVE, CancelReason, Request, State
from ems_field.missions.presenting import present
from ems_field.missions.recording import fingerprint
from ems_field.missions.selectors import requests_in
from ems_field.policy.facts import FLIGHT_SAFETY_WARNINGS, VERDICTS, lenient_facts
from ems_field.prepared import prepared

Card = dict[str, Any]

# The patient is still waiting after these, so the request stays on the board for a while.
UNSERVED = (State.NO_AIRCRAFT, State.ABORTED)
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


def board_context(region: Region, cards: list[Card]) -> dict[str, Any]:
    showing = {card["id"] for card in cards}
    recent = _received_since(region.pk, timezone.now() - timedelta(hours=12))
    return {
        "cards": sorted(
            cards,
            key=lambda card: (
                card["drill"],
                "approve" not in card["actions"],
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
    """Names what an approval or an acknowledgement would answer."""
    return fingerprint([request.kind, request.commander_question, request.unseen_changes])[:16]


def card_for(request: Request, viewer: Person) -> Card:
    card = present(request, viewer)
    point, times = request.incident.point, card["comparison"]["times"]
    facts: dict[str, Any] = lenient_facts(request.facts)[0]
    cancel_asked = (request.commander_question or {}).get("reason")
    return card | {
        "title": str(request.incident),
        "kind_label": request.get_kind_display(),
        "position": point and ddm(point),
        "all_hazards": hazards_of(request.incident),
        "flight_safety": [
            FLIGHT_SAFETY_WARNINGS[id_] for id_ in facts.get("findings", []) if id_ in FLIGHT_SAFETY_WARNINGS
        ],
        "verdict_label": VERDICTS[request.verdict],
        "verdict_tone": VERDICT_TONES.get(request.verdict, "info"),
        "longest_min": max(times["ground_total_min"] or 0, times["air_total_min"] or 0),
        "cancel_asked": cancel_asked and CancelReason(cancel_asked).label,
        "cancel_phase_label": request.get_cancel_phase_display(),
        "waiting": waiting_digest(request),
    }
