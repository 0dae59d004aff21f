"""A simulated crew for someone trying the demo alone. It acts through the same services as people do."""

import logging
import time
from datetime import timedelta
from uuid import uuid4

from django.db import close_old_connections
from django.db.models import Q
from django.utils import timezone

from ems_field.agencies.models import Person, Region, Role, SiteKind
from ems_field.demo.flying import TO_HOSPITAL, TO_SCENE, fit_transponder, report_positions
from ems_field.errors import Problem, RefusedError
from ems_field.geo.point import distance_mi
from ems_field.missions.models import Request, State
from ems_field.missions.schemas import Action, NewRequest
from ems_field.missions.selectors import live_requests
from ems_field.missions.services import act, create_request

logger = logging.getLogger(__name__)

ANSWERING_ROLES = (Role.COMMANDER, Role.DISPATCHER)
ANSWER_AFTER = timedelta(seconds=4)
# The flight is sped up, but leaves a visitor time to amend or cancel it.
FLIGHT = {
    State.ASSIGNED: ("lift_off", timedelta(seconds=10)),
    State.EN_ROUTE: ("land", TO_SCENE),
    State.ON_SCENE: ("depart", timedelta(seconds=15)),
    State.TRANSPORTING: ("complete", TO_HOSPITAL),
}
START_UP_MIN = 8
MILES_A_MINUTE = 2.3
ETA_WITHOUT_POSITION_MIN = 20
SAMPLE_FACTS = {
    "category": "trauma",
    "age_years": 34,
    "gcs": 9,
    "gcs_motor": 4,
    "sbp": 84,
    "findings": ["pelvic_fracture"],
    "scene": "safe",
    "ground_eta_min": 0,
    "ground_scene_min": 10,
    "ground_transport_min": 70,
    "air_eta_min": 20,
    "air_scene_min": 8,
    "air_transport_min": 18,
}


def _username(region: Region, role: str) -> str:
    return f"{region.slug}-simulated-{role}"


def _simulated(region: Region, role: Role) -> Person:
    """An account that nobody can sign in to. It is active only while it answers visitors' requests."""
    person, _ = Person.objects.get_or_create(
        username=_username(region, role),
        defaults={
            "region": region,
            "role": role,
            "call_sign": f"Simulated {role}",
            "password": "!",
            "is_active": False,
        },
    )
    return person


def simulated_roles(region: Region) -> list[Role]:
    on_duty = set(region.people.filter(is_active=True).values_list("username", flat=True))
    return [role for role in ANSWERING_ROLES if _username(region, role) in on_duty]


def set_simulated(*, region: Region, role: Role, on: bool) -> None:
    if on:
        _simulated(region, role)
    region.people.filter(username=_username(region, role)).update(is_active=on)


def is_sample(request: Request) -> bool:
    return request.author.username == _username(request.region, Role.MEDIC)


def start_sample_call(*, region: Region) -> Request:
    site = region.sites.filter(kind=SiteKind.LANDING_SITE).first()
    place = {"latitude": site.latitude, "longitude": site.longitude} if site else {}
    hospital = region.sites.filter(kind=SiteKind.HOSPITAL, trauma_level__lte=2).order_by("pk").first()
    payload = {
        "region": region.slug,
        "kind": "launch",
        "incident_name": "Simulated call",
        "nature": "Rollover",
        "patients": 1,
        "location": {**place, "description": f"Beside {site or 'the highway'}"},
        "destination": hospital and hospital.name,
        "facts": SAMPLE_FACTS,
    }
    request, _ = create_request(
        actor=_simulated(region, Role.MEDIC), request_id=uuid4(), payload=NewRequest.model_validate(payload)
    )
    return request


def _find_aircraft(request: Request) -> dict[str, object]:
    declined = request.events.filter(action="decline").values_list("data__aircraft", flat=True)
    free = request.region.aircraft.filter(is_available=True).exclude(requests__holds_aircraft=True)
    scene, offers = request.incident.point, []
    for aircraft in free.exclude(name__in=list(declined)).select_related("base"):
        minutes = ETA_WITHOUT_POSITION_MIN
        if scene and aircraft.base:
            miles = distance_mi(aircraft.base.point, scene)
            minutes = START_UP_MIN + round(miles / MILES_A_MINUTE)
        offers.append((minutes, aircraft.name))
    if not offers or min(offers)[0] > 24 * 60:
        return {"action": "no_aircraft"}
    minutes, name = min(offers)
    return {"action": "assign", "aircraft": name, "eta_min": minutes}


def _due_action(request: Request, role: Role) -> dict[str, object] | None:
    waited = abs(timezone.now() - request.state_at)
    if waited < ANSWER_AFTER:
        return None
    state = State(request.state)
    if role == Role.COMMANDER:
        return (
            {"action": "approve"} if state == State.AWAITING_APPROVAL or request.commander_question else None
        )
    if state == State.CANCEL_REQUESTED:
        return {"action": "confirm_cancel"}
    if state == State.SUBMITTED or request.unseen_changes:
        return {"action": "acknowledge"}
    if state == State.ACKNOWLEDGED:
        return _find_aircraft(request)
    if state in FLIGHT and waited >= FLIGHT[state][1]:
        return {"action": FLIGHT[state][0]}
    return None


def advance_simulation() -> None:
    """Takes at most one step on each request in a demo region that has one due, and moves the aircraft."""
    for region in Region.objects.filter(is_demo=True):
        on_duty = simulated_roles(region)
        samples = Q(author__username=_username(region, Role.MEDIC))
        for request in live_requests(region).filter(Q() if on_duty else samples):
            roles = ANSWERING_ROLES if is_sample(request) else on_duty
            if request.aircraft and Role.DISPATCHER in roles:
                fit_transponder(request.aircraft)
            for role in roles:
                if due := _due_action(request, role):
                    try:
                        act(
                            actor=_simulated(region, role),
                            request_id=request.id,
                            payload=Action(id=uuid4(), **due),
                        )
                    except RefusedError as refusal:
                        if refusal.problem is not Problem.CONFLICT:  # A visitor got there first.
                            raise
                    break
        report_positions(region)


def run_simulation() -> None:
    while True:
        time.sleep(1)
        try:
            advance_simulation()
        except Exception:
            logger.exception("The simulated crew missed a turn")
        close_old_connections()
