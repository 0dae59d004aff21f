"""A patient whose request was linked or asked again is counted once, by what finally happened."""

import csv
from uuid import UUID, uuid4

import pytest

from ems_field.missions.continuing import again_id
from ems_field.review.models import PatientOutcome, Summary
from ems_field.review.refreshing import refresh_summaries
from ems_field.review.same_patient import later_ids
from tests.support.calls import TRAUMA

CASES = "/admin/missions/request/"
NO_AIRCRAFT = "acknowledge no_aircraft"


def ask_again(crew, request_id, steps=""):
    crew.dispatcher.act(request_id, "ask_again")
    again = str(again_id(UUID(request_id)))
    for step in steps.split():
        crew.dispatcher.act(again, step)
    return again


def counted(kern, *request_ids):
    refresh_summaries(region=kern.region)
    summaries = (Summary.objects.get(pk=pk) for pk in request_ids)
    return [(one.transport, one.met_criteria, "not_flown" in one.flags) for one in summaries]


@pytest.mark.parametrize("first_try", ["assign lift_off abort=weather", "assign depart abort=mechanical"])
def test_a_patient_flown_at_the_second_try_is_flown_once_and_not_flagged(kern, crew, play, first_try):
    first = play(first_try)
    second = ask_again(crew, first, "assign depart complete")
    assert counted(kern, first, second) == [("", True, False), ("air", True, False)]


def test_a_patient_for_whom_no_try_finds_an_aircraft_met_the_criteria_and_went_by_ground(kern, crew, play):
    first = play(NO_AIRCRAFT)
    assert counted(kern, first) == [("ground", True, True)]
    second = ask_again(crew, first, NO_AIRCRAFT)
    third = ask_again(crew, second)
    crew.dispatcher.act(third, "link", request_id=play("acknowledge"), same_patient=False)
    refresh_summaries(region=kern.region)
    crew.dispatcher.act(third, "cancel")
    crew.dispatcher.act(third, "confirm_cancel")
    assert counted(kern, first, second, third) == [("", True, False)] * 2 + [("ground", True, True)]


def test_the_cases_name_each_other_and_the_last_takes_the_outcome(kern, crew, play, staff, run_import):
    first, duplicate = play("assign"), play("")
    crew.dispatcher.act(duplicate, "link", request_id=first)
    crew.dispatcher.act(first, "abort")
    last = ask_again(crew, first, "assign depart complete")
    middle = staff.get(f"{CASES}{first}/change/").text
    assert f'Continues</th><td><a href="{CASES}{duplicate}/' in middle
    assert f'Continued as</th><td><a href="{CASES}{last}/' in middle
    assert "Gravest result" not in middle
    assert "Gravest result" in staff.get(f"{CASES}{last}/change/").text
    assert staff.get(f"{CASES}{first}/pdf/").status_code == 200
    assert staff.post(f"{CASES}{first}/change/", {"note": "Read"}).status_code == 302

    outcomes = f"id,outcome\n{duplicate},died"
    assert f"request {last[:8]} took this patient over" in run_import(
        "outcomes", "kern", outcomes, "--preview"
    )
    run_import("outcomes", "kern", outcomes)
    assert str(PatientOutcome.objects.get().case_id) == last
    assert Summary.objects.get(pk=last).patient_outcome == "died"


def test_a_chain_that_loops_ends():
    one, other = uuid4(), uuid4()
    assert later_ids(one, {one: other, other: one}) == [other]


@pytest.mark.parametrize("export", ["csv", "by-ground"])
def test_criteria_that_could_not_be_judged_export_as_unknown(crew, play, staff, later, export):
    for facts in (TRAUMA, TRAUMA | {"ground_transport_min": 12}, {}):
        play("", facts=facts)
        crew.medic.send("put", f"ground-decisions/{uuid4()}", {"region": "kern", "facts": facts})
        later(1)
    text = staff.get(f"/admin/review/summary/?first=2026-03-10&last=2026-03-10&export={export}").getvalue()
    rows = csv.DictReader(text.decode("utf-8-sig").splitlines())
    assert [row["met_criteria"] for row in rows] == ["yes", "no", ""]
