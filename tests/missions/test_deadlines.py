"""One list of deadlines for the boards, escalation and review; and one moment that minutes count from."""

from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from ems_field.delivery.models import Delivery
from ems_field.delivery.queueing import escalate_unanswered
from ems_field.missions import services
from ems_field.missions.models import Request
from ems_field.missions.presence import note_console_open
from ems_field.review.flags import missed_deadlines
from tests.support.boards import Board, let_pass
from tests.support.calls import TRAUMA, Crew, alerts


def missed(request_id):
    request = Request.objects.get(pk=request_id)
    return [name for name, due in missed_deadlines(request, request.history) if due < timezone.now()]


def test_review_does_not_flag_a_dispatcher_who_met_the_boards_clock(crew, second_medic, monkeypatch):
    request_id = crew.en_route()
    second_medic.act(request_id, "cancel")
    crew.dispatcher.act(request_id, "acknowledge")
    let_pass(monkeypatch, minutes=3)
    crew.commander.act(request_id, "settle", outcome="cancel")
    let_pass(monkeypatch, seconds=50)
    assert not any(clock["overdue"] for clock in crew.dispatcher.read(request_id)["clocks"])
    crew.dispatcher.act(request_id, "confirm_cancel")
    assert missed(request_id) == []


def test_a_clock_rests_while_a_cancellation_waits_on_the_board_as_in_review(outsiders, monkeypatch):
    crew = Crew(outsiders)
    request_id = crew.submitted()
    crew.dispatcher.act(request_id, "assign", eta_min=60)
    crew.commander.act(request_id, "cancel")
    let_pass(monkeypatch, minutes=16)
    assert crew.commander.act(request_id, "continue")["overdue"] == []
    assert missed(request_id) == ["Confirm the cancellation"]
    let_pass(monkeypatch, minutes=16)
    assert crew.medic.read(request_id)["overdue"] == ["Overdue: Lift-off (I.2)"]
    assert "Overdue: Lift-off (I.2)" in Board(outsiders.dispatcher).card(request_id)["alarm"]
    assert "Lift-off (I.2)" in missed(request_id)


def test_an_aircraft_past_its_eta_alarms_again_and_again_until_there_is_a_new_one(crew, monkeypatch):
    desk, request_id = Board(crew.cast.dispatcher), crew.en_route()

    def alarm():
        return desk.cards()[request_id]["alarm"]

    let_pass(monkeypatch, minutes=17)
    assert alarm() == ""
    let_pass(monkeypatch, minutes=2)
    assert alarm() == "Overdue: Aircraft's arrival"
    assert "aircraft_overdue" in alerts(crew.medic.read(request_id))
    crew.dispatcher.act(request_id, "acknowledge", seen=[])
    assert desk.client.get("/command/alarms/").json()["alarms"]
    desk.tap(request_id, "acknowledge")
    assert alarm() == ""
    let_pass(monkeypatch, minutes=6)
    assert alarm()
    desk.tap(request_id, "update_eta", eta_min=4)
    assert (alarm(), missed(request_id)) == ("", ["Aircraft's arrival"])


def test_dispatch_sees_a_launch_that_waits_too_long_for_a_commander(crew, monkeypatch):
    desk, request_id = Board(crew.cast.dispatcher), crew.medic.create()
    assert desk.cards() == {}
    let_pass(monkeypatch, seconds=31)
    assert desk.cards()[request_id]["alarm"] == "Overdue: Commander's answer"
    assert "Not yet approved by the commander. Do not launch." in desk.text()
    desk.tap(request_id, "acknowledge")
    assert crew.medic.read(request_id)["state"] == "awaiting_approval"


@pytest.mark.parametrize("later", [{"seconds": 61}, {"hours": -2}])
def test_a_change_that_nobody_passes_on_goes_to_the_radio_and_a_supervisor(crew, monkeypatch, later):
    crew.cast.staff.is_supervisor = True
    crew.cast.staff.save()
    request_id = crew.en_route()
    note_console_open(crew.cast.region)
    assert alerts(crew.medic.act(request_id, "amend", hazards=["Wires"])) == {"changes_unseen"}
    let_pass(monkeypatch, **later)
    assert "unanswered" in alerts(crew.medic.read(request_id))
    escalate_unanswered()
    assert Delivery.objects.get().body["title"] == "Unanswered helicopter change"


def test_dispatch_owes_the_crew_no_answer_to_its_own_entry(crew, monkeypatch):
    request_id = crew.en_route()
    assert crew.dispatcher.act(request_id, "amend", hazards=["Wires"])["unseen_changes"]
    let_pass(monkeypatch, seconds=61)
    assert "unanswered" not in alerts(crew.medic.read(request_id))
    assert "unanswered" in alerts(crew.medic.act(request_id, "amend", hazards=["Wires", "Fire"]))


def test_a_clock_set_back_does_not_hide_that_no_console_is_open(crew, monkeypatch):
    note_console_open(crew.cast.region)
    let_pass(monkeypatch, hours=-2)
    assert "no_console" in alerts(crew.medic.read(crew.submitted()))


def test_amending_one_time_restates_the_others_from_the_same_moment(crew, monkeypatch):
    request_id = crew.en_route(facts=TRAUMA | {"ground_eta_min": 20, "ready_min": 30})
    start = datetime.fromisoformat(crew.medic.read(request_id)["times_at"])
    let_pass(monkeypatch, minutes=10)
    told = crew.medic.act(request_id, "amend", facts={"ground_eta_min": 5})
    assert datetime.fromisoformat(told["times_at"]) == start + timedelta(minutes=10)
    assert [told["facts"][name] for name in ("ground_eta_min", "ready_min", "air_eta_min")] == [5, 20, 5]
    assert crew.medic.act(request_id, "amend", facts={"hr": 90})["times_at"] == told["times_at"]


def test_an_offset_that_postgresql_cannot_store_is_still_a_time(crew):
    odd = "2026-01-01T00:00:00+23:59"
    assert crew.medic.act(crew.submitted(created_at=odd), "amend", created_at=odd, times_at=odd, facts=TRAUMA)


def test_a_poll_is_answered_afresh_only_for_an_event_a_deadline_or_the_console(crew, monkeypatch):
    request_id, held = crew.submitted(), {}

    def is_news():
        answer = crew.medic.client.get(f"/api/v1/requests/{request_id}", headers=held)
        held["If-None-Match"] = answer["ETag"]
        return answer.status_code == 200

    assert [is_news(), is_news()] == [True, False]
    note_console_open(crew.cast.region)
    assert [is_news(), is_news()] == [True, False]
    crew.dispatcher.act(request_id, "assign")
    assert is_news()
    # The time for an undo runs out.
    let_pass(monkeypatch, minutes=6)
    assert is_news()
    let_pass(monkeypatch, minutes=8)
    assert not is_news()
    let_pass(monkeypatch, minutes=5)
    assert [is_news(), is_news()] == [True, False]
    let_pass(monkeypatch, hours=-2)
    assert is_news()


def test_a_flood_of_amendments_is_refused_but_never_a_wave_off_or_a_cancellation(crew, monkeypatch):
    monkeypatch.setattr(services, "MOST_EVENTS", 5)
    request_id = crew.en_route()
    assert [crew.medic.attempt(request_id, "amend").status_code for _ in range(3)] == [200, 200, 422]
    assert crew.medic.act(request_id, "amend", facts={"scene": "unsafe"})["lz_status"] == "unsafe"
    assert crew.medic.act(request_id, "cancel")["state"] == "cancel_requested"
