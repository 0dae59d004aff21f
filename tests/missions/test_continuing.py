"""A patient who passes from one request to another, and the tablet that follows."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from playwright.sync_api import expect

from ems_field.missions.models import Request
from tests.support.calls import IN_PERSON, TRAUMA, Caller, Crew
from tests.support.form import choose, tap
from tests.support.tablet import WITH_DISPATCH, headline, minutes_later, request_launch, stored, until


def turn_away(dispatcher, request_id):
    dispatcher.act(request_id, "acknowledge")
    dispatcher.act(request_id, "no_aircraft")


def test_a_link_gives_the_earlier_call_what_the_medic_found(crew):
    first = crew.dispatcher.create(
        facts={"findings": ["vehicle_entrapment"], "age_years": 40}, nature="Crash"
    )
    crew.dispatcher.act(first, "assign")
    facts = TRAUMA | {"findings": ["hazmat_contaminated", "unheard_of"], "age_years": 44, "sbp": 9999}
    own = crew.submitted(facts=facts, nature="Rollover", patient_weight_kg=140, estimated=["air_eta_min"])
    assert crew.dispatcher.act(own, "link", request_id=first)["continued_as"] == first

    told = crew.medic.read(first)
    assert told["facts"] == TRAUMA | {
        "findings": ["vehicle_entrapment", "hazmat_contaminated"],
        "age_years": 40,
    }
    assert (told["nature"], told["patient_weight_kg"], told["estimated"]) == ("Crash", 140, ["air_eta_min"])
    assert told["times_at"] == crew.medic.read(own)["times_at"]
    assert [notice.partition(":")[0] for notice in told["unseen_changes"]] == [
        "Danger on board",
        "To fly",
        "Patient details added from Medic 12",
        "Medic 12 gave other values. Ask which are right, and amend",
    ]
    assert "To fly: 309 lb (140 kg)." in told["script"]


@pytest.mark.parametrize("is_one_incident", [False, True])
def test_a_link_tells_dispatch_of_values_that_it_does_not_take_until_it_is_undone(crew, is_one_incident):
    first = crew.en_route(patient_weight_kg=80, facts=TRAUMA | {"gcs": 14, "sbp": 90})
    place = (
        {"incident_id": crew.medic.read(first)["incident_id"]}
        if is_one_incident
        else {"location": UP_THE_ROAD}
    )
    own = crew.submitted(
        patient_weight_kg=140, facts=TRAUMA | {"gcs": 6, "sbp": 90, "air_eta_min": 9}, **place
    )
    link = crew.dispatcher.act(own, "link", request_id=first)["undo"]
    told = crew.medic.read(first)
    assert (told["patient_weight_kg"], told["facts"]["gcs"]) == (80, 14)
    assert told["unseen_changes"][-1].endswith("amend: Patient weight 140 kg (here: 80 kg); GCS 6 (here: 14)")

    crew.dispatcher.act(own, "undo", event_id=link["event_id"])
    [correction] = [one for one in crew.medic.read(first)["unseen_changes"] if "Medic 12" in one]
    assert ("patient is another" if is_one_incident else "linked here by mistake") in correction


@pytest.mark.parametrize("declared_first", [True, False])
def test_a_link_keeps_an_mci_that_either_call_declared(crew, declared_first):
    first = crew.en_route(mci=declared_first)
    crew.dispatcher.act(crew.submitted(mci=not declared_first), "link", request_id=first)
    told = crew.medic.read(first)
    assert told["mci"]
    assert any(notice.startswith("MCI: ") for notice in told["unseen_changes"]) != declared_first


def test_a_link_mixes_no_times_and_keeps_a_new_hazard_waiting(crew):
    first = crew.dispatcher.create(facts={"air_eta_min": 25})
    crew.dispatcher.act(crew.submitted(hazards=["Wires"]), "link", request_id=first)
    told = crew.medic.read(first)
    assert [name for name in told["facts"] if name.endswith("_min")] == ["air_eta_min"]
    assert told["unseen_changes"] == ["New hazard: Wires", "Patient details added from Medic 12"]


UP_THE_ROAD = {"latitude": 35.6, "longitude": -118.48}


@pytest.mark.parametrize("same_patient", [True, False])
def test_a_link_moves_a_second_hand_scene_to_where_the_medic_is(crew, same_patient):
    first = crew.dispatcher.create()
    own = crew.submitted(location=UP_THE_ROAD)
    crew.dispatcher.act(own, "link", request_id=first, same_patient=same_patient)
    told = crew.medic.read(first)
    [notice] = told["unseen_changes"]
    assert (told["location"]["longitude"], notice.partition(":")[0]) == (-118.48, "Scene moved 1.1 mi")


@pytest.mark.parametrize(
    ("first_by", "fields"),
    [
        ("commander", {"location": UP_THE_ROAD}),
        ("dispatcher", {"location": UP_THE_ROAD, "minutes_from_scene": 5}),
        ("dispatcher", {"landing_zone": UP_THE_ROAD}),
    ],
)
def test_a_link_tells_dispatch_of_a_position_that_it_does_not_take(crew, first_by, fields):
    first = getattr(crew, first_by).create(landing_zone={"latitude": 35.6, "longitude": -118.5})
    crew.dispatcher.act(crew.submitted(**fields), "link", request_id=first)
    told = crew.medic.read(first)
    assert told["location"]["longitude"] == told["landing_zone"]["longitude"] == -118.5
    what = "landing zone" if "landing_zone" in fields else "position"
    assert told["unseen_changes"][0].startswith(f"Medic 12 gave another {what}, 1.1 mi away")


def test_a_medic_who_asks_again_on_a_bystanders_call_is_its_caller(crew):
    first = crew.dispatcher.create(caller="A passing driver", callback="555-0123", origin="bystander")
    turn_away(crew.dispatcher, first)
    again = crew.medic.read(crew.medic.act(first, "ask_again")["continued_as"])
    assert "From: Medic 12, County Ambulance." in again["script"]
    assert {"caller", "callback", "origin"}.isdisjoint(again)


@pytest.mark.parametrize("unknown", ["", "soon", [5]])
def test_a_blank_or_unreadable_time_does_not_stop_asking_again(crew, unknown):
    first = crew.submitted(facts={"ground_eta_min": unknown, "ready_min": unknown})
    turn_away(crew.dispatcher, first)
    again = crew.medic.act(first, "ask_again", commander=IN_PERSON)["continued_as"]
    assert crew.medic.read(again)["state"] == "submitted"


def test_a_medic_who_asks_again_needs_the_commander_again(crew):
    first = crew.submitted(patient_weight_kg=80)
    turn_away(crew.dispatcher, first)
    again = crew.medic.read(crew.medic.act(first, "ask_again")["continued_as"])
    assert (again["state"], again["patient_weight_kg"]) == ("awaiting_approval", 80)
    assert again["facts"] == {name: value for name, value in TRAUMA.items() if name != "air_eta_min"}


def test_a_medic_and_a_dispatcher_asking_again_at_once_make_one_request(transactional_db, kern):
    crew = Crew(kern)
    first = crew.submitted()
    turn_away(crew.dispatcher, first)

    def ask(by_medic):
        try:
            if by_medic:
                return crew.medic.act(first, "ask_again", commander=IN_PERSON)["continued_as"]
            return crew.dispatcher.send("post", f"requests/{first}/again", {}).json()["id"]
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        answers = set(pool.map(ask, [True, False]))
    assert answers == {str(Request.objects.exclude(pk=first).get().pk)}


def test_the_tablet_follows_the_call_it_was_linked_to_and_back_and_can_cancel_it(tablet, kern):
    dispatcher = Caller(kern.dispatcher)
    first = dispatcher.create()
    dispatcher.act(first, "assign")
    request_launch(tablet)
    headline(tablet).to_have_text(WITH_DISPATCH)
    own = Request.objects.exclude(pk=first).get().pk
    dispatcher.act(own, "link", request_id=first)
    headline(tablet).to_have_text("Aircraft assigned")
    expect(tablet.locator("#status-notices")).to_contain_text("linked your request")
    expect(tablet.locator("#device-requests")).to_be_empty()
    tablet.reload()
    expect(tablet.locator("#status-details")).to_contain_text("Demo 1")

    dispatcher.act(own, "undo", event_id=dispatcher.read(own)["undo"]["event_id"])
    headline(tablet).to_have_text(WITH_DISPATCH)
    expect(tablet.locator("#status-notices")).to_contain_text("Now: a separate call")
    until(tablet, lambda: len(stored(tablet, "cases")) == 1)

    dispatcher.act(own, "link", request_id=first)
    headline(tablet).to_have_text("Aircraft assigned")
    tap(tablet, "Cancel request")
    tap(tablet, "No patient")
    headline(tablet).to_have_text("Cancellation not confirmed")
    assert dispatcher.read(first)["state"] == "cancel_requested"


@pytest.fixture
def turned_away(tablet, kern):
    tap(tablet, "Patient")
    choose(tablet, "findings", "amputation")
    tap(tablet, "Place")
    request_launch(tablet)
    headline(tablet).to_have_text(WITH_DISPATCH)
    first = Request.objects.get().pk
    turn_away(Caller(kern.dispatcher), first)
    headline(tablet).to_have_text("No aircraft")
    until(tablet, lambda: "amputation" not in json.dumps(stored(tablet, "cases")))
    return first


def test_the_tablet_follows_when_dispatch_asks_again(tablet, kern, turned_away):
    Caller(kern.dispatcher).send("post", f"requests/{turned_away}/again", {})
    headline(tablet).to_have_text("Seen by dispatch")
    expect(tablet.locator("#status-notices")).to_contain_text("The last one found no aircraft")


def test_asking_again_with_no_signal_waits_when_late_and_keeps_the_findings(tablet, link, turned_away):
    link.always("drop_request")
    tap(tablet, "Ask for another aircraft")
    tap(tablet, "IC agreed by radio")
    until(tablet, lambda: stored(tablet, "outbox"))
    tablet.reload()
    headline(tablet).to_have_text("NEW REQUEST NOT SENT")
    expect(tablet.locator("#status .script")).to_contain_text("Same patient")
    minutes_later(tablet, 3)
    expect(tablet.locator("#status-explanation")).to_contain_text("still wanted")
    link.always(None)
    tap(tablet, "Send now")
    headline(tablet).to_have_text(WITH_DISPATCH)
    again = Request.objects.exclude(pk=turned_away).get()
    assert (again.facts["findings"], again.approval["how"]) == (["amputation"], "radio")
    assert (again.received_at - again.created_at).total_seconds() > 120


@pytest.mark.parametrize("same_patient", [True, False])
def test_a_link_fills_a_blank_incident_name_and_county_until_it_is_undone(crew, same_patient):
    def names():
        told = crew.dispatcher.read(first)
        return told["incident_name"], told["county"]

    def link():
        return crew.dispatcher.act(own, "link", request_id=first, same_patient=same_patient)["undo"]

    first, own = crew.en_route(), crew.submitted(incident_name="Canyon IC", county="Kern")
    undo = link()
    assert names() == ("Canyon IC", "Kern")
    crew.dispatcher.act(first, "amend", county="Tulare")
    crew.dispatcher.act(own, "undo", event_id=undo["event_id"])
    assert names() == ("", "Tulare")
    link()
    assert names() == ("Canyon IC", "Tulare")
