import json
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from ems_field.command import live
from ems_field.missions.models import Request
from tests.support.boards import Board
from tests.support.calls import Crew

SQUARE = [[[-119, 35], [-118, 35], [-118, 36], [-119, 36], [-119, 35]]]
RESPONSE = {"origin": "matrix", "triage_level": "Response criteria met"}


@pytest.fixture
def desk(kern):
    return Board(kern.dispatcher)


def upload(cast, zone="Stand-by zone", rings=SQUARE):
    feature = {"properties": {"zone": zone}, "geometry": {"type": "Polygon", "coordinates": rings}}
    file = SimpleUploadedFile("zones.geojson", json.dumps({"features": [feature]}).encode())
    return Board(cast.staff).client.post("/dispatch/zones/", {"file": file})


def test_a_poll_is_empty_until_something_changes(kern, desk, monkeypatch):
    monkeypatch.setattr(live, "FRESH_FOR_S", 10**12)
    poll = {
        "data": {"shown": desk.client.get("/dispatch/").context["shown"]},
        "headers": {"HX-Request": "true"},
    }
    assert desk.client.get("/dispatch/", **poll).status_code == 204
    Crew(kern).submitted()
    assert "Hwy 178" in desk.client.get("/dispatch/", **poll).text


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
        ("Demo 2", 10),
        ("Demo 1", 27),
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
