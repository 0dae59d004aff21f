"""What the commander's and the dispatcher's boards both show of the chosen request."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from typing import NamedTuple
from uuid import UUID

from django.db.models import BigIntegerField, DateTimeField, Expression, Q, QuerySet
from django.utils import timezone
from typing_extensions import TypedDict

from ems_field.agencies.models import Person, Region, Role
from ems_field.errors import RefusedError
from ems_field.geo.formats import ddm
from ems_field.missions.alarms import unseen_topics
from ems_field.missions.answers import Comparison, Deadline, PolicyStep, ToldRequest
from ems_field.missions.briefing import Line, asks_for_rescue, tone_of
from ems_field.missions.clocks import extrication_could_restore_saving, known_arrival_min, next_comparison_at
from ems_field.missions.continuing import first_asked
from ems_field.missions.deadlines import deadline_moments, sounding, unheard_since
from ems_field.missions.effects import ABORT_REASONS, DECLINE_REASONS
from ems_field.missions.history import standing, undo_ends_at
from ems_field.missions.models import (
    LIVE,
    OPEN,
    UNSERVED,
    CancelReason,
    Event,
    Incident,
    Kind,
    Request,
    State,
)
from ems_field.missions.presenting import number_among, present, surroundings_of
from ems_field.missions.recording import fingerprint
from ems_field.missions.selectors import request_for, requests_in
from ems_field.missions.transitions import waiting_question
from ems_field.missions.values import Approval, details_of
from ems_field.missions.wishes import LastWish, last_wish
from ems_field.missions.wording import ASK_ANOTHER, PHRASES, RESCUE_NOT_JUDGED
from ems_field.policy.assess import assess, no_eta_would_do, turns_on_extrication
from ems_field.policy.facts import (
    PAST_VERDICTS,
    UNTIMED_EXTRICATION,
    VERDICTS,
    Facts,
    lenient_facts,
    numbers_in,
)
from ems_field.policy.procedures import Origin
from ems_field.policy.schema import Policy
from ems_field.prepared import prepared

UNSERVED_SHOWN_FOR = timedelta(minutes=30)
ENDED_LISTED_FOR = timedelta(hours=12)
MOST_ENDED = 10
AS_GIVEN = "That was on the times given."
WITH_ARRIVAL = "This counts the aircraft's arrival as dispatch recorded it."
VERDICT_TONES = {"indicated": "go", "consider": "warn", "excluded": "danger", "not_indicated": "danger"}


class Link(NamedTuple):
    """Another request that was closed into this one, as the same patient."""

    event: Event
    author: str
    undo_until: datetime | None


class Card(ToldRequest):
    title: str
    # Each line of the briefing, its tone, and whether it holds an unseen change.
    lines: list[tuple[Line, str, bool]]
    started_by: Origin | None
    approval_words: str
    asks_for_rescue: bool
    # A blank extrication is all that sets the latest useful ETA.
    may_be_trapped: bool
    has_invalid_refusal: bool
    # A valid refusal, while an aircraft is wanted, or may be asked for, and nobody has asked to cancel.
    has_standing_refusal: bool
    clocks_shown: list[Deadline]
    ambulance: str
    # An aircraft is still wanted, and the patient has not left in it.
    awaits_lift_off: bool
    # The crew's last word, if that was long ago and no aircraft has been sent.
    unheard_since: datetime | None
    verdict_label: str
    verdict_tone: str
    # Words for an arrival that is much earlier or later than the verdict counted on.
    verdict_caveat: str
    # The labels of the facts that the verdict waits for.
    unanswered: list[str]
    longest_min: float
    no_eta_would_do: bool
    cancel_asked: str
    cancel_phase_label: str
    last_wish: LastWish | None
    waiting: str
    phrases: Sequence[str]
    policy_steps: list[PolicyStep]
    consulted_choices: list[str]
    has_several_patients: bool
    links: list[Link]
    # When the card may change with no event.
    moments: list[datetime | None]


class Board(TypedDict):
    cards: Sequence[Card]
    ended: list[Request]
    policy: Policy
    cancel_reasons: Sequence[tuple[str, object]]
    decline_reasons: Sequence[str]
    abort_reasons: Sequence[str]


@prepared(BigIntegerField, DateTimeField)
def _live_or_unserved(region_id: Expression, since: Expression) -> QuerySet[Request]:
    # Naming the states first lets the index pass over the region's completed flights.
    candidates = requests_in(region_id).filter(state__in=(*LIVE, *UNSERVED))
    return candidates.filter(Q(state__in=LIVE) | Q(state_at__gt=since))


@prepared(BigIntegerField, DateTimeField)
def _ended_since(region_id: Expression, since: Expression) -> QuerySet[Request]:
    closed = [state for state in State if state not in LIVE]
    recent = Request.objects.filter(region=region_id, state__in=closed, state_at__gt=since)
    named = ("incident__name", "incident__description", "incident__latitude", "incident__longitude")
    few = recent.select_related("incident", "aircraft").only(
        "kind", "state", "state_at", "drill", "cancel_phase", "aircraft__name", *named
    )
    return few.order_by("-state_at")[:MOST_ENDED]


def board_requests(region: Region) -> list[Request]:
    showing = _live_or_unserved(region.pk, timezone.now() - UNSERVED_SHOWN_FOR)
    return sorted(showing, key=lambda request: request.received_at)


def ended_lately(region: Region) -> list[Request]:
    return _ended_since(region.pk, timezone.now() - ENDED_LISTED_FOR)


def board_context(region: Region, cards: Sequence[Card]) -> Board:
    return {
        "cards": cards,
        "ended": ended_lately(region),
        "policy": region.policy,
        "cancel_reasons": CancelReason.choices,
        "decline_reasons": DECLINE_REASONS,
        "abort_reasons": ABORT_REASONS,
    }


def chosen_request(viewer: Person, asked_for: str, first: UUID | None) -> Request | None:
    """The one asked for if the viewer's region has it, and otherwise `first`."""
    with suppress(ValueError, RefusedError):
        return request_for(viewer, UUID(asked_for))
    return request_for(viewer, first) if first else None


def waiting_digest(request: Request) -> str:
    """A digest of all that waits for an answer, by which a tap on an outdated card is noticed."""
    told = request.watch if request.state == State.AWAITING_APPROVAL else sounding(request, timezone.now())
    return fingerprint(
        [request.kind, request.commander_question, request.unseen_changes, request.conflict, told]
    )[:16]


def place_of(incident: Incident) -> str:
    return incident.name or incident.description or (ddm(incident.point) if incident.point else str(incident))


def title_of(request: Request) -> str:
    return f"{'DRILL · ' if request.drill else ''}{Kind(request.kind).label}: {place_of(request.incident)}"


def numbered(title: str, request: Request, others: Sequence[Request]) -> str:
    """Two patients of one crash would otherwise have the same heading. `others` are on its incident."""
    if all(other.state == State.LINKED for other in others):
        return title
    return f"{title} · request {number_among(request, others)}"


def _verdict_caveat(request: Request, comparison: Comparison) -> str:
    if request.state not in LIVE:
        return ""
    needed = request.policy_version.policy.times.threshold_min or 0
    given, saved = request.assessment["times"]["saved_min"], comparison["times"]["saved_min"]
    was_too_little = given is not None and given < needed
    if comparison["ground_is_better"] and VERDICT_TONES.get(request.verdict) != "danger":
        words = (
            "Air saves too little time." if was_too_little else f"{AS_GIVEN} Air now saves too little time."
        )
        return (
            f"{words} No extrication time is counted." if extrication_could_restore_saving(request) else words
        )
    if request.verdict == "not_indicated" and was_too_little and saved is not None and saved >= needed:
        return f"{AS_GIVEN} Air now saves {saved:.0f} min."
    return ""


def _with_arrival(request: Request, now: datetime) -> Facts | None:
    """For a verdict that waits for the aircraft's ETA, once dispatch has one. Shown, never stored."""
    if request.verdict != "incomplete" or "air_eta_min" not in request.assessment["missing"]:
        return None
    if (minutes := known_arrival_min(request, now)) is None:
        return None
    return lenient_facts({**request.facts, "air_eta_min": minutes}, request.policy_version.policy)[0]


def _ambulance(request: Request, others: list[Request]) -> str:
    if (minutes := numbers_in(lenient_facts(request.facts)[0]).get("ground_eta_min")) is None:
        return ""
    # The estimate takes whoever first asked to be on scene, which a CAD's caller may not be.
    is_estimate = "ground_eta_min" in (details_of(request).estimated or [])
    if is_estimate and first_asked(request, others).author.role == Role.DISPATCHER:
        return ""
    due_at = timezone.localtime(request.times_at + timedelta(minutes=minutes))
    return f"due {due_at:%H:%M}" if minutes else "on scene"


def _links_to(request: Request, events: list[Event], now: datetime) -> list[Link]:
    authors = {event.request_id: event.actor_name for event in events if event.action == "create"}
    links, wanted = [], ("link", State.LINKED, str(request.pk))
    for event in standing(events):
        if (event.action, event.to_state, event.data.get("request_id")) == wanted:
            until = undo_ends_at(request, event)
            links.append(
                Link(event, authors[event.request_id], until if event.before and now < until else None)
            )
    return links


def _card_for(request: Request, viewer: Person) -> Card:
    now, surroundings = timezone.now(), surroundings_of(request)
    events, others = surroundings.incident_events, surroundings.other_requests
    card = present(request, viewer, surroundings, now)
    is_past_asking = not card["is_live"] or request.progress == State.TRANSPORTING
    caveat = _verdict_caveat(request, card["comparison"])
    tone = "warn" if caveat else VERDICT_TONES.get(request.verdict, "info")
    policy, with_arrival = request.policy_version.policy, _with_arrival(request, now)
    if with_arrival:
        judged = assess(policy, with_arrival)
        card["assessment"], card["comparison"]["times"] = judged, judged["times"]
        if judged["verdict"] != "incomplete":
            caveat, tone = WITH_ARRIVAL, VERDICT_TONES.get(judged["verdict"], "info")
    verdict, is_rescue = card["assessment"]["verdict"], asks_for_rescue(details_of(request))
    label = (PAST_VERDICTS if is_past_asking else VERDICTS)[verdict]
    if turns_on_extrication(policy, with_arrival or request.facts, verdict):
        caveat = f"Its minutes were not given. With none: {label.lower()}. {caveat}".strip()
        label, tone = UNTIMED_EXTRICATION, "warn"
    elif verdict == "not_indicated" and request.incident.scene == "unsafe" and is_rescue:
        caveat, tone = f"{RESCUE_NOT_JUDGED}.", "warn"
    times, question = card["comparison"]["times"], waiting_question(request)
    lines = [Line(**line) for line in card["briefing"]]
    unseen, undo = unseen_topics(request), card["undo"]
    rules, links = policy.dispatch, _links_to(request, events, now)
    awaits_lift_off = request.state in (State.AWAITING_APPROVAL, *OPEN)
    facts, phrases = policy.vocabulary.facts, PHRASES.get(viewer.role, ())
    must_ask = viewer.role == Role.COMMANDER and any(alert["code"] == "must_ask" for alert in card["alerts"])
    missing = card["assessment"]["missing"] if verdict == "incomplete" and not is_past_asking else []
    return {
        **card,
        "title": numbered(title_of(request), request, others),
        "lines": [(line, tone_of(line, card["lz_status"]), line.code in unseen) for line in lines],
        "started_by": next((one for one in rules.origins if one.id == details_of(request).origin), None),
        "approval_words": Approval.read(request.approval).words,
        "asks_for_rescue": is_rescue,
        "may_be_trapped": extrication_could_restore_saving(request),
        "has_invalid_refusal": bool(card["refusal"] and not card["refusal"]["valid"])
        and request.progress not in (State.TRANSPORTING, State.COMPLETED),
        "has_standing_refusal": bool(card["refusal"] and card["refusal"]["valid"])
        and (awaits_lift_off or "ask_again" in card["actions"])
        and not card["continued_as"],
        # Beside the ETA, a second countdown to the end of its grace would only mislead.
        "clocks_shown": [one for one in card["clocks"] if one["overdue"] or one["code"] != "arrival"],
        "ambulance": _ambulance(request, others),
        "awaits_lift_off": awaits_lift_off,
        "unheard_since": unheard_since(request, now),
        "verdict_label": label,
        "verdict_tone": tone,
        "no_eta_would_do": no_eta_would_do(policy, request.facts, request.verdict),
        "verdict_caveat": caveat,
        "unanswered": [facts[name].label for name in missing],
        "longest_min": max(times["ground_total_min"] or 0, times["air_total_min"] or 0),
        "cancel_asked": str(CancelReason(question.reason).label) if question and question.reason else "",
        "cancel_phase_label": request.get_cancel_phase_display(),
        "last_wish": last_wish(request, request.history),
        "waiting": waiting_digest(request),
        "phrases": (ASK_ANOTHER, *phrases) if must_ask else phrases,
        # Dispatch records what it hears by radio from anybody.
        "policy_steps": [step for step in card["steps"] if viewer.role in (*step["by"], Role.DISPATCHER)],
        "consulted_choices": [
            choice for step in rules.steps if step.moment == "cancellation" for choice in step.choices
        ],
        "has_several_patients": bool(card["nearby"].get("other_requests"))
        or (details_of(request).patients or 0) > 1,
        "links": links,
        "moments": [
            *deadline_moments(request),
            *(link.undo_until for link in links),
            next_comparison_at(request, now),
            undo["until"] if undo else None,
        ],
    }


def cards_for(requests: list[Request], viewer: Person) -> list[Card]:
    return [_card_for(request, viewer) for request in requests]
