import json
from datetime import timedelta
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from ems_field.missions.models import Request
from tests.support.boards import Board, let_pass
from tests.support.calls import TRAUMA, Crew

SQUARE = [[[-119, 35], [-118, 35], [-118, 36], [-119, 36], [-119, 35]]]
RESPONSE = {"origin": "matrix", "triage_level": "Response criteria met"}


@pytest.fixture
def desk(kern):
    return Board(kern.dispatcher)


def upload(cast, zone="Stand-by zone", rings=SQUARE):
    feature = {"properties": {"zone": zone}, "geometry": {"type": "Polygon", "coordinates": rings}}
    file = SimpleUploadedFile("zones.geojson", json.dumps({"features": [feature]}).encode())
    return Board(cast.staff).client.post("/dispatch/zones/", {"file": file})


def test_boards_keep_to_their_role_and_region(kern, outsiders, desk):
    call = Crew(kern).submitted()
    assert Board(kern.medic).client.get("/dispatch/").status_code == 403
    assert desk.client.get("/command/").status_code == 403
    stranger = Board(outsiders.dispatcher)
    assert stranger.cards() == {}
    assert stranger.press(desk.cards()[call], "acknowledge").status_code == 404
    assert stranger.client.get(f"/dispatch/aircraft/{kern.aircraft[0].pk}/").status_code == 404


def test_a_cancellation_comes_first_and_a_flight_under_way_last(kern, desk):
    crew = Crew(kern)
    flying, new, cancelled = (crew.submitted() for _ in range(3))
    desk.tap(flying, "assign", aircraft="Demo 1", eta_min=9)
    crew.medic.act(cancelled, "cancel")
    assert list(desk.cards()) == [cancelled, new, flying]
    assert not desk.offers(new)["Demo 1"].can_assign


def test_a_second_tap_records_nothing_more(kern, desk):
    call = desk.start(description="Canyon")
    card = desk.cards()[call]
    for _ in range(2):
        assert desk.press(card, "decline", aircraft="Demo 1", reason="busy").status_code == 204
    assert len(desk.cards()[call]["declines"]) == 1


def test_a_hazard_that_was_never_on_screen_cannot_be_acknowledged(kern, desk):
    crew = Crew(kern)
    call = crew.submitted()
    card = desk.cards()[call]
    crew.medic.act(call, "amend", hazards=["Wires"])
    assert desk.press(card, "acknowledge").status_code == 409
    assert desk.cards()[call]["unseen_changes"] == ["New hazard: Wires"]


def test_only_a_nearby_call_is_a_likely_duplicate_and_it_can_be_linked(kern, desk):
    crew = Crew(kern)
    first = crew.submitted()
    near = crew.submitted(location={"latitude": 35.61, "longitude": -118.5})
    crew.submitted(location={"latitude": 35.7, "longitude": -118.5})
    assert [call for call, card in desk.cards().items() if card["duplicates"]] == [near]
    desk.tap(near, "link", request_id=first, same_patient="true")
    assert crew.medic.read(near)["state"] == "linked"


def test_an_aircraft_away_from_base_is_ranked_from_where_it_is(kern, desk):
    call, route = Crew(kern).submitted(), f"/dispatch/aircraft/{kern.aircraft[1].pk}/"
    desk.client.post(route, {"is_available": "on", "position": "35.6, -118.5"})
    assert [(name, offer.eta_min) for name, offer in desk.offers(call).items()] == [
        ("Demo 2", 13),
        ("Demo 1", 30),
    ]
    desk.client.post(route, {"position": "35.6, -118.5"})
    assert list(desk.offers(call)) == ["Demo 1", "Demo 2"]


def test_the_matrix_reads_an_imported_zone_or_a_picked_one_and_records_an_override(kern, desk):
    assert upload(kern).status_code == 302
    mapped = desk.start(position="35.6, -118.5", **RESPONSE)
    picked = desk.start(description="Canyon", zone="Response zone", **RESPONSE)
    overridden = desk.start(position="35.6, -118.5", kind="launch", override_reason="Road closed", **RESPONSE)
    cards = desk.cards()
    assert [cards[call]["kind"] for call in (mapped, picked, overridden)] == ["standby", "launch", "launch"]
    assert cards[overridden]["override_reason"] == "Call triage gave stand-by: Road closed"


@pytest.mark.parametrize("fault", [{"zone": "Moon"}, {"rings": [[[35, -119]] * 4]}, {"rings": "none"}])
def test_a_bad_zone_file_keeps_the_old_zones(kern, fault):
    upload(kern)
    assert upload(kern, **fault).context["form"].errors
    assert kern.region.dispatch_zones.count() == 1


def test_a_lost_minus_sign_is_confirmed_and_sending_twice_starts_one_request(desk):
    typed = {"id": uuid4(), "origin": "radio", "position": "35.6, 118.5", "nature": "Rollover"}
    page = desk.client.post("/dispatch/new/", typed)
    assert "Send again to accept" in page.text
    assert 'value="Rollover"' in page.text
    assert not Request.objects.exists()
    for _ in range(2):
        sent = desk.client.post(
            "/dispatch/new/", typed | {"offered": page.context["form"]["offered"].value()}
        )
        assert sent.status_code == 302
    assert Request.objects.get().incident.longitude == -118.5


def test_a_launch_is_never_offered_for_linking_into_a_stand_by_or_a_cancellation(kern, desk):
    crew = Crew(kern)
    crew.medic.act(crew.submitted(), "cancel")
    crew.medic.create(kind="standby")
    crew.submitted()
    assert "Same incident: keep both" in desk.text()
    assert "Same patient" not in desk.text()


def test_an_aircraft_that_cannot_come_has_no_estimated_eta(kern, desk):
    crew = Crew(kern)
    flying, call = crew.submitted(), crew.submitted()
    assert [offer.eta_min for offer in desk.offers(call).values()] == [30, 35]
    desk.tap(flying, "assign", aircraft="Demo 1", eta_min=9)
    desk.client.post(f"/dispatch/aircraft/{kern.aircraft[1].pk}/", {"position": ""})
    assert [offer.eta_min for offer in desk.offers(call).values()] == [None, None]


def test_an_upgraded_stand_by_offers_its_own_aircraft_first(kern, desk):
    call = Crew(kern).medic.create(kind="standby")
    desk.tap(call, "assign", aircraft="Demo 2", eta_min=20)
    desk.tap(call, "upgrade")
    assert next(iter(desk.offers(call).values())).cautions == ["Stood by for this request"]


def test_a_stand_by_loses_its_aircraft_even_while_its_cancellation_waits(crew):
    standby = crew.medic.create(kind="standby")
    crew.dispatcher.act(standby, "assign")
    crew.medic.act(standby, "cancel")
    crew.dispatcher.act(crew.submitted(), "assign")
    resumed = crew.medic.act(standby, "continue")
    assert (resumed["state"], resumed["aircraft"]) == ("acknowledged", None)


def as_shown(desk, path):
    form = desk.client.get(path).context["form"]
    return {field.name: field.value() for field in form if field.value() is not None}


def test_a_radioed_correction_changes_only_what_was_typed(crew, desk):
    call = crew.submitted(
        nature="Fall", hazards=["Fire"], location={"latitude": 35.6000049, "longitude": -118.5}
    )
    path = f"/dispatch/{call}/amend/"
    typed = as_shown(desk, path) | {"description": "Mile 33", "gcs": "8", "new_hazard": "Wires"}
    crew.medic.act(call, "amend", nature="Rollover")
    for _ in range(2):
        assert desk.client.post(path, typed).status_code == 302
    told = crew.medic.read(call)
    assert (told["nature"], told["facts"]["gcs"], told["hazards"]) == ("Rollover", 8, ["Fire", "Wires"])
    assert told["location"] == {"latitude": 35.6000049, "longitude": -118.5, "description": "Mile 33"}
    assert [event["action"] for event in told["events"]] == ["create", "amend", "amend"]


def test_a_correction_counts_its_minutes_from_one_stated_moment(crew, desk, monkeypatch):
    call = crew.en_route(facts=TRAUMA | {"ground_eta_min": 20, "ready_min": 30, "air_eta_min": 40})
    moment = Request.objects.get().times_at + timedelta(minutes=10)
    let_pass(monkeypatch, minutes=10)
    path, names = f"/dispatch/{call}/amend/", ("ground_eta_min", "ready_min", "air_eta_min")
    typed, stated = (
        as_shown(desk, path),
        f"Minutes count from {moment.astimezone(crew.cast.region.zone):%H:%M}",
    )
    assert [typed[name] for name in names] == [10, 20, 5]
    assert stated in desk.client.get(path).text
    let_pass(monkeypatch, minutes=3)
    assert stated in desk.client.post(path, typed | {"gcs": "2"}).text
    assert desk.client.post(path, typed | {"ground_eta_min": 7}).status_code == 302
    request = Request.objects.get()
    assert (request.times_at, [request.facts[name] for name in names]) == (moment, [7, 20, 5])


def test_a_form_sent_again_with_another_answer_is_a_further_amendment(crew, desk):
    call = crew.submitted()
    path = f"/command/{call}/landing-zone/"
    typed = as_shown(desk, path)
    for contact in ("Engine 4", "Engine 74"):
        assert desk.client.post(path, typed | {"contact": contact}).status_code == 302
    assert crew.medic.read(call)["landing_zone"]["contact"] == "Engine 74"


@pytest.mark.parametrize("fault", [{"gcs": "2"}, {"description": "", "position": ""}, {"position": "north"}])
def test_a_bad_correction_is_explained_and_nothing_typed_is_lost(crew, desk, fault):
    path = f"/dispatch/{crew.submitted()}/amend/"
    page = desk.client.post(path, as_shown(desk, path) | {"nature": "Rollover"} | fault)
    assert page.context["form"].errors
    assert 'value="Rollover"' in page.text
    assert Request.objects.get().events.count() == 1


def test_a_new_request_sent_again_with_changes_says_to_amend_the_first(desk):
    call = desk.start(description="Canyon")
    page = desk.client.post("/dispatch/new/", {"id": call, "origin": "radio", "description": "Ridge"})
    assert "already started" in page.text
    assert Request.objects.count() == 1


def test_a_cad_gets_the_boards_advice(kern, crew):
    upload(kern)
    first, call = crew.submitted(), crew.submitted()
    crew.dispatcher.act(call, "acknowledge")
    crew.dispatcher.act(call, "decline", reason="weather")
    options = crew.dispatcher.client.get(f"/api/v1/requests/{call}/options").json()
    assert [(one["name"], one["estimated_eta_min"]) for one in options["aircraft"]] == [
        ("Demo 2", 35),
        ("Demo 1", None),
    ]
    assert options["likely_duplicates"] == [first]
    asked = {"level": RESPONSE["triage_level"], "latitude": 35.6, "longitude": -118.5}
    assert crew.dispatcher.client.get("/api/v1/call-triage", asked).json() == {
        "zone": "Stand-by zone",
        "kind": "standby",
    }
    assert (
        crew.dispatcher.client.get("/api/v1/call-triage", {"level": "x", "latitude": 35}).status_code == 422
    )


def test_a_cad_asks_again_once_after_an_abort_and_sees_the_report_owed(outsiders):
    crew = Crew(outsiders)
    call = crew.submitted()
    crew.dispatcher.act(call, "assign")
    crew.dispatcher.act(call, "abort")
    first, second = (crew.dispatcher.send("post", f"requests/{call}/again", {}).json() for _ in range(2))
    assert (first["id"], first["state"]) == (second["id"], "acknowledged")
    [report] = crew.dispatcher.client.get("/api/v1/abort-reports").json()["abort_reports"]
    assert (report["request_id"], report["filed_at"], report["is_late"]) == (call, None, False)


@pytest.mark.parametrize("role", ["commander", "dispatcher"])
def test_a_busier_board_costs_no_more_queries(crew, role):
    board = Board(getattr(crew.cast, role))

    def queries_after_more_calls():
        scene = {"incident_id": str(uuid4())}
        crew.medic.create(**scene)
        crew.medic.act(crew.submitted(**scene), "cancel")
        crew.dispatcher.act(crew.medic.create(kind="standby"), "assign")
        crew.dispatcher.act(crew.submitted(), "dispute")
        with CaptureQueriesContext(connection) as queries:
            board.client.get(board.path)
        # The console's own heartbeat is written now and then, whatever is on the board.
        return sum(
            any(table in query["sql"] for table in ("_request", "_event", "agencies_")) for query in queries
        )

    queries_after_more_calls()
    assert queries_after_more_calls() == queries_after_more_calls() > 0


@pytest.mark.parametrize(
    ("asked", "unknown"),
    [
        ({"level": "Response criteria met", "zone": "response zone"}, ["zone"]),
        ({"level": "Delta", "zone": "Response zone"}, ["level"]),
        ({"level": "Response criteria met"}, None),
    ],
)
def test_a_misspelt_triage_question_does_not_pass_for_no_aircraft(crew, asked, unknown):
    answer = crew.dispatcher.client.get("/api/v1/call-triage", asked).json()
    assert (answer["kind"], answer.get("unknown")) == (None, unknown)


@pytest.mark.parametrize(
    ("given", "override"),
    [
        ({"origin": "bystander"}, "A bystander's request, without call triage: no reason given"),
        (RESPONSE | {"origin": "bystander", "zone": "Response zone"}, None),
        ({"origin": "radio"}, None),
    ],
)
def test_a_bystanders_launch_that_skips_call_triage_is_an_override(desk, given, override):
    request = Request.objects.get(pk=desk.start(description="Hwy 178", **given))
    assert (request.kind, request.details.get("override_reason") or None) == ("launch", override)


def test_a_dispatcher_can_pass_on_a_request_for_a_hoist(desk):
    call = desk.start(description="Kern Canyon", equipment=["Hoist", "Rescue aircraft"])
    assert "Hoist; Rescue aircraft" in desk.open(call).text
