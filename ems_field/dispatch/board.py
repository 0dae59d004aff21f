"""The dispatcher's board: the list, the chosen request and the fleet."""

from operator import itemgetter
from typing import NamedTuple
from uuid import UUID

from ems_field.agencies.models import Aircraft, AircraftClass, Person, Region
from ems_field.console.alarms import dispatchers_alarm
from ems_field.console.cards import Card, board_context, cards_for, chosen_request
from ems_field.console.entries import Entry, entries_in, is_unserved
from ems_field.console.live import LiveBoard
from ems_field.console.rows import arrange, ended_rows
from ems_field.dispatch.aircraft import Offer, fleet, how_to_reach, offers_for, who_to_call
from ems_field.dispatch.desks import Call, calls_in, desk_on
from ems_field.dispatch.duplicates import likely_duplicates
from ems_field.dispatch.lately import Lately, lately
from ems_field.dispatch.queue import SECTIONS, listing, unread_messages
from ems_field.missions.answers import Undo
from ems_field.missions.conflicts import CONFLICT_NOTICE, WITHOUT_AIRCRAFT
from ems_field.missions.continuing import again_id
from ems_field.missions.models import OPEN, SEEKING, CancelReason, Event, Kind, Request, State
from ems_field.missions.nearby import is_near
from ems_field.missions.script import opening
from ems_field.missions.snapshots import aborted_with_the_patient
from ems_field.missions.steps import LIMITED
from ems_field.missions.transitions import FLYING
from ems_field.missions.twins import committed_elsewhere
from ems_field.missions.values import details_of
from ems_field.policy.answers import Advice
from ems_field.policy.procedures import Dispatch
from ems_field.positions.whereabouts import last_sighting

FLIGHT_STEPS = {
    "lift_off": "Lifted off",
    "land": "Landed",
    "depart": "Left the scene",
    "complete": "Complete: at the hospital",
}
# Completing a flight that has not left the scene is no skipped step: it records that nobody was flown.
BEFORE_LEAVING = FLIGHT_STEPS | {"complete": "Complete: no patient flown"}
# One for each of FLYING.
STAGES = ("Assigned", "In the air", "At the scene", "To hospital")


class Fleet(NamedTuple):
    duties: list[tuple[Aircraft, Request | None]]
    # The aircraft that another region has committed.
    elsewhere: set[int]
    calls: list[Call]
    lately: Lately

    def calls_to(self, aircraft: Aircraft) -> list[Call]:
        """One operator answers for all of its aircraft."""
        theirs = {one.name for one, _ in self.duties if one.operator and one.operator == aircraft.operator}
        return [call for call in self.calls if call.is_open and call.aircraft in (aircraft.name, *theirs)]


class Option(NamedTuple):
    offer: Offer
    calls: list[Call]
    is_limited: bool
    # The letter keys that work it: O to call, and D and E for its answer.
    is_next_to_call: bool
    is_awaited: bool


class RequestsUndo(Undo):
    request_id: UUID


class DispatchCard(Card):
    alarm: str
    changes: list[str]
    unread: list[str]
    opening: list[str]
    is_flying: bool
    stages: list[tuple[str, bool, bool]]
    desk: Event | None
    offers: list[Offer]
    options: list[Option]
    center: str
    operator_call: str
    rules: Dispatch
    duplicates: list[Request]
    still_waiting: list[Request]
    doubts_the_rescue: bool
    flight_steps: list[tuple[str, str]]
    faulty: Aircraft | None
    carried_by: Aircraft | None
    announcement: str
    advice: list[Advice]
    may_ask_again: bool


class DispatchBoard(LiveBoard):
    fleet: list[tuple[Aircraft, Request | None]]
    elsewhere: set[int]
    calls: list[Call]
    lately: Lately


def _announcement(request: Request) -> str:
    auto_launch, details = request.policy_version.policy.dispatch.auto_launch, details_of(request)
    if not auto_launch or details.origin != "auto_launch" or request.state != State.ASSIGNED:
        return ""
    return auto_launch.announcement.format(
        nature=details.nature or "incident",
        place=request.incident.description or request.incident,
        aircraft=request.aircraft,
    )


def _advice(request: Request, told: list[Advice]) -> list[Advice]:
    """Without what is told to every crew that launches on its way, which says nothing of this request."""
    notes = request.policy_version.policy.requests.before_arrival
    conditional = {note.clause for note in notes if "when" in note.model_fields_set}
    return [note for note in told if request.kind != Kind.LAUNCH or note["clause"] in conditional]


def _stages(request: Request) -> list[tuple[str, bool, bool]]:
    """Each stage of the flight, whether it is past, and whether it is the present one."""
    reached = FLYING.index(request.progress)
    return [(words, place < reached, place == reached) for place, words in enumerate(STAGES)]


def _carrier(request: Request, entries: list[Entry]) -> Aircraft | None:
    """The aircraft that aborted with this patient aboard, on this request or the one that it continues."""
    for one in (entry.request for entry in entries):
        if aborted_with_the_patient(one) and request.pk in (one.pk, again_id(one.pk)):
            return one.aircraft
    return None


def _still_waiting(request: Request, entries: list[Entry]) -> list[Request]:
    """Launches at this scene that have no aircraft, while this one's is about to be sent home."""
    is_sent_home = request.state == State.CANCEL_REQUESTED and request.aircraft
    if not is_sent_home or request.cancel_reason == CancelReason.SCENE_UNSAFE:
        return []
    return [
        one
        for one in (entry.request for entry in entries)
        if one.state in WITHOUT_AIRCRAFT
        and (one.kind, one.drill) == (Kind.LAUNCH, request.drill)
        and (one.incident_id == request.incident_id or is_near(request, one))
    ]


def _latest_undo(card: Card) -> RequestsUndo | None:
    """A link opens the call that it went to, where Undo must mean the link and not that call's older step."""
    steps: list[RequestsUndo] = [{**card["undo"], "request_id": card["id"]}] if card["undo"] else []
    steps += [
        {"event_id": event.uuid, "request_id": event.request_id, "words": "The link", "until": until}
        for event, _, until in card["links"]
        if until
    ]
    return max(steps, key=itemgetter("until"), default=None)


def _keyed(request: Request, viewer: Person, offers: list[Offer], calls: list[Call]) -> tuple[str, str]:
    """An answer typed by key belongs to the operator who was called, wherever that aircraft is listed."""
    first = offers[0].aircraft.name if offers else ""
    made = [call for call in calls if call.request_id == request.pk]
    if not made:
        return first, first
    called = max(made, key=lambda call: (call.desk == str(viewer), call.at)).aircraft
    can_go = any(offer.can_assign and offer.aircraft.name == called for offer in offers)
    return called if can_go else first, called


def _card(request: Request, viewer: Person, entries: list[Entry], aircraft: Fleet) -> DispatchCard:
    [card] = cards_for([request], viewer)
    seeking, is_flying = request.state in SEEKING, request.progress in FLYING
    policy, unread = request.policy_version.policy, unread_messages(request)
    offers = (
        offers_for(request, card["declines"], aircraft.duties, aircraft.elsewhere, aircraft.lately)
        if seeking
        else []
    )
    sightings = (last_sighting(offer.aircraft) for offer in offers)
    next_to_call, awaited = _keyed(request, viewer, offers, aircraft.calls)
    steps = FLIGHT_STEPS if request.progress == State.TRANSPORTING else BEFORE_LEAVING
    return {
        **card,
        # An offer counts from a position only until that is stale.
        "moments": [*card["moments"], *(one.stale_at for one in sightings if one)],
        "alarm": dispatchers_alarm(request),
        "changes": [one for one in request.unseen_changes if one not in (CONFLICT_NOTICE, *unread)],
        "unread": unread,
        # The flight's own card says where it has got to.
        "opening": opening(request)[: -1 if request.state in FLYING else None],
        "is_flying": is_flying,
        "stages": _stages(request) if is_flying else [],
        "undo": _latest_undo(card),
        "desk": desk_on(request),
        "advice": _advice(request, card["before_arrival"]),
        "offers": offers,
        "options": [
            Option(
                one,
                aircraft.calls_to(one.aircraft),
                is_limited=one.aircraft.aircraft_class in LIMITED,
                is_next_to_call=one.aircraft.name == next_to_call,
                is_awaited=one.aircraft.name == awaited,
            )
            for one in offers
        ],
        "center": who_to_call(policy, request.incident.county),
        "operator_call": how_to_reach(request, request.aircraft) if request.aircraft else "",
        "rules": policy.dispatch,
        "duplicates": likely_duplicates(request, [one.request for one in entries]) if seeking else [],
        "still_waiting": _still_waiting(request, entries),
        "doubts_the_rescue": card["asks_for_rescue"]
        and request.state in OPEN
        and request.aircraft is not None
        and request.aircraft.is_listed
        and request.aircraft.aircraft_class == AircraftClass.AIR_AMBULANCE,
        "flight_steps": [step for step in steps.items() if step[0] in card["actions"]],
        "faulty": request.aircraft if request.aircraft and request.aircraft.fault_at else None,
        "carried_by": None if is_flying else _carrier(request, entries),
        "announcement": _announcement(request),
        "may_ask_again": is_unserved(request, entries),
    }


def dispatch_context(region: Region, viewer: Person, chosen: str = "") -> DispatchBoard:
    entries, duties = entries_in(region), fleet(region)
    context = board_context(region, [])
    elsewhere = committed_elsewhere(one for one, _ in duties)
    aircraft = Fleet(duties, elsewhere, calls_in(entries), lately(region, entries, context["ended"]))
    queue = arrange(listing(entries, viewer), SECTIONS)
    request = chosen_request(viewer, chosen, queue.first)
    return {
        **context,
        "cards": [_card(request, viewer, entries, aircraft)] if request else [],
        "entries": entries,
        "queue": queue.drawn(request),
        "others": ended_rows(context["ended"], entries, queue).drawn(request),
        "fleet": duties,
        "elsewhere": aircraft.elsewhere,
        "calls": aircraft.calls,
        "lately": aircraft.lately,
    }
