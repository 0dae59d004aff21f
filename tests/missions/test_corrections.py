"""Dispatch takes back a mis-click, corrects an aircraft, and says when a step really happened."""

from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from ems_field.delivery.models import Delivery
from ems_field.missions.selectors import region_revision
from ems_field.review.models import Summary
from ems_field.review.refreshing import refresh_summaries
from tests.support.boards import Board, let_pass
from tests.support.calls import Crew, alerts, words

RESTORED = ("state", "progress", "aircraft", "eta_at", "declines", "briefing", "verdicts", "cancellation")


def undo(crew, request_id):
    return crew.dispatcher.attempt(
        request_id, "undo", event_id=crew.dispatcher.read(request_id)["undo"]["event_id"]
    )


def summary(crew, request_id):
    refresh_summaries(region=crew.cast.region)
    return Summary.objects.get(pk=request_id)


def offers(crew, request_id):
    listed = crew.dispatcher.client.get(f"/api/v1/requests/{request_id}/options").json()["aircraft"]
    return {one["name"]: one["cautions"] for one in listed}


@pytest.mark.parametrize(
    "steps",
    [
        "acknowledge",
        "acknowledge decline",
        "acknowledge no_aircraft",
        "assign",
        "assign decline",
        "assign reassign",
        "assign lift_off update_eta",
        "assign land depart",
        "assign depart complete",
        "assign cancel lift_off",
        "assign lift_off cancel confirm_cancel",
    ],
)
def test_an_undo_puts_everything_back_and_tells_the_crew(crew, steps):
    request_id = crew.submitted()
    for step in steps.split():
        before = crew.medic.read(request_id)
        crew.dispatcher.act(request_id, step, **({"reason": "weather"} if step == "decline" else {}))
    after = undo(crew, request_id).json()
    assert {name: after[name] for name in RESTORED} == {name: before[name] for name in RESTORED}
    assert "undone" in alerts(after)
    assert [event["is_undone"] for event in after["events"][-2:]] == [True, False]


def test_a_wrong_departure_taken_back_lets_the_medic_wave_off_and_leaves_no_mark_on_the_figures(crew):
    request_id = crew.en_route()
    crew.cast.region.webhooks.create(url="https://cad.example.org/hook")
    crew.dispatcher.act(request_id, "depart")
    assert crew.medic.attempt(request_id, "cancel", reason="scene_unsafe").status_code == 409
    undo(crew, request_id)
    body = Delivery.objects.latest("pk").body
    assert (body["type"], body["data"]["state"]) == ("request.undo", "en_route")
    assert "“Left the scene” was a mistake. Now: en route" in body["data"]["undone"]
    crew.medic.act(request_id, "cancel", reason="scene_unsafe")
    crew.dispatcher.act(request_id, "confirm_cancel")
    assert "not_flown" in summary(crew, request_id).flags


def test_an_undo_keeps_a_cancellation_made_since(crew):
    request_id = crew.en_route()
    crew.medic.act(request_id, "cancel")
    told = undo(crew, request_id).json()
    assert (told["state"], told["progress"]) == ("cancel_requested", "assigned")


def test_an_acknowledgement_made_by_mistake_alarms_again(crew):
    request_id = crew.en_route()
    crew.medic.act(request_id, "message")
    event_id = crew.dispatcher.act(request_id, "acknowledge")["events"][-1]["id"]
    told = crew.dispatcher.act(request_id, "undo", event_id=event_id)
    assert (told["state"], bool(told["unseen_changes"]), told["messages"][0]["seen_by"]) == (
        "en_route",
        True,
        [],
    )


def test_what_cannot_be_taken_back(crew, monkeypatch):
    first = crew.en_route()
    assign = crew.medic.read(first)["events"][1]["id"]
    assert crew.dispatcher.attempt(first, "undo", event_id=assign).status_code == 409
    crew.dispatcher.act(first, "depart")
    crew.dispatcher.act(first, "complete")
    second = crew.en_route()
    assert undo(crew, first).json()["detail"] == "Demo 1 is assigned to another request."
    assert crew.dispatcher.act(second, "abort")["undo"] is None
    let_pass(monkeypatch, minutes=5)
    assert crew.dispatcher.read(first)["undo"] is None


def test_an_upgrade_on_the_board_is_taken_back_in_one_step(crew):
    request_id, board = crew.medic.create(kind="standby"), Board(crew.cast.dispatcher)
    before = crew.dispatcher.act(request_id, "assign")
    crew.cast.region.webhooks.create(url="https://cad.example.org/hook")
    board.tap(request_id, "upgrade")
    assert board.card(request_id)["undo"]["words"] == "Launch asked for"
    after = undo(crew, request_id).json()
    for name in (*RESTORED, "kind", "commander", "script", "steps"):
        assert after[name] == before[name], name
    assert [event["is_undone"] for event in after["events"][-3:]] == [True, True, False]
    told = Delivery.objects.latest("pk").body["data"]
    assert (told["kind"], told["state"]) == ("standby", "standing_by")
    assert told["undone"].endswith("Now: a stand-by only, aircraft standing by. Do not launch.")
    assert crew.commander.act(request_id, "upgrade")["undone"] is None


def test_an_approval_heard_by_mistake_goes_back_to_the_commander_and_a_cad_hears_how_it_ends(crew):
    request_id = crew.medic.create()
    crew.cast.region.webhooks.create(url="https://cad.example.org/hook")
    Board(crew.cast.dispatcher).tap(request_id, "send_now", commander_how="radio")
    told = undo(crew, request_id).json()
    assert (told["state"], told["commander"]) == ("awaiting_approval", None)
    assert "Now: awaiting IC approval. Do not launch" in told["undone"]
    assert Board(crew.cast.commander).card(request_id)["alarm"] == "Needs your decision"
    crew.commander.act(request_id, "deny")
    topics = Delivery.objects.order_by("pk").values_list("topic", flat=True)
    assert list(topics)[-2:] == ["request.undo", "request.denied"]
    assert "unapproved" not in summary(crew, request_id).flags


def test_dispatch_cannot_take_back_a_crews_launch_or_one_that_a_crew_has_answered(crew):
    assert crew.medic.act(crew.medic.create(), "send_now")["undo"] is None
    assert crew.commander.act(crew.medic.create(kind="standby"), "upgrade")["undo"] is None
    request_id = crew.medic.create()
    assert crew.dispatcher.act(request_id, "send_now")["undo"]
    assert crew.medic.act(request_id, "cancel")["undo"] is None


ELSEWHERE = {"location": {"latitude": 35.6, "longitude": -118.48}, "hazards": ["Wires"]}


@pytest.mark.parametrize("same_patient", [True, False])
def test_a_wrong_link_taken_back_parts_the_calls_and_leaves_only_the_dangers(crew, same_patient):
    first = crew.dispatcher.create(facts={"findings": ["vehicle_entrapment"]}, nature="Crash")
    crew.dispatcher.act(first, "assign")
    zone = {"length_ft": 120, "checklist": {"no_obstacles": False}}
    own = crew.submitted(patient_weight_kg=140, landing_zone=zone, **ELSEWHERE)
    theirs, ours = crew.medic.read(first), crew.medic.read(own)
    crew.dispatcher.act(own, "link", request_id=first, same_patient=same_patient)
    crew.dispatcher.act(first, "acknowledge")

    told = undo(crew, own).json()
    for name in (*RESTORED, "incident_id", "location", "facts", "continued_as"):
        assert told[name] == ours[name], name
    step = "Linked to an earlier call" if same_patient else "Linked to an earlier call, as another patient"
    assert f"“{step}” was a mistake. Now: a separate call" in told["undone"]
    other = crew.medic.read(first)
    assert (other["location"], other["facts"]) == (theirs["location"], theirs["facts"])
    assert ("patient_weight_kg" in other, other["other_requests"]) == (False, [])
    assert (other["hazards"], other["landing_zone"]["checklist"]) == (["Wires"], {"no_obstacles": False})
    assert "length_ft" not in other["landing_zone"]
    assert any(notice.startswith("Scene moved 1.1 mi") for notice in other["unseen_changes"])
    assert any("linked here by mistake" in notice for notice in other["unseen_changes"])


def test_what_was_amended_while_linked_stays_and_is_put_in_doubt(crew):
    first, own = crew.dispatcher.create(facts={}), crew.submitted(patient_weight_kg=140, nature="Fall")
    crew.dispatcher.act(own, "link", request_id=first)
    crew.medic.act(first, "amend", nature=None, patient_weight_kg=90, facts={"scene": "unsafe"})
    told, other = undo(crew, own).json(), crew.medic.read(first)
    assert (told["lz_status"], other["lz_status"], other["patient_weight_kg"]) == ("unsafe", "unsafe", 90)
    for one in (told, other):
        assert any("amended while two calls were linked" in notice for notice in one["unseen_changes"])
    assert any("Medic 12 acted on this call" in notice for notice in other["unseen_changes"])


def test_the_call_that_took_a_link_offers_its_undo_and_later_the_remedy(crew, monkeypatch):
    first, own, board = crew.en_route(), crew.submitted(), Board(crew.cast.dispatcher)
    board.tap(own, "link", request_id=first, same_patient="true")
    assert "Another patient: undo the link" in board.open(first).text
    assert str(board.card(first)["undo"]["request_id"]) == own
    let_pass(monkeypatch, minutes=5)
    page = board.open(first).text
    assert ("undo the link" in page, "start a request for them" in page) == (False, True)


def test_a_corrected_aircraft_frees_the_wrong_one_and_blames_no_operator(crew):
    request_id = crew.en_route()
    told = crew.dispatcher.act(request_id, "reassign")
    assert (told["state"], told["aircraft"], told["eta_min"], told["declines"]) == (
        "en_route",
        "Demo 2",
        20,
        [],
    )
    assert "Demo 2, ETA 20 min; in place of Demo 1" in told["undone"]
    assert (summary(crew, request_id).turndowns, summary(crew, request_id).operator) == (None, "Operator 2")
    crew.en_route("Demo 1")
    assert crew.dispatcher.attempt(request_id, "reassign", aircraft="Demo 1").status_code == 409


def test_the_timeline_gives_only_an_eta_that_took_effect(crew):
    request_id = crew.en_route()
    for action in ("update_eta", "depart", "reassign"):
        told = crew.dispatcher.act(request_id, action, eta_min=9)
    assert [event["text"] for event in told["events"][-3:]] == [
        "ETA changed: ETA 9 min",
        "Left the scene",
        "Aircraft corrected: Demo 2; in place of Demo 1",
    ]


def test_a_step_heard_late_counts_from_when_it_happened(outsiders, monkeypatch):
    crew = Crew(outsiders)
    request_id = crew.submitted()
    crew.dispatcher.act(request_id, "assign", eta_min=40)
    let_pass(monkeypatch, minutes=17)

    def lift_off(minutes_ago):
        at = timezone.now() - timedelta(minutes=minutes_ago)
        return crew.dispatcher.attempt(request_id, "lift_off", happened_at=at.isoformat(), eta_min=10), at

    assert [lift_off(minutes)[0].status_code for minutes in (-2, 18)] == [422, 422]
    answer, at = lift_off(4)
    assert abs(datetime.fromisoformat(answer.json()["eta_at"]) - at - timedelta(minutes=10)) < timedelta(
        seconds=1
    )
    case = summary(crew, request_id)
    assert (round(case.lift_off_min), case.flags) == (13, "")


def test_an_unlisted_aircraft_is_assigned_by_name_and_joins_no_list(crew):
    request_id, name = crew.submitted(), "Coast Guard 6540"
    assert crew.dispatcher.attempt(request_id, "assign", aircraft=name).status_code == 422
    assert crew.dispatcher.act(request_id, "assign", aircraft=name, unlisted=True)["aircraft"] == name
    second = crew.submitted()
    assert name in words(crew.medic.read(second))["other_aircraft"]
    assert list(offers(crew, second)) == ["Demo 1", "Demo 2"]
    assert crew.dispatcher.attempt(second, "assign", aircraft=name, unlisted=True).status_code == 409
    crew.cast.region.aircraft.create(name=name)
    assert name in offers(crew, second)


def test_an_aircraft_in_two_regions_is_committed_in_both(crew, outsiders, django_capture_on_commit_callbacks):
    theirs = Crew(outsiders)
    shared = outsiders.aircraft[0].base
    shared.latitude, shared.longitude = (
        crew.cast.aircraft[0].base.latitude,
        crew.cast.aircraft[0].base.longitude,
    )
    shared.save()
    waiting = theirs.submitted()
    shown = region_revision(outsiders.region)
    with django_capture_on_commit_callbacks(execute=True):
        crew.en_route("Demo 1")
        crew.en_route("Demo 2")
    assert region_revision(outsiders.region) > shown
    assert list(offers(theirs, waiting).items()) == [
        ("Demo 2", []),
        ("Demo 1", ["Committed in another region"]),
    ]
    assert [
        one["is_assigned"] for one in theirs.dispatcher.client.get("/api/v1/aircraft").json()["aircraft"]
    ] == [True, False]
    assert "other_aircraft" not in words(theirs.medic.read(waiting))


def test_districts_and_boundaries_order_the_aircraft_and_the_crews_choice_stands(crew):
    def square(west):
        return {
            "type": "Polygon",
            "coordinates": [[[west, 35], [west + 1, 35], [west + 1, 36], [west, 36], [west, 35]]],
        }

    fleet = crew.cast.region.aircraft
    fleet.filter(name="Demo 2").update(district=square(-119))
    assert list(offers(crew, crew.submitted())) == ["Demo 2", "Demo 1"]
    asked = offers(crew, crew.submitted(preferred_aircraft="Demo 1"))
    assert next(iter(asked.values()))[1] == "This is Demo 2's district: tell the crew. Their choice stands"
    fleet.update(district=None)
    fleet.filter(name="Demo 1").update(boundary=square(-121))
    assert list(offers(crew, crew.submitted()).items()) == [
        ("Demo 2", []),
        ("Demo 1", ["Outside its boundary"]),
    ]
