"""What a dispatcher records goes to the aircraft, the patient and the moment that they meant."""

import re
from datetime import timedelta
from uuid import uuid4

import pytest
from django.utils import timezone

from tests.support.boards import Board, let_pass
from tests.support.calls import IN_PERSON


def keyed(desk, call):
    """The aircraft that each letter key works."""
    ranked = desk.open(call).text.partition('id="ranked"')[2].partition("</section>")[0]
    offers = re.findall(r'aria-label="([^"]+)" id="offer-(.*?)(?=class="offer|$)', ranked, re.DOTALL)
    return {key: name for name, html in offers for key in re.findall(r'data-key="(\w)"', html)}


@pytest.mark.parametrize("answer", [("assign", {"eta_min": 20}), ("decline", {"reason": "busy"})])
def test_an_unlisted_aircraft_that_stood_by_is_the_first_asked_to_launch(crew, answer):
    desk, call = Board(crew.cast.dispatcher), crew.medic.create(kind="standby")
    crew.dispatcher.act(call, "assign", aircraft="CHP H-40", unlisted=True)
    crew.medic.act(call, "upgrade", commander=IN_PERSON)
    name, offer = next(iter(desk.offers(call).items()))
    assert (name, offer.cautions) == ("CHP H-40", ["Stood by for this request", "Not listed"])
    assert re.search("CHP H-40.*Launch asked for", desk.open(call).text.partition('id="fleet"')[2], re.DOTALL)
    assert name not in desk.offers(crew.submitted(location={"description": "Another canyon"}))
    desk.tap(call, "contact", aircraft=name)
    action, fields = answer
    desk.tap(call, action, aircraft=name, **fields)
    assert crew.medic.read(call)["aircraft"] == (name if action == "assign" else None)
    assert name not in desk.offers(call)


def test_the_keys_work_the_aircraft_that_was_called(crew):
    desk, call = Board(crew.cast.dispatcher), crew.submitted()
    desk.tap(call, "acknowledge")
    first, second = desk.offers(call)
    assert keyed(desk, call) == dict.fromkeys("ode", first)
    desk.tap(call, "contact", aircraft=second)
    assert keyed(desk, call) == dict.fromkeys("ode", second)
    other = crew.en_route(second, location={"description": "Another canyon"})
    assert keyed(desk, call) == {"o": first}
    crew.dispatcher.act(other, "abort", reason="other")
    desk.tap(call, "decline", aircraft=second, reason="busy")
    assert keyed(desk, call) == dict.fromkeys("ode", first)


@pytest.mark.parametrize("typed", ["demo2", "Demo-2", "DEMO  2"])
def test_a_listed_name_spelt_another_way_is_not_another_aircraft(crew, typed):
    call = crew.submitted(preferred_aircraft=typed)
    assert "Asked for by the crew" in Board(crew.cast.dispatcher).offers(call)["Demo 2"].cautions
    refused = crew.dispatcher.attempt(call, "assign", aircraft=typed, unlisted=True)
    assert (refused.status_code, "looks like Demo 2" in refused.json()["detail"]) == (422, True)


def test_completing_from_the_scene_says_that_nobody_was_flown(crew):
    desk, call = Board(crew.cast.dispatcher), crew.en_route()
    crew.dispatcher.act(call, "land")
    assert "Complete: no patient flown" in desk.text()
    crew.dispatcher.act(call, "depart")
    assert desk.card(call)["flight_steps"] == [("complete", "Complete: at the hospital")]


def test_the_amendment_form_says_which_request_of_an_incident_it_is_for(crew):
    desk, crash = Board(crew.cast.dispatcher), {"incident_id": str(uuid4()), "incident_name": "Grapevine"}
    first = crew.submitted(**crash)
    assert "· request" not in desk.text(f"{first}/amend/")
    for number, call in enumerate((first, crew.submitted(**crash)), 1):
        assert f"Amend: Grapevine · request {number}" in desk.text(f"{call}/amend/")


@pytest.mark.parametrize(("minutes_ago", "is_told"), [(20, True), (100, False)])
def test_a_flight_ended_when_it_did_and_not_when_that_was_typed(crew, monkeypatch, minutes_ago, is_told):
    flown = crew.en_route()
    crew.dispatcher.act(flown, "depart")
    let_pass(monkeypatch, hours=2)
    ended_at = timezone.now() - timedelta(minutes=minutes_ago)
    crew.dispatcher.act(flown, "complete", happened_at=ended_at.isoformat())
    lately = Board(crew.cast.dispatcher).open(flown).context["lately"]
    assert lately.ended_at == ({"Demo 1": ended_at} if is_told else {})
