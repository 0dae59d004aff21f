from datetime import timedelta
from uuid import uuid4

import pytest
from django.db import DatabaseError, connection, transaction
from django.db.models import F
from django.utils import timezone

from ems_field.missions.models import Event, Request
from ems_field.missions.presence import note_console_open
from tests.support.calls import IN_PERSON, TRAUMA, Crew, alerts, request_body


def wait(request_id, **span):
    moments = ("state_at", "times_at", "eta_at")
    Request.objects.filter(pk=request_id).update(**{name: F(name) - timedelta(**span) for name in moments})


def test_a_replay_gets_todays_state_and_other_content_conflicts(crew):
    request_id = crew.medic.create()
    crew.commander.act(request_id, "approve")
    replay = crew.medic.put(request_id)
    assert (replay.status_code, replay.json()["state"]) == (200, "submitted")
    assert crew.medic.put(request_id, nature="Fall").status_code == 409
    assert Event.objects.count() == 2


def test_an_action_replays_after_the_state_has_moved_on(crew):
    request_id, action_id = crew.submitted(), str(uuid4())
    crew.dispatcher.act(request_id, "assign", id=action_id)
    crew.dispatcher.act(request_id, "lift_off")
    assert crew.dispatcher.act(request_id, "assign", id=action_id)["state"] == "en_route"
    assert crew.dispatcher.attempt(request_id, "land", id=action_id).status_code == 409


@pytest.mark.parametrize(
    ("role", "fields", "state"),
    [
        ("medic", {}, "awaiting_approval"),
        ("medic", {"commander": {"how": "unreachable"}}, "submitted"),
        ("medic", {"kind": "standby"}, "submitted"),
        ("medic", {"already_radioed": True}, "submitted"),
        ("medic", {"withdrawn": True}, "cancelled"),
        ("commander", {}, "submitted"),
        ("dispatcher", {}, "submitted"),
    ],
)
def test_only_a_medics_unapproved_launch_waits(crew, role, fields, state):
    assert getattr(crew, role).put(uuid4(), **fields).json()["state"] == state


def test_a_request_withdrawn_before_it_was_sent_keeps_its_reason(crew):
    told = crew.medic.put(uuid4(), withdrawn=True, reason="no_patient").json()
    assert told["cancellation"]["reason"] == "no_patient"
    assert [event["text"] for event in told["events"]] == ["Withdrawn before it was sent: no patient"]


def test_the_timeline_counts_what_was_acknowledged_and_names_what_was_not_read(crew):
    request_id = crew.en_route()
    unread = {"unread": {"Heart rate": "130s"}, "landing_zone": {"unread": "by the barn"}}
    amended = crew.medic.act(request_id, "amend", hazards=["Wires"], **unread)["events"][-1]["text"]
    assert "Heart rate as typed not given → 130s" in amended
    assert "LZ position as typed not given → by the barn" in amended
    waiting = len(crew.medic.read(request_id)["unseen_changes"])
    assert (
        crew.dispatcher.act(request_id, "acknowledge")["events"][-1]["text"]
        == f"Acknowledged: {waiting} changes"
    )
    crew.medic.act(request_id, "amend", hazards=["Wires", "Fire"])
    assert (
        crew.dispatcher.act(request_id, "acknowledge")["events"][-1]["text"]
        == "Acknowledged: New hazard: Fire"
    )


def test_an_impossible_fact_is_kept_flagged_and_read_as_unknown(crew):
    told = crew.medic.put(uuid4(), facts={**TRAUMA, "findings": [], "sbp": -4, "shoe": 9}).json()
    assert told["facts"]["sbp"] == -4
    assert set(told["fact_problems"]) == {"sbp", "shoe"}
    assert told["assessment"]["verdict"] == "incomplete"


def test_another_region_cannot_see_touch_or_join_a_request(crew, outsiders):
    request_id, outsider = crew.submitted(), Crew(outsiders).dispatcher
    assert outsider.client.get(f"/api/v1/requests/{request_id}").status_code == 404
    assert outsider.attempt(request_id, "acknowledge").status_code == 404
    assert outsider.put(uuid4(), region="kern").status_code == 404
    assert outsider.put(uuid4(), incident_id=crew.medic.read(request_id)["incident_id"]).status_code == 404
    assert Event.objects.count() == 1


def test_an_assigned_aircraft_is_not_given_twice_but_a_standby_is(crew):
    standby, launch, third = crew.submitted(kind="standby"), crew.submitted(), crew.submitted()
    crew.dispatcher.act(standby, "assign")
    crew.dispatcher.act(launch, "assign")
    assert "standby_released" in alerts(crew.medic.read(standby))
    assert crew.dispatcher.attempt(third, "assign").status_code == 409
    crew.medic.act(launch, "cancel")
    assert crew.dispatcher.attempt(third, "assign").status_code == 409
    crew.dispatcher.act(launch, "confirm_cancel")
    assert crew.dispatcher.act(third, "assign")["aircraft"] == "Demo 1"


def test_a_launch_cannot_be_lost_by_linking_it_to_a_call_with_no_aircraft_coming(crew):
    launch, cancelling = crew.submitted(), crew.submitted()
    crew.medic.act(cancelling, "cancel")
    for earlier in (cancelling, crew.submitted(kind="standby"), crew.medic.create()):
        assert crew.dispatcher.attempt(launch, "link", request_id=earlier).status_code == 409
    assert crew.medic.read(launch)["state"] == "submitted"


def test_a_drill_keeps_no_aircraft_from_a_real_call(crew):
    assert crew.dispatcher.act(crew.submitted(drill=True), "assign")["script"][0].startswith("DRILL")
    assert crew.dispatcher.act(crew.submitted(), "assign")["state"] == "assigned"


def test_a_standby_holds_until_its_upgrade_is_approved(crew):
    request_id = crew.submitted(kind="standby")
    crew.dispatcher.act(request_id, "assign")
    assert crew.medic.act(request_id, "upgrade")["state"] == "standing_by"
    assert crew.commander.act(request_id, "deny")["state"] == "standing_by"
    crew.medic.act(request_id, "upgrade")
    told = crew.commander.act(request_id, "approve")
    assert (told["kind"], told["state"]) == ("launch", "submitted")


def test_a_flight_is_still_recorded_while_its_cancellation_waits(crew):
    request_id = crew.submitted()
    crew.dispatcher.act(request_id, "assign")
    assert crew.medic.act(request_id, "cancel")["cancellation"]["phase"] == "before_lift_off"
    assert crew.dispatcher.act(request_id, "lift_off")["state"] == "cancel_requested"
    told = crew.medic.act(request_id, "continue")
    assert (told["state"], told["unseen_changes"]) == ("en_route", ["Cancellation withdrawn"])


def test_cancelling_through_the_commander_waits_unless_the_scene_is_unsafe(outsiders):
    crew = Crew(outsiders)
    asked, unsafe = crew.submitted(), crew.submitted()
    assert crew.medic.act(asked, "cancel")["state"] == "submitted"
    assert crew.commander.act(asked, "approve")["cancellation"]["by"] == "Medic 12"
    assert "wave_off" in alerts(crew.medic.act(unsafe, "cancel", reason="scene_unsafe"))


def test_weather_declines_and_aborts_follow_the_whole_incident(crew):
    incident = str(uuid4())
    first = crew.submitted(incident_id=incident)
    crew.dispatcher.act(first, "acknowledge")
    assert "weather" in alerts(crew.dispatcher.act(first, "decline", reason="weather"))
    crew.dispatcher.act(first, "assign", aircraft="Demo 2")
    crew.dispatcher.act(first, "abort", reason="weather")
    told = crew.medic.read(crew.submitted(incident_id=incident))
    assert "Turned down for weather: Demo 1 (declined), Demo 2 (aborted)." in told["script"]


def test_two_devices_fill_in_one_landing_zone_and_every_aircraft_hears_of_a_hazard(crew):
    incident = str(uuid4())
    first, second = crew.submitted(incident_id=incident), crew.submitted(incident_id=incident)
    crew.medic.act(first, "amend", landing_zone={"contact": "Engine 4", "checklist": {"level": True}})
    zone = {"checklist": {"upwind": False}, "hazards": [{"kind": "wires", "direction": "N"}]}
    crew.commander.act(first, "amend", landing_zone=zone)
    told = crew.dispatcher.read(second)
    assert told["landing_zone"]["checklist"] == {"level": True, "upwind": False}
    assert told["landing_zone"]["contact"] == "Engine 4"
    assert told["unseen_changes"][1:3] == [
        "New hazard: wires to the north",
        "LZ checks failed: fumes from hazardous materials (new)",
    ]
    assert told["lz_warnings"]
    assert crew.dispatcher.act(second, "acknowledge")["unseen_changes"] == []


def test_amended_facts_are_assessed_again(crew):
    told = crew.medic.act(crew.submitted(), "amend", facts={"ground_transport_min": 12})
    assert told["assessment"]["verdict"] == "not_indicated"


def test_a_later_eta_or_passing_time_favours_the_ambulance_and_cancels_nothing(crew):
    request_id = crew.submitted()
    assert "ground_is_better" not in alerts(crew.dispatcher.act(request_id, "assign", eta_min=35))
    assert "ground_is_better" in alerts(crew.dispatcher.act(request_id, "update_eta", eta_min=36))
    crew.dispatcher.act(request_id, "update_eta", eta_min=20)
    wait(request_id, minutes=37)
    told = crew.medic.read(request_id)
    assert ("ground_is_better" in alerts(told), told["state"]) == (True, "assigned")
    # A patient out of reach by ground, or who needs blood, flies whatever the chart says.
    assert any("If speed is the only reason to fly" in alert["text"] for alert in told["alerts"])


def test_the_medic_is_sent_to_the_radio_when_nobody_answers(crew):
    request_id = crew.submitted()
    assert alerts(crew.medic.read(request_id)) == {"no_console"}
    note_console_open(crew.cast.region)
    assert alerts(crew.medic.read(request_id)) == set()
    wait(request_id, seconds=61)
    told = crew.medic.read(request_id)
    assert alerts(told) == {"unanswered"}
    assert told["clocks"][0]["overdue"]


def test_a_wrong_device_clock_is_recorded_and_corrected_for(crew):
    clock = timezone.now() + timedelta(hours=3)
    body = request_body(commander=IN_PERSON, created_at=(clock - timedelta(minutes=5)).isoformat())
    response = crew.medic.send(
        "put", f"requests/{uuid4()}", body, headers={"X-Device-Time": clock.isoformat()}
    )
    assert response.json()["late_s"] == 300
    assert Event.objects.get().clock_skew_s == pytest.approx(3 * 3600, abs=60)


@pytest.mark.parametrize(
    "statement", ["UPDATE missions_event SET action = 'x'", "DELETE FROM missions_event"]
)
def test_the_database_itself_keeps_events(crew, statement):
    crew.submitted()
    with pytest.raises(DatabaseError, match="cannot be changed"), transaction.atomic():
        connection.cursor().execute(statement)


def test_an_amended_time_is_no_longer_an_estimate(crew):
    request_id = crew.submitted(estimated=["air_eta_min", "ground_transport_min"])
    told = crew.medic.act(request_id, "amend", facts={"ground_transport_min": 90})
    assert told["estimated"] == ["air_eta_min"]


def test_screens_that_poll_one_request_each_get_its_latest_state_and_their_own_actions(crew, outsiders):
    request_id = crew.medic.create()

    def poll(caller):
        return caller.client.get(f"/api/v1/requests/{request_id}", headers={"If-None-Match": '"old"'})

    assert "approve" in poll(crew.commander).json()["actions"]
    assert "approve" not in poll(crew.medic).json()["actions"]
    assert poll(Crew(outsiders).medic).status_code == 404
    crew.commander.act(request_id, "approve")
    assert poll(crew.medic).json() == crew.medic.read(request_id)
    assert poll(crew.medic).json()["state"] == "submitted"
