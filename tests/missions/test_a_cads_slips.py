"""Mistakes that an integrator makes, which must neither stop a launch nor pass in silence."""

from uuid import uuid4

import pytest

from tests.support.calls import alerts


def test_an_answer_names_each_field_that_nothing_read(crew):
    request_id, cad = uuid4(), crew.dispatcher
    slips = {
        "hazard": ["wires"],
        "blank": None,
        "location": {"description": "Hwy 178", "lat": 35.6},
        "landing_zone": {"hazards": ["tower", {"kind": "wires", "side": "north"}]},
    }
    for status in (201, 200):
        answer = cad.put(request_id, **slips)
        assert answer.status_code == status
        assert set(answer.json()["ignored"]) == {"hazard", "location.lat", "landing_zone.hazards.1.side"}
    assert "ignored" not in cad.act(request_id, "assign")
    assert cad.act(request_id, "lift_off", happenedAt="2020-01-01")["ignored"] == ["happenedAt"]
    asked = {"region": "kern", "latitude": 35.6, "longitude": -118.5, "fact": {"gcs": 3}}
    assert cad.send("post", "estimates", asked).json()["ignored"] == ["fact"]


def test_an_aircraft_is_not_left_in_service_or_sent_abroad_by_a_slip(crew):
    def patch(**body):
        return crew.dispatcher.send("patch", "aircraft/demo 1", body)

    assert "is_available" in patch(available=False).json()["detail"]
    assert patch(away_at={"latitude": 35, "longitude": 118}).json()["field"] == "away_at"
    told = patch(is_available=False, reason="fuel").json()
    assert (told["is_available"], told["away_at"], told["ignored"]) == (False, None, ["reason"])


@pytest.mark.parametrize(
    ("field", "latitude", "longitude", "said"),
    [
        ("location", 35.6, 118.5, "may be meant as 35° 36.00′ N, 118° 30.00′ W"),
        ("location", 0, 0, "has a zero for a coordinate"),
        ("landing_zone", -35.6, -118.5, "may be meant as 35° 36.00′ N, 118° 30.00′ W"),
    ],
)
def test_a_slipped_position_is_taken_and_doubted_until_it_is_amended(
    crew, client, field, latitude, longitude, said
):
    request_id = crew.submitted(**{field: {"latitude": latitude, "longitude": longitude}})
    assert "doubtful_position" in alerts(crew.medic.read(request_id))
    client.force_login(crew.cast.dispatcher)
    assert said in client.get("/dispatch/").text
    mended = crew.dispatcher.act(request_id, "amend", **{field: {"latitude": 35.6, "longitude": -118.5}})
    assert "doubtful_position" not in alerts(mended)


def test_a_step_never_records_an_aircraft_that_does_not_have_the_request(crew):
    call = crew.submitted()
    crew.dispatcher.act(call, "assign")
    told = crew.dispatcher.act(call, "lift_off", aircraft="Demo 2")
    assert (told["aircraft"], told["ignored"]) == ("Demo 1", ["aircraft"])
    assert told["events"][-1]["text"] == "Lifted off: aircraft not applied"
    assert crew.dispatcher.act(call, "land", aircraft="Demo 1")["events"][-1]["text"] == "Landed: Demo 1"


def test_an_argument_that_the_action_does_not_take_is_named(crew):
    call = crew.submitted()
    assert crew.dispatcher.act(call, "assign", happened_at="2020-01-01T00:00Z")["ignored"] == ["happened_at"]
    told = crew.dispatcher.act(call, "amend", eta_min=4)
    assert (told["eta_min"], told["ignored"]) == (15, ["eta_min"])
    assert "ignored" not in crew.dispatcher.act(call, "lift_off", eta_min=4)


def test_a_wrong_method_gets_the_json_error(crew):
    answer = crew.dispatcher.send("post", f"requests/{crew.submitted()}", {})
    assert (answer.status_code, answer["Allow"]) == (405, "GET, PUT")
    assert answer.json() == {
        "code": "wrong_method",
        "detail": "This route takes only GET, PUT.",
        "field": None,
    }
