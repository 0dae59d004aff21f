"""Launches, drop-outs, skipped steps and lone refusals that a reviewer must be able to find."""

from uuid import uuid4

import pytest

from tests.review.test_cases import CASES, flags_of, listed
from tests.support.calls import IN_PERSON, TRAUMA, Crew
from tests.support.cast import make_cast
from tests.support.refusals import SOUND_REFUSAL

MATRIX = {"origin": "matrix", "triage_level": "Stand-by criteria met"}


@pytest.mark.parametrize(
    ("fields", "upgrader", "is_flagged"),
    [(MATRIX, "dispatcher", True), (MATRIX, "commander", False), ({"origin": "radio"}, "dispatcher", False)],
)
def test_a_dispatcher_who_upgrades_a_matrix_stand_by_overrides_it(crew, fields, upgrader, is_flagged):
    request_id = crew.dispatcher.create(kind="standby", **fields)
    assert "override" not in flags_of(request_id)
    getattr(crew, upgrader).act(request_id, "upgrade")
    crew.dispatcher.act(request_id, "amend", origin="radio", triage_level=None)
    assert ("override" in flags_of(request_id)) is is_flagged


def test_a_cad_that_launches_against_the_matrix_overrides_it_without_saying_so(crew, client):
    level = {"triage_level": "Response criteria met"}
    for fields, is_flagged in (
        (level | {"zone": "Stand-by zone"}, True),
        (level | {"zone": "Response zone"}, False),
        (MATRIX, True),
    ):
        assert ("override" in flags_of(crew.dispatcher.create(**fields))) is is_flagged
    client.force_login(crew.cast.staff)
    assert ">Call triage<" in client.get(f"{CASES}{crew.dispatcher.create(**MATRIX)}/change/").text


@pytest.mark.parametrize(
    ("region", "minutes", "facts", "is_flagged"),
    [
        ("kern", 15, {}, True),
        ("kern", 16, {}, False),
        ("kern", 0, {}, False),
        ("kern", 25, {"findings": ["cpr_in_progress"]}, True),
        ("kern", 25, {"ground_transport_min": 12}, True),
        ("ssv", 5, {}, False),
        ("north-coast", 5, {}, False),
        ("eastern-shore", 5, {}, False),
    ],
)
def test_a_launch_before_arrival_is_flagged_where_a_rule_is_against_it(
    db, region, minutes, facts, is_flagged
):
    crew = Crew(make_cast(region))
    request_id = crew.submitted(minutes_from_scene=minutes, facts=TRAUMA | facts)
    crew.medic.act(request_id, "amend", minutes_from_scene=0, facts=TRAUMA)
    assert ("before_arrival" in flags_of(request_id)) is is_flagged


@pytest.mark.parametrize(("waited", "is_flagged"), [(3, True), (10, False)])
def test_an_upgrade_is_judged_by_where_the_crew_was_by_then(crew, staff, later, waited, is_flagged):
    request_id = crew.submitted(kind="standby", minutes_from_scene=10)
    later(waited)
    crew.medic.act(request_id, "upgrade", commander=IN_PERSON)
    assert ("before_arrival" in flags_of(request_id)) is is_flagged
    assert ("IV.B.1.a" in staff.get(f"{CASES}{request_id}/change/").text) is is_flagged


def test_each_aircraft_that_accepts_and_drops_out_owes_a_report(outsiders, later, client):
    crew = Crew(outsiders)
    request_id = crew.submitted()
    for action in ("acknowledge", "decline"):
        crew.dispatcher.act(request_id, action)
    assert "abort_report" not in flags_of(request_id)
    assert crew.staff.attempt(request_id, "report_abort").status_code == 409
    for aircraft in ("Demo 1", "Demo 2"):
        for action in ("assign", "decline"):
            crew.dispatcher.act(request_id, action, aircraft=aircraft)
    crew.dispatcher.act(request_id, "no_aircraft")
    client.force_login(outsiders.staff)
    assert client.get("/dispatch/aborts/").text.count("Record the report") == 1
    crew.staff.act(request_id, "report_abort", aircraft="Demo 2")
    assert {"abort_report", "missed_clock"} & set(flags_of(request_id)) == {"abort_report"}
    owed, filed = client.get("/dispatch/aborts/").context["aborts"]
    assert (owed.dropped_out.data["aircraft"], owed.filed, bool(filed.filed)) == ("Demo 1", None, True)
    later(48 * 60 + 1)
    crew.staff.act(request_id, "report_abort")
    assert {"abort_report", "missed_clock"} & set(flags_of(request_id)) == {"missed_clock"}


def test_a_drop_out_owes_nothing_where_no_report_is_wanted(play):
    assert "abort_report" not in flags_of(play("assign decline"))


def test_skipped_steps_are_found_from_the_queue(staff, play):
    skipped = play("assign lift_off land depart complete")
    play("assign lift_off update_eta land depart complete")
    assert listed(staff, "skipped=eta_at_lift_off") == [skipped]
    assert skipped in listed(staff, "skipped=*")


def test_a_refusal_with_no_request_is_reviewed_and_signed_off(crew, staff, outsiders):
    refusal, waiting = uuid4(), "/admin/refusals/refusal/?review=flagged"
    crew.medic.send("put", f"refusals/{refusal}", {**SOUND_REFUSAL, "witness_name": None})
    page = f"/admin/refusals/refusal/{refusal}/change/"

    def count(queue):
        return staff.get(f"/admin/refusals/refusal/?review={queue}").context["cl"].result_count

    assert waiting in staff.get("/admin/").text
    staff.post(page, {"assignee": crew.cast.staff.pk, "note": "Asked the crew"})
    assert (count("flagged"), count("mine"), count("done")) == (1, 1, 0)
    assert "Choose an outcome" in staff.post(page, {"signs_off": "on"}).text
    staff.post(page, {"signs_off": "on", "outcome": "education"})
    assert (count("flagged"), count("mine"), count("done")) == (0, 0, 1)
    assert waiting not in staff.get("/admin/").text
    assert "Asked the crew" in staff.get(page).text
    staff.post(page, {"outcome": "education"})
    assert count("flagged") == 1
    staff.force_login(outsiders.staff)
    assert staff.post(page, {"signs_off": "on", "outcome": "education"}).status_code == 404
