from uuid import uuid4

from django.urls import reverse

from tests.support.boards import Board
from tests.support.calls import Crew, alerts


def test_the_landing_zone_form_leaves_what_the_medic_changed_meanwhile(kern):
    crew, command = Crew(kern), Board(kern.commander)
    first, second = (item.id for item in kern.region.policy.landing_zone.checklist[2:4])
    call = crew.submitted(landing_zone={"contact": "Engine 4", "width_ft": 120, "checklist": {first: True}})
    form = command.client.get(f"/command/{call}/landing-zone/").context["form"]
    typed = {field.name: field.value() for field in form if field.value() is not None}
    crew.medic.act(call, "amend", landing_zone={"contact": "Engine 9", "checklist": {first: False}})
    edits = {
        "position": "35.61, -118.52",
        "same_site": "on",
        "new_hazard": "Wires",
        f"check_{second}": "True",
    }
    assert command.client.post(f"/command/{call}/landing-zone/", typed | edits).status_code == 302
    stored = crew.medic.read(call)
    assert stored["landing_zone"]["contact"] == "Engine 9"
    assert stored["landing_zone"]["checklist"] == {first: False, second: True}
    notices = [notice.partition(":")[0] for notice in stored["unseen_changes"]]
    assert notices == ["Landing", "Landing zone moved 1.3 mi", "New hazard", "LZ checks failed"]


def test_a_page_opened_before_a_move_does_not_call_the_new_site_ready(kern):
    crew, command = Crew(kern), Board(kern.commander)
    call = crew.submitted(landing_zone={"latitude": 35.6, "longitude": -118.5})
    path = f"/command/{call}/landing-zone/"

    def opened():
        form = command.client.get(path).context["form"]
        return {field.name: field.value() for field in form if field.value() is not None}

    stale = opened()
    crew.medic.act(call, "amend", landing_zone={"latitude": 35.7, "longitude": -118.5})
    answers = stale | {"ready": "True", "new_hazard": "Wires", "scene": "rendezvous"}
    for _ in range(2):
        held = command.client.post(path, answers)
        assert "your answers about the site are held back" in held.text
    told = crew.medic.read(call)
    assert (told["lz_status"], told["landing_zone"]["hazards"]) == ("being_set_up", [{"kind": "Wires"}])
    assert "answers about an earlier landing site were not applied" in told["events"][-1]["text"]
    assert "checks_held_back" in alerts(told)
    [(new_site, _)] = held.context["form"].fields["new_site"].choices
    assert "It has moved again" in command.client.post(path, answers | {"new_site": "35.8, -118.5"}).text
    assert command.client.post(path, answers | {"new_site": new_site}).status_code == 302
    told = crew.medic.read(call)
    assert (told["lz_status"], "checks_held_back" in alerts(told)) == ("ready", False)


def test_a_rendezvous_given_up_for_the_scene_is_not_told_as_the_last_known(kern):
    crew, command = Crew(kern), Board(kern.commander)
    zone = {"latitude": 35.7, "longitude": -118.5, "contact": "Engine 4"}
    call = crew.submitted(facts={"scene": "rendezvous"}, landing_zone=zone)
    form = command.client.get(f"/command/{call}/landing-zone/").context["form"]
    typed = {field.name: field.value() for field in form if field.value() is not None}
    command.client.post(f"/command/{call}/landing-zone/", typed | {"position": "", "scene": "safe"})
    assert crew.medic.read(call)["landing_zone"] == {"contact": "Engine 4"}


def test_the_commander_is_told_when_the_ambulance_becomes_better(kern):
    crew, command = Crew(kern), Board(kern.commander)
    call = crew.submitted()
    crew.dispatcher.act(call, "assign")
    assert "ambulance may now be the better" not in command.text()
    crew.dispatcher.act(call, "update_eta", eta_min=55)
    assert "ambulance may now be the better" in command.text()


def test_a_moved_landing_zone_alarms_the_commander_until_seen(kern):
    crew, command = Crew(kern), Board(kern.commander)
    call = crew.medic.create()
    command.tap(call, "approve")
    assert not command.cards()[call]["alarm"]
    crew.medic.act(call, "amend", landing_zone={"latitude": 35.7, "longitude": -118.5})
    card = command.cards()[call]
    assert card["alarm"]
    command.client.post(f"/command/{call}/heard/{card['last_news']}/")
    assert not command.cards()[call]["alarm"]


def test_a_cancellation_that_dispatch_confirmed_at_once_still_alarms_the_commander_until_seen(kern):
    crew, command = Crew(kern), Board(kern.commander)
    call = crew.medic.create()
    command.tap(call, "approve")
    crew.medic.act(call, "cancel")
    crew.dispatcher.act(call, "confirm_cancel")
    card = command.cards()[call]
    assert card["alarm"] == "Cancellation confirmed"
    assert card["news"][1].lines == ["Cancellation asked for: ground more appropriate"]
    command.client.post(f"/command/{call}/heard/{card['last_news']}/")
    assert command.cards() == {}


def test_acting_on_a_card_silences_only_the_news_that_was_on_it(kern):
    crew, command = Crew(kern), Board(kern.commander)
    call = crew.submitted()
    card = command.cards()[call]
    crew.medic.act(call, "amend", hazards=["Wires"])
    command.press(card, "take_command")
    [news] = command.cards()[call]["news"]
    assert (news.by, news.lines) == ("Medic 12", ["New hazard: Wires"])


def test_the_commander_is_told_of_unconfirmed_times_and_of_advice_to_a_crew_still_driving(crew):
    board = Board(crew.cast.commander)
    crew.medic.create()
    assert "are estimates" not in board.text()
    assert "from the scene" not in board.text()
    crew.medic.create(estimated=["air_eta_min"], minutes_from_scene=10)
    for words in ("are estimates", "The crew was 10 min from the scene", "IV.B.1.a"):
        assert words in board.text()


def test_a_doubtful_position_is_offered_with_its_distance_from_a_known_site(crew):
    board, request_id = Board(crew.cast.commander), crew.submitted()
    form = {"id": str(uuid4()), "position": "35.6, 118.3"}
    offered = board.client.post(reverse("command:landing_zone", args=[request_id]), form)
    assert "41 mi E of Trauma Center" in offered.text
