"""What the crew on scene must be told about a request, most urgent first."""

from collections.abc import Sequence
from datetime import datetime

from ems_field.agencies.models import AircraftClass
from ems_field.geo.point import Point
from ems_field.geo.slips import doubt_about
from ems_field.missions.alarms import has_news_for_dispatch
from ems_field.missions.answers import Alert
from ems_field.missions.briefing import asks_for_rescue
from ems_field.missions.clocks import extrication_could_restore_saving
from ems_field.missions.continuing import continued_as
from ems_field.missions.deadlines import FOR_DISPATCH, running_waits
from ems_field.missions.history import standing
from ems_field.missions.models import LIVE, OPEN, UNSERVED, CancelReason, Event, Request, State
from ems_field.missions.steps import LIMITED
from ems_field.missions.timeline import latest_correction
from ems_field.missions.transitions import waiting_question
from ems_field.missions.values import Nearby, details_of
from ems_field.missions.wishes import last_wish
from ems_field.missions.wording import ASK_ANOTHER

ALTERNATIVES = "Consider another LZ or a rendezvous, a rescue aircraft, or going by ground."
RESCUE = "No safe landing: tell any aircraft by radio not to land. Agree the rescue with the pilot."
NO_EXTRICATION = "That counts no extrication: if the patient is trapped, give its minutes before deciding."
DISPUTED = "No aircraft is left to cancel. Crews disagreed: the commander decides whether to ask for another."
TEXTS = {
    "wave_off": "Scene unsafe: wave the aircraft off by radio now. Do not wait for dispatch.",
    "no_safe_landing": "No safe landing: wave off any aircraft by radio. Find another LZ, or cancel. "
    "Once a hoist or rescue is arranged, tell dispatch, or tick it on the crew's tablet (Update, Review).",
    "conflict": "Crews disagree. The aircraft keeps coming until the commander decides. Use the radio.",
    "no_console": "No dispatch console is open. Use the radio.",
    "unanswered": "Dispatch has not answered. Use the radio.",
    "aircraft_overdue": "The aircraft is past its ETA. Ask dispatch by radio where it is.",
    "rolling_request": "As the crew on scene, you may override it: tell dispatch by radio.",
    "approval_overdue": "The commander has not answered. Ask in person or by radio, or send now.",
    "asks_commander": "Waiting for the commander. Nothing has changed, and dispatch has not been asked.",
    "cancel_unconfirmed": "Not cancelled yet: dispatch has not confirmed.",
    "cancel_noted": "No aircraft is left to cancel. Dispatch's board shows that none is wanted.",
    "must_ask": "Dispatch asks another aircraft only if the crew requests it. Ask now, or go by ground.",
    "secondary_on_request": "Dispatch asks a secondary aircraft only if the crew requests one by radio.",
    "weather": f"An aircraft here or nearby was stopped by weather, and others may be. {ALTERNATIVES}",
    "standby_released": "Your stand-by aircraft was sent to another incident. Dispatch is finding another.",
    "ground_is_better": "Air does not save enough time. "
    "If speed is the only reason to fly, the ambulance may now be the better choice.",
    "tracked_late": "As tracked, the aircraft will land after the latest useful ETA. Ask dispatch.",
    "changes_unseen": "Dispatch has not yet acknowledged the latest change. If it is urgent, use the radio.",
}


def needs_dispatch(request: Request) -> bool:
    is_cancelling = request.state == State.CANCEL_REQUESTED and not request.conflict
    return request.state == State.SUBMITTED or is_cancelling or request.unseen_since is not None


def _level_of_care(request: Request) -> str:
    """A crew expects an air ambulance, and must know before the hand-over if it may not be one."""
    aircraft = request.aircraft
    if aircraft is None or request.state not in OPEN:
        return ""
    if not aircraft.is_listed:
        return f"{aircraft} is not on the region's list. Ask dispatch what care it can give."
    if aircraft.aircraft_class in LIMITED:
        return f"{aircraft} is not an air ambulance. Its class is {aircraft.get_aircraft_class_display()}."
    if aircraft.aircraft_class == AircraftClass.AIR_AMBULANCE and asks_for_rescue(details_of(request)):
        return f"{aircraft} is not listed as a rescue aircraft. Ask dispatch whether it can do the rescue."
    return ""


def _doubtful_position(request: Request) -> str:
    center, incident = Point(*request.policy_version.policy.center), request.incident
    for name, point in (("scene", incident.point), ("LZ", incident.landing_point)):
        if request.state in LIVE and (doubt := doubt_about(point, center)):
            return f"The {name}'s position {doubt} Check it, and amend."
    return ""


def _checks_held_back(request: Request, events: list[Event]) -> str:
    """Until the request's next word on the LZ. Whoever sent them would otherwise think them passed on."""
    latest = next((one for one in reversed(events) if one.data.get("landing_zone")), None)
    if request.state not in (State.AWAITING_APPROVAL, *OPEN) or not (latest and latest.data.get("held_back")):
        return ""
    return (
        f"{latest.actor_name}'s checks were not applied: the LZ had moved before they arrived. "
        "Check the present LZ, and report any danger again."
    )


def waits_for_crew_to_ask(request: Request, events: list[Event]) -> bool:
    """Where a decline ends the search, a crew that is not told so waits for dispatch, which waits for it."""
    rule = request.policy_version.policy.dispatch.after_decline
    if request.state != State.ACKNOWLEDGED or not rule.next_only_on_request:
        return False
    for event in reversed(standing(events)):
        if event.action == "decline":
            return True
        if event.action in ("contact", "assign") or event.data.get("note") == ASK_ANOTHER:
            break
    return False


def crew_alerts(
    request: Request,
    events: list[Event],
    now: datetime,
    *,
    is_unwatched: bool,
    weather: bool,
    ground_is_better: bool,
    unread: Sequence[str] = (),
    tracked_is_late: bool = False,
) -> list[Alert]:
    overdue = {deadline.code for deadline in running_waits(request) if deadline.is_overdue(now)}
    rolling = Nearby.read(request.nearby).rolling if request.state in LIVE else []
    correction, level_of_care = latest_correction(events), _level_of_care(request)
    cancelling, doubtful_position = request.state == State.CANCEL_REQUESTED, _doubtful_position(request)
    has_news, held_back = has_news_for_dispatch(request), _checks_held_back(request, events)
    if not has_news:
        # Dispatch may be late in passing on its own entry, but owes the crew no answer to it.
        overdue.discard("change")
    raised = {
        "wave_off": cancelling and request.cancel_reason == CancelReason.SCENE_UNSAFE,
        "no_safe_landing": request.state in (State.AWAITING_APPROVAL, *OPEN)
        and request.incident.scene == "unsafe",
        "doubtful_position": bool(doubtful_position),
        "checks_held_back": bool(held_back),
        "undone": correction is not None,
        "message": bool(unread),
        "conflict": request.conflict is not None,
        "no_console": needs_dispatch(request) and is_unwatched,
        "unanswered": bool(overdue & FOR_DISPATCH),
        "aircraft_overdue": "arrival" in overdue,
        "rolling_request": bool(rolling),
        "approval_overdue": "approval" in overdue,
        "asks_commander": waiting_question(request) is not None,
        "cancel_unconfirmed": cancelling,
        "cancel_noted": request.state in UNSERVED
        and bool(request.cancel_reason)
        and not continued_as(request, events),
        "must_ask": waits_for_crew_to_ask(request, events),
        "secondary_on_request": request.state == State.NO_AIRCRAFT
        and request.policy_version.policy.dispatch.after_decline.secondary_only_on_request,
        "weather": weather and request.state in (*OPEN[:2], State.NO_AIRCRAFT, State.ABORTED),
        "standby_released": request.state == State.ACKNOWLEDGED
        and any(event.action == "standby_released" for event in events),
        "level_of_care": bool(level_of_care),
        "ground_is_better": ground_is_better,
        "tracked_late": tracked_is_late,
        "changes_unseen": has_news,
    }
    texts = TEXTS | {
        "doubtful_position": doubtful_position,
        "checks_held_back": held_back,
        "undone": correction or "",
        "message": " ".join(unread),
        "level_of_care": level_of_care,
        "rolling_request": " ".join([*rolling, TEXTS["rolling_request"]]),
    }
    if raised["no_safe_landing"] and asks_for_rescue(details_of(request)):
        texts["no_safe_landing"] = RESCUE
    if ground_is_better and extrication_could_restore_saving(request):
        texts["ground_is_better"] += f" {NO_EXTRICATION}"
    if raised["cancel_noted"] and (wish := last_wish(request, events)) and wish.standing == "disputed":
        texts["cancel_noted"] = DISPUTED
    return [{"code": code, "text": texts[code]} for code, is_raised in raised.items() if is_raised]
