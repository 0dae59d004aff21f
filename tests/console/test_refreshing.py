"""A board is rebuilt when what it shows has changed, and not otherwise."""

import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from ems_field.console import live
from tests.support.boards import Board, let_pass
from tests.support.calls import Crew
from tests.support.positions import fit_transponder, sight

BOTH = pytest.mark.parametrize("role", ["dispatcher", "commander"])


class Polling:
    def __init__(self, person, chosen=""):
        self.board, self.chosen, self.shown = Board(person), chosen, ""
        assert self.poll()

    def poll(self):
        """The board, or nothing if it is unchanged."""
        asked = {"shown": self.shown, "chosen": self.chosen}
        answer = self.board.client.get(self.board.path, asked, headers={"HX-Request": "true"})
        assert answer.status_code in (200, 204)
        if answer.status_code == 200:
            self.shown = answer.context["shown"]
        return answer.text


@BOTH
def test_neither_time_nor_a_position_rebuilds_a_board_but_an_event_does(crew, role, monkeypatch):
    fit_transponder(crew)
    call = crew.en_route()
    Board(crew.cast.dispatcher).rows()
    screen = Polling(getattr(crew.cast, role))
    sight(crew)
    let_pass(monkeypatch, seconds=20)
    assert not screen.poll()
    crew.medic.act(call, "amend", hazards=["Wires"])
    assert "New hazard: Wires" in screen.poll()
    assert not screen.poll()


@BOTH
def test_choosing_another_request_or_an_unreadable_mark_brings_the_board(crew, role):
    crew.submitted()
    other = crew.submitted(incident_name="Ridge")
    screen = Polling(getattr(crew.cast, role))
    screen.chosen = other
    assert f'id="r-{other}"' in screen.poll()
    screen.shown, screen.chosen = "a_b_c_d", "no such request"
    assert "<article" in screen.poll()


def test_a_deadline_of_a_request_that_is_not_open_alarms_with_no_event(crew, monkeypatch):
    late = crew.en_route()
    closed = crew.submitted(incident_name="Ridge")
    for action in ("acknowledge", "no_aircraft"):
        crew.dispatcher.act(closed, action)
    screen = Polling(crew.cast.dispatcher, closed)
    assert not screen.board.rows()[late].alarm
    let_pass(monkeypatch, minutes=19)
    assert "data-sounds" in screen.poll()
    assert screen.board.rows()[late].status == ("Overdue", "danger")


def test_an_offer_stops_counting_from_a_position_once_it_is_stale(crew, monkeypatch):
    fit_transponder(crew)
    crew.dispatcher.act(crew.submitted(), "acknowledge")
    let_pass(monkeypatch, hours=1)
    sight(crew)
    screen = Polling(crew.cast.dispatcher)
    assert "in the air, 35 mi" in screen.board.text()
    let_pass(monkeypatch, seconds=62)
    assert "at Base 1" in screen.poll()


def test_the_fleet_follows_admin_and_a_twin_in_another_region(
    crew, outsiders, django_capture_on_commit_callbacks
):
    screen, theirs = Polling(crew.cast.dispatcher), Crew(outsiders)
    crew.cast.region.aircraft.filter(name="Demo 1").update(name="Air 9")
    assert "Air 9" in screen.poll()
    fit_transponder(crew, "Air 9")
    fit_transponder(theirs, "Demo 2")
    with django_capture_on_commit_callbacks(execute=True):
        theirs.en_route("Demo 2", incident_name="Their patient")
    shown = screen.poll()
    assert shown.count("Committed in another region") == 1
    assert "Their patient" not in shown
    drawn = screen.board.client.get("/tracking/picture").json()["aircraft"]
    assert {one["name"]: bool(one["reported"]) for one in drawn} == {"Air 9": False, "Demo 2": True}
    assert screen.board.offers(crew.submitted())["Air 9"].start.startswith("on another region's call")


def test_an_unlisted_aircraft_is_in_the_fleet_only_while_it_has_a_request_and_is_never_offered(crew):
    desk, call, waiting = Board(crew.cast.dispatcher), crew.submitted(), crew.submitted()

    def panel():
        return desk.open(waiting).text.split('id="fleet"')[1].split("</section>")[0]

    crew.dispatcher.act(call, "assign", aircraft="Coast Guard 65", unlisted=True)
    assert all(words in panel() for words in ("Coast Guard 65", "Not listed", f'href="?chosen={call}"'))
    assert {offer.aircraft.name for offer in desk.card(waiting)["offers"]} == {"Demo 1", "Demo 2"}
    crew.dispatcher.act(call, "abort")
    assert "Coast Guard 65" not in panel()


@BOTH
def test_a_change_to_one_request_reads_no_other(crew, role):
    first, changed, untouched = (crew.submitted(location={"description": f"Mile {n}"}) for n in range(3))
    screen = Polling(getattr(crew.cast, role), first)
    crew.medic.act(changed, "amend", nature="Fall")
    with CaptureQueriesContext(connection) as queries:
        assert screen.poll()
    asked = " ".join(query["sql"] for query in queries).replace("-", "")
    assert changed.replace("-", "") in asked
    assert untouched.replace("-", "") not in asked


@BOTH
@pytest.mark.parametrize("is_busy", [False, True])
def test_a_board_left_open_through_an_upgrade_asks_to_be_reloaded(crew, role, is_busy, monkeypatch):
    if is_busy:
        crew.submitted()
    board = Board(getattr(crew.cast, role))
    page = board.client.get(board.path)
    polled = re.search(r'id="live" hx-get="([^"]+)"', page.text)[1]

    def asks(url):
        return "Reload it now" in board.client.get(url, headers={"HX-Request": "true"}).text

    assert ("Reload it now" in page.text, asks(polled)) == (False, False)
    assert asks(board.path), "1.0.0's page names no build"
    monkeypatch.setattr(live, "build_digest", lambda: "newer")
    assert asks(f"{polled}&shown={page.context['shown']}")
