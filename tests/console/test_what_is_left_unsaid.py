"""A board does not drop the objection, the limit or the later change that would alter what it says."""

from ems_field.delivery.push_words import push_body
from ems_field.missions.models import Request
from ems_field.missions.wording import ASK_ANOTHER
from tests.support.boards import Board
from tests.support.calls import TRAUMA, Crew
from tests.support.cast import make_cast


def test_an_abort_settles_no_dispute_and_later_wishes_show_in_the_list(crew):
    call, desk = crew.en_route(), Board(crew.cast.dispatcher)
    crew.medic.act(call, "cancel", reason="no_patient")
    crew.dispatcher.act(call, "dispute", note="Engine 5 has a patient")
    crew.dispatcher.act(call, "abort")

    def shown():
        page = desk.open(call)
        return page.context["queue"].rows[0].status[0], page.context["cards"][0]["last_wish"].words

    row, words = shown()
    assert row == "Crews disagreed"
    assert "asked to cancel: no patient" in words
    assert "Engine 5 has a patient" in words
    assert "Crews disagreed" in push_body(Request.objects.get())
    [noted] = (one["text"] for one in crew.medic.read(call)["alerts"] if one["code"] == "cancel_noted")
    assert "Crews disagreed" in noted
    assert "none is wanted" not in noted
    crew.medic.act(call, "continue", follows_patient=True)
    assert shown() == ("Wanted again", f"{crew.cast.medic} has withdrawn the cancellation.")
    crew.medic.act(call, "cancel", reason="other", follows_patient=True)
    assert shown() == ("Asked to cancel", f"{crew.cast.medic} has since asked to cancel: other.")


def test_dispatch_is_not_told_to_find_an_aircraft_until_the_scene_asks_for_another(db):
    crew = Crew(make_cast("eastern-shore"))
    call = crew.submitted(region="eastern-shore")
    desk, command = Board(crew.cast.dispatcher), Board(crew.cast.commander)
    crew.dispatcher.act(call, "acknowledge")
    crew.dispatcher.act(call, "decline", reason="busy")
    assert desk.rows()[call].status[0] == "Crew must ask again"
    assert command.card(call)["phrases"][0] == ASK_ANOTHER
    crew.commander.act(call, "message", note=ASK_ANOTHER)
    crew.dispatcher.act(call, "acknowledge")
    assert desk.rows()[call].status[0] == "Find an aircraft"


def test_advice_to_drive_says_that_it_counts_no_extrication(crew):
    call, desk = crew.en_route(), Board(crew.cast.dispatcher)
    crew.dispatcher.act(call, "update_eta", eta_min=90)

    def doubts():
        card = desk.card(call)
        [alert] = (one["text"] for one in card["alerts"] if one["code"] == "ground_is_better")
        return ["extrication" in alert, "extrication" in card["verdict_caveat"], card["may_be_trapped"]]

    assert all(doubts())
    crew.medic.act(call, "amend", facts={"ready_min": 0})
    assert not any(doubts())


def test_a_verdict_against_landing_is_not_one_against_a_rescue(crew):
    call = crew.submitted(facts=TRAUMA | {"scene": "unsafe"}, equipment=["Hoist"])
    page = Board(crew.cast.dispatcher).open(call).text
    assert "does not judge the rescue" in page
    assert "whether its aircraft can do it" in page


def test_a_commanders_own_move_of_the_lz_leads_the_news_of_the_one_it_replaced(crew):
    call = crew.en_route()
    crew.medic.act(call, "amend", landing_zone={"latitude": 35.1, "longitude": -118.1})
    crew.commander.act(call, "amend", landing_zone={"latitude": 35.2, "longitude": -118.1})
    newest = Board(crew.cast.commander).card(call)["news"][0]
    assert any(line.startswith("Landing zone moved") for line in newest.lines)
