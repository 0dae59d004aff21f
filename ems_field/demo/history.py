"""A year of fictional requests, so that review has something to show. Written in bulk, alarming nobody."""

from collections.abc import Mapping
from datetime import timedelta
from random import Random
from uuid import UUID, uuid4

from django.db import transaction
from django.utils import timezone

from ems_field.agencies.models import Aircraft, Person, Region, Role
from ems_field.demo.scenes import Scenes
from ems_field.field.models import GroundDecision
from ems_field.missions.columns import StoredJson
from ems_field.missions.effects import PHASES
from ems_field.missions.models import CancelReason, Event, Incident, Kind, Phase, Request, State
from ems_field.missions.recording import touch_region
from ems_field.policy.assess import assess
from ems_field.policy.facts import Facts, lenient_facts, numbers_in
from ems_field.refusals.models import CAPACITY, Refusal, Refused
from ems_field.review.models import Disposition, Necessity, Outcome, PatientOutcome, ReviewEntry
from ems_field.review.outcomes import note_entry
from ems_field.review.refreshing import refresh_summaries
from ems_field.review.transport import NOBODY_TO_DRIVE

NATURES = ["Rollover", "Motorcycle crash", "Head-on collision", "Fall from height", "Farm machinery"]
BATCH = 1000
REQUESTS_PER_GROUND_DECISION = 20
LEFT_TO_REVIEW = timedelta(days=90)
IN_APP: StoredJson = {"how": "app", "name": "Fictional commander"}
Step = tuple[str, State, float, Mapping[str, object]]


def _steps(request: Request, chance: Random, scenes: Scenes, first: Aircraft, second: Aircraft) -> list[Step]:
    """Each action, the state it leads to, the minutes since the one before, and its data."""
    scene = request.incident.landing_point
    assert scene is not None
    eta = scenes.eta_min(first, scene)
    inbound = scenes.flight_in_min(first, scene) + chance.uniform(2, 7)
    new_eta = {"eta_min": round(inbound)} if chance.random() < 0.95 else {}
    approved: list[Step] = [
        ("create", State.AWAITING_APPROVAL, 0, {}),
        ("approve", State.SUBMITTED, chance.uniform(0.1, 0.8), {}),
    ]
    steps: list[Step] = [
        *(approved if request.approval == IN_APP else [("create", State.SUBMITTED, 0, {})]),
        ("acknowledge", State.ACKNOWLEDGED, chance.expovariate(3), {}),
    ]
    if chance.random() < 0.15:
        reason = chance.choice(["weather", "busy", "maintenance"])
        steps.append(("decline", State.ACKNOWLEDGED, 2, {"aircraft": second.name, "reason": reason}))
        if reason == "weather":
            return [*steps, ("no_aircraft", State.NO_AIRCRAFT, 2, {})]
    steps += [
        ("assign", State.ASSIGNED, chance.uniform(1, 5.3), {"aircraft": first.name, "eta_min": eta}),
        ("lift_off", State.EN_ROUTE, chance.uniform(6, 12), new_eta),
        ("land", State.ON_SCENE, inbound, {}),
    ]
    ending = chance.random()
    if ending < 0.04:
        return [*steps[:-1], ("abort", State.ABORTED, 4, {"aircraft": first.name, "reason": "weather"})]
    if ending < 0.24:
        return [
            *steps[: len(steps) - chance.randint(0, 2)],
            ("cancel", State.CANCEL_REQUESTED, 3, {"reason": chance.choice(CancelReason.values)}),
            ("confirm_cancel", State.CANCELLED, chance.expovariate(3), {}),
        ]
    return [
        *steps,
        ("depart", State.TRANSPORTING, chance.uniform(7, 16), {}),
        (
            "complete",
            State.COMPLETED,
            numbers_in(lenient_facts(request.facts)[0])["air_transport_min"] * chance.uniform(0.95, 1.15),
            {"transported": True},
        ),
    ]


def _request(region: Region, chance: Random, medic: Person, scenes: Scenes, fleet: list[Aircraft]) -> Request:
    at = timezone.now() - timedelta(days=chance.uniform(1, 364))
    course = scenes.draw(chance)
    latitude, longitude = course.scene
    soonest = min(scenes.eta_min(aircraft, course.scene) for aircraft in fleet)
    place = f"Example Road at mile {chance.randint(1, 90)}"
    facts: Facts = {
        "category": "trauma",
        "age_years": chance.randint(16, 80),
        "findings": [chance.choice(["pelvic_fracture", "chest_wall_instability", "spinal_deficit"])],
        "scene": "safe",
        "ground_eta_min": 0,
        "ground_scene_min": 10,
        "ground_transport_min": course.drive_min,
        "air_eta_min": scenes.rates.find_aircraft_min + soonest,
        "air_scene_min": 10,
        "air_transport_min": course.flight_min,
    }
    approvals: list[StoredJson] = [
        IN_APP,
        {"how": "radio", "name": "Fictional commander"},
        {"how": "unreachable"},
    ]
    approval = chance.choices(approvals, [15, 4, 1])[0]
    checklist = {
        item.id: chance.random() > 0.005
        for item in region.policy.landing_zone.checklist
        if item.when == "always"
    }
    assessment = assess(region.policy, facts)
    return Request(
        id=uuid4(),
        region=region,
        incident=Incident(
            uuid4(),
            region=region,
            name=f"Fictional: {place}",
            description=place,
            latitude=latitude,
            longitude=longitude,
            landing_zone={
                "name": "Example Road LZ",
                "length_ft": 150,
                "width_ft": 150,
                "checklist": checklist,
            },
        ),
        policy_version=region.policy_version,
        author=medic,
        kind=Kind.LAUNCH,
        details={
            "nature": chance.choice(NATURES),
            "sex": chance.choice(["female", "male"]),
            "destination": course.hospital,
            "ground_destination": course.hospital,
        },
        facts=facts,
        assessment=assessment,
        verdict=assessment["verdict"],
        approval=approval if region.policy.requests.commander_approves else None,
        created_at=at - timedelta(minutes=6 if chance.random() < 0.02 else 0),
        **dict.fromkeys(["received_at", "times_at", "state_at"], at),
    )


def _nearest_two(request: Request, scenes: Scenes, fleet: list[Aircraft]) -> list[Aircraft]:
    scene = request.incident.landing_point
    assert scene is not None
    return sorted(fleet, key=lambda aircraft: scenes.eta_min(aircraft, scene))[:2]


def _play(request: Request, steps: list[Step], people: dict[str, Person], aircraft: Aircraft) -> list[Event]:
    events = []
    for action, state, minutes, data in steps:
        actor = people[
            {"create": Role.MEDIC, "cancel": Role.MEDIC, "approve": Role.COMMANDER}.get(
                action, Role.DISPATCHER
            )
        ]
        request.state_at += timedelta(minutes=minutes)
        if state == State.SUBMITTED:
            request.submitted_at = request.state_at
        elif action == "assign":
            request.aircraft = aircraft
        elif action == "cancel":
            request.cancel_reason, request.cancelled_by = str(data["reason"]), actor
            request.cancel_phase = PHASES.get(State(request.state), Phase.BEFORE_LIFT_OFF)
        events.append(
            Event(
                uuid=uuid4(),
                request=request,
                action=action,
                actor=actor,
                actor_name=str(actor),
                from_state=request.state,
                to_state=state,
                data=data,
                at=request.state_at,
            )
        )
        request.state = state
    return events


def _refusal(request: Request, chance: Random) -> Refusal:
    witness = {"witness_name": "Fictional Witness"} if chance.random() < 0.7 else {}
    return Refusal(
        id=uuid4(),
        region=request.region,
        request=request,
        author=request.author,
        refused=Refused.AIRCRAFT,
        concerns=[] if witness else ["No witness"],
        circumstances={"refused_by": "patient", "risks_explained": True, **dict.fromkeys(CAPACITY, True)},
        identifiers={
            "patient_name": "Fictional Patient",
            "no_signature_reason": "A fictional case",
            **witness,
        },
        created_at=request.state_at,
        received_at=request.state_at,
    )


def _sign_off(request: Request, reviewer: Person) -> ReviewEntry:
    return ReviewEntry(
        request=request,
        author=reviewer,
        note="A fictional review.",
        outcome=Outcome.APPROPRIATE,
        signs_off=True,
    )


def _outcome(request: Request, case_id: UUID) -> PatientOutcome:
    chance = Random(str(request.facts) + request.incident.name)
    result = chance.choices(Disposition.values, [3, 5, 6, 5, 1])[0]
    is_discharged = result == Disposition.DISCHARGED
    outcome = PatientOutcome(
        region=request.region,
        case_id=case_id,
        patient_outcome=result,
        iss=chance.choice([1, 4, 5] if is_discharged else [None, 9, 14, 17, 22, 29]),
        necessity=chance.choice(["", Necessity.UNNECESSARY if is_discharged else Necessity.NECESSARY]),
    )
    note_entry(outcome, "a fictional registry")
    return outcome


def _ground_decision(like: Request) -> GroundDecision:
    """For a patient like that request's, whose crew never asked for an aircraft."""
    return GroundDecision(
        id=uuid4(),
        region=like.region,
        policy_version=like.policy_version,
        author=like.author,
        decided_at=like.received_at,
        received_at=like.received_at,
        verdict=like.verdict,
        assessment=like.assessment,
        reason="Weather" if like.verdict == "indicated" else "",
        known={"incident_name": like.incident.name, "facts": like.facts, **like.details},
        request_id=uuid4(),
    )


def _add_ground_decisions(
    region: Region, medic: Person, count: int, scenes: Scenes, fleet: list[Aircraft]
) -> None:
    chance = Random(f"{region.slug} by ground")
    patients = [_request(region, chance, medic, scenes, fleet) for _ in range(count)]
    decisions = GroundDecision.objects.bulk_create(map(_ground_decision, patients))
    PatientOutcome.objects.bulk_create(
        _outcome(like, decision.pk)
        for like, decision in zip(patients, decisions, strict=True)
        if timezone.now() - decision.decided_at > LEFT_TO_REVIEW
    )


@transaction.atomic
def add_history(region: Region, count: int = 150) -> None:
    touch_region(region.pk)
    chance, scenes, fleet = Random(region.slug), Scenes(region), list(region.aircraft.select_related("base"))
    people = {person.role: person for person in region.people.select_related("agency").order_by("-id")}
    for done in range(0, count, BATCH):
        requests = [
            _request(region, chance, people[Role.MEDIC], scenes, fleet)
            for _ in range(min(BATCH, count - done))
        ]
        events = []
        for request in requests:
            first, second = _nearest_two(request, scenes, fleet)
            events += _play(request, _steps(request, chance, scenes, first, second), people, first)
        Incident.objects.bulk_create(request.incident for request in requests)
        Request.objects.bulk_create(requests)
        Event.objects.bulk_create(events)
        Refusal.objects.bulk_create(
            _refusal(request, chance)
            for request in requests
            if request.cancel_reason == CancelReason.PATIENT_REFUSED
        )
        PatientOutcome.objects.bulk_create(
            _outcome(request, request.pk)
            for request in requests
            if timezone.now() - request.received_at > LEFT_TO_REVIEW
            and request.cancel_reason not in NOBODY_TO_DRIVE
        )
        ReviewEntry.objects.bulk_create(
            _sign_off(request, people[Role.STAFF])
            for request in requests
            if timezone.now() - request.received_at > LEFT_TO_REVIEW
        )
    _add_ground_decisions(region, people[Role.MEDIC], count // REQUESTS_PER_GROUND_DECISION, scenes, fleet)
    refresh_summaries(region=region)
