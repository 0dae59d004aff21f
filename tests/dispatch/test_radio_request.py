"""A dispatcher taking a request by radio gets the form's hospitals, times and verdict."""

from uuid import uuid4

from django.template.loader import render_to_string
from playwright.sync_api import expect

from ems_field.dispatch.correcting import TRAVEL
from ems_field.missions.models import Request
from tests.support.accessibility import assert_accessible
from tests.support.calls import Caller
from tests.support.cast import make_cast
from tests.support.hospitals import RIDGECREST, use_demo_sites
from tests.support.policies import DECLARING_SOURCE

POSITION = "{latitude}, {longitude}".format(**RIDGECREST)


def test_a_stemi_called_in_from_ridgecrest_gets_its_hospital_and_verdict(open_page, kern):
    page = open_page(use_demo_sites(kern).dispatcher, "/dispatch/new/")
    advice = page.locator("#advice")
    expect(advice).to_contain_text("coordinates give hospitals and times")
    page.get_by_label("Coordinates", exact=True).fill(POSITION)
    expect(advice).to_contain_text("Say whether this is trauma or medical")
    expect(advice).not_to_contain_text("faster")
    page.get_by_text("Patient and times").click()
    page.get_by_label("Trauma or medical").select_option("medical")
    page.get_by_label("STEMI").check()
    expect(advice).to_contain_text("Ask for: Safe landing")
    page.get_by_label("Safe landing").select_option("safe")
    expect(advice).to_contain_text("Ask for: Ambulance ETA")
    page.get_by_label("Ambulance ETA").fill("0")
    page.get_by_label("GCS", exact=True).fill("51")
    for words in ("Aircraft indicated", "Antelope Valley Medical Center", "Not readable, so unknown: GCS"):
        expect(advice).to_contain_text(words)
    assert_accessible(page)
    page.get_by_label("GCS", exact=True).fill("15")
    page.get_by_role("button", name="Start the request").click()
    expect(page.locator("article")).to_contain_text("Aircraft indicated")

    patient = {"category": "medical", "findings": ["stemi"], "scene": "safe", "gcs": 15, "ground_eta_min": 0}
    question = {"region": "kern", **RIDGECREST, "facts": patient}
    server, request = (
        Caller(kern.dispatcher).send("post", "estimates", question).json(),
        Request.objects.get(),
    )
    assert (request.facts, request.assessment) == (patient | server["estimated"], server["assessment"])
    assert request.details["destination"] == "Antelope Valley Medical Center"
    assert set(request.details["estimated"]) == set(server["estimated"])


def start(client, **typed):
    return client.post("/dispatch/new/", {"id": uuid4(), "origin": "radio", "kind": "launch", **typed})


def test_a_request_that_says_nothing_of_its_patient_is_given_no_facts(client, kern):
    client.force_login(kern.dispatcher)
    start(client, position="35.6, -118.3")
    request = Request.objects.get()
    assert (request.facts, request.details.get("destination")) == ({}, None)


def test_declared_facts_and_typed_times_are_judged_with_no_coordinates(client, db):
    client.force_login(make_cast("own", DECLARING_SOURCE).dispatcher)
    typed = {
        "description": "Ridge",
        "findings": ["pregnant"],
        "burn_percent": "30",
        "destination": "Trauma Center",
    }
    typed |= {"ground_transport_min": 70, "air_transport_min": 20, "air_eta_min": 15, "ground_eta_min": 0}
    assert "Remind the crew: Call the base physician" in client.post("/dispatch/new/advice/", typed).text
    assert "less than or equal to 100" in start(client, **typed | {"burn_percent": "300"}).text
    start(client, **typed)
    request = Request.objects.get()
    assert (request.verdict, request.details["destination"]) == ("indicated", "Trauma Center")
    assert "ground_transport_min" not in request.details["estimated"]


def amend(client, request, meanwhile=lambda: None, **changes):
    path = f"/dispatch/{request.pk}/amend/"
    form = client.get(path).context["form"]
    shown = {field.name: field.value() for field in form if field.value() not in (None, False)}
    shown |= {field.name: 0 for field in form if type(field.value()) is int and not field.value()}
    meanwhile()
    advice = client.post(f"{path}advice/", shown | changes).text
    assert client.post(path, shown | changes).status_code == 302
    request.refresh_from_db()
    return advice


def test_findings_that_follow_by_radio_get_a_hospital_which_then_stays_until_cleared(client, kern):
    client.force_login(use_demo_sites(kern).dispatcher)
    start(client, position=POSITION)
    request = Request.objects.get()
    amend(client, request, category="medical", scene="safe", no_findings="on", ground_eta_min=0)
    assert (request.verdict, request.details["destination"]) == ("not_indicated", "Ridgecrest Regional")

    advice = amend(client, request, findings=["stemi"], air_eta_min=30)
    assert "Ridgecrest Regional is not listed as a STEMI center" in advice
    assert "That would change the verdict: Aircraft indicated" in advice
    amend(client, request, destination="")
    assert (request.verdict, request.details["destination"]) == (
        "indicated",
        "Antelope Valley Medical Center",
    )
    assert (request.facts["ground_transport_min"], request.facts["air_eta_min"]) == (118, 30)
    assert {"air_eta_min", "ground_eta_min", *TRAVEL} & {*request.details["estimated"]} == {*TRAVEL}


def test_the_ambulances_eta_is_never_estimated_nor_that_of_an_assigned_aircraft(client, kern, crew):
    client.force_login(use_demo_sites(kern).dispatcher)
    start(client, position=POSITION, origin="bystander")
    request = Request.objects.get()
    crew.dispatcher.act(request.pk, "assign", eta_min=200)
    crew.dispatcher.act(request.pk, "land")
    amend(client, request, category="trauma")
    assert "ground_transport_min" in request.facts
    assert not {"ground_eta_min", "air_eta_min"} & request.facts.keys()
    assert "Check that a ground ambulance is coming" in client.get("/dispatch/").text


def test_another_choice_that_flies_to_the_same_hospital_says_how_it_differs(client, kern):
    client.force_login(use_demo_sites(kern).dispatcher)
    typed = {"position": POSITION, "category": "trauma", "gcs": 8}
    found = client.post("/dispatch/new/advice/", typed).context["found"]
    other = {"need": "trauma", "ground": {"hospital": "Valley General"}, "air": found.plan.air}
    context = {"found": found, "others": [(other, "trauma center", "")]}
    words = " ".join(render_to_string("dispatch/advice.html", context).split())
    assert f"Or Valley General by ground and {found.plan.air.hospital} by air" in words


def test_a_medics_request_gets_only_what_the_dispatcher_changed(client, kern, crew):
    facts = {"findings": ["amputation", "time_sensitive"], "sbp": 0, "air_eta_min": 15}
    request = Request.objects.get(pk=crew.submitted(facts=facts, estimated=["air_eta_min"]))
    client.force_login(kern.dispatcher)
    amend(client, request, gcs=9)
    assert (request.facts, request.details["estimated"]) == (facts | {"gcs": 9}, ["air_eta_min"])
    assert "destination" not in request.details

    later = {"findings": ["amputation", "combative"]}
    ticked = ["amputation", "time_sensitive", "stemi"]
    amend(client, request, lambda: crew.medic.act(request.pk, "amend", facts=later), findings=ticked)
    assert request.facts["findings"] == ["amputation", "stemi", "combative"]
