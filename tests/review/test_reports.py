import csv
from datetime import date, datetime
from io import BytesIO
from uuid import uuid4

import pytest
from openpyxl import load_workbook

from ems_field.refusals.models import Access
from ems_field.review.exports import export_rows
from ems_field.review.reports import Period, flight_report
from tests.support.refusals import SOUND_REFUSAL

REPORT = "/admin/review/summary/?first=2026-03-10&last=2026-03-10"
DAY = date(2026, 3, 10)


@pytest.fixture
def day_of_calls(crew, later):
    """Three flights, a weather decline that ends in a refusal, a drill, and a call after local midnight."""
    for to_assign, to_land in [(2, 14), (4, 20), (9, 17)]:
        request_id = crew.submitted()
        for minutes, action in [
            (0, "acknowledge"),
            (to_assign, "assign"),
            (to_land, "land"),
            (10, "depart"),
            (20, "complete"),
        ]:
            later(minutes)
            crew.dispatcher.act(request_id, action)
    request_id = crew.submitted()
    crew.dispatcher.act(request_id, "acknowledge")
    crew.dispatcher.act(request_id, "decline", aircraft="Demo 2", reason="weather")
    refusal = {**SOUND_REFUSAL, "refused": "transport", "patient_name": "=Pat", "request_id": request_id}
    crew.medic.send("put", f"refusals/{uuid4()}", refusal)
    crew.medic.act(request_id, "cancel", reason="patient_refused")
    crew.dispatcher.act(request_id, "confirm_cancel")
    crew.submitted(drill=True)
    later(11 * 60 - 156)
    crew.submitted()


def test_the_figures_match_those_worked_out_by_arithmetic(kern, day_of_calls):
    report = flight_report(Period(kern.region, DAY, DAY))
    assert report["charts"]["Outcomes"] == [("Completed", 3), ("Cancelled", 1)]
    assert report["charts"]["Cancellations by phase"] == [("Before lift-off", 1)]
    assert report["charts"]["Declines and aborts"] == [("Decline: weather", 1)]
    assert report["charts"]["Refusals"] == [("All transport", 1)]
    named = report["intervals"][2]
    assert [named[figure] for figure in ("count", "median", "p90", "clock", "within")] == [3, 4, 9, 5, 2]
    # Ground 82, less the 7-minute off-load, less flights of 46, 54 and 56 minutes: 29, 21 and 19.
    assert [(row["predicted"], row["actual"]) for row in report["predictions"]] == [(15, 17), (30, 21)]


def test_a_program_is_given_current_rows_with_times_as_text(kern, day_of_calls):
    rows = list(export_rows(Period(kern.region, DAY, DAY), with_identifiers=False))
    assert [row[1][:11] for row in rows] == [f"{DAY}T"] * 4


def test_an_operators_report_has_its_own_flights_and_declines(kern, day_of_calls):
    first, second = (flight_report(Period(kern.region, DAY, DAY, operator=f"Operator {n}")) for n in (1, 2))
    assert (first["total"], first["charts"]["Declines and aborts"]) == (3, [])
    assert (second["total"], second["charts"]["Declines and aborts"]) == (0, [("Decline: weather", 1)])


def test_an_export_has_nemsis_codes_and_no_names_and_is_logged(staff, day_of_calls):
    text = staff.get(f"{REPORT}&export=csv").getvalue().decode("utf-8-sig")
    flown, *_, refused = csv.DictReader(text.splitlines())
    assert (flown["eTimes.03"], flown["eScene.11"]) == ("2026-03-10T13:02:00-07:00", "35.600000,-118.500000")
    assert (flown["eDisposition.16"], refused["eDisposition.27"], refused["eDisposition.30"]) == (
        "4216003",
        "4227005",
        "4230013",
    )
    assert (flown["eDisposition.27"], flown["eDisposition.30"]) == ("4227001", "4230001")
    assert (flown["aircraft"], refused["refused"]) == ("Demo 1", "transport")
    assert "Pat" not in text
    assert Access.objects.get().what.startswith("Exported")


def test_names_need_permission_and_stay_text(kern, staff, day_of_calls):
    assert staff.get(f"{REPORT}&export=xlsx&identifiers=on").status_code == 403
    kern.staff.may_export_identifiers = True
    kern.staff.save()
    header, first, *_, last = load_workbook(
        BytesIO(staff.get(f"{REPORT}&export=xlsx&identifiers=on").getvalue())
    ).active
    assert (last[-1].value, last[-1].data_type) == ("=Pat", "s")
    assert first[[cell.value for cell in header].index("assign_min")].value == 2
    assigned = first[[cell.value for cell in header].index("eTimes.03")]
    assert (assigned.value, assigned.is_date) == (datetime.fromisoformat("2026-03-10 13:02"), True)


def test_an_unlisted_aircraft_is_counted_and_can_be_chosen_as_an_operator(kern, staff, crew, later):
    crew.dispatcher.act(crew.submitted(), "assign", aircraft="Mercy 14", unlisted=True)
    name = "Mercy 14 (operator not known)"
    assert flight_report(Period(kern.region, DAY, DAY))["charts"]["Operators"] == [(name, 1)]
    assert f'<option value="{name}" selected>' in staff.get(f"{REPORT}&operator={name}").text


def test_a_case_marks_the_times_that_were_only_estimates(staff, crew):
    call = crew.submitted(estimated=["air_eta_min"])
    page = staff.get(f"/admin/missions/request/{call}/change/").text
    assert (page.count("estimated by the app"), "15 min, estimated" in page) == (1, True)
    assert "air_eta_min" not in page


def test_a_backward_period_or_another_region_gets_a_message(staff, outsiders):
    assert (
        "on or after the first" in staff.get("/admin/review/summary/?first=2026-03-10&last=2026-03-01").text
    )
    assert "Select a valid choice" in staff.get(f"{REPORT}&region={outsiders.region.pk}&export=csv").text


def test_a_skipped_step_leaves_its_interval_unknown(kern, crew, later):
    request_id = crew.submitted()
    later(3)
    crew.dispatcher.act(request_id, "assign")
    _, seen, named, *_ = flight_report(Period(kern.region, DAY, DAY))["intervals"]
    assert (seen["median"], seen["percent"], named["count"], named["median"]) == (3, 0, 0, None)


def test_flags_are_counted(kern, day_of_calls):
    charts = flight_report(Period(kern.region, DAY, DAY))["charts"]
    assert charts["Flags"] == [("Missed clock", 2), ("Criteria met but not flown", 1)]


@pytest.mark.parametrize(
    ("steps", "predicted_and_actual"),
    [
        ("assign 2 reassign 18 land", (20, 18)),
        ("assign 2 lift_off 12 land 3 reassign", (15, 14)),
        ("assign 2 reassign 1 withdraw 4 assign 16 land", (15, 16)),
    ],
)
def test_the_eta_that_is_judged_is_that_of_the_aircraft_that_landed(
    kern, crew, later, steps, predicted_and_actual
):
    request_id = crew.submitted()
    for step in steps.split():
        if step.isdigit():
            later(int(step))
        elif step == "withdraw":
            crew.dispatcher.act(request_id, "decline", aircraft="Demo 2")
        else:
            crew.dispatcher.act(request_id, step)
    eta, _ = flight_report(Period(kern.region, DAY, DAY))["predictions"]
    assert (eta["predicted"], eta["actual"]) == predicted_and_actual


def test_a_commanders_cancellation_is_not_counted_as_dispatch_seeing_the_request(kern, crew, later):
    request_id = crew.submitted()
    crew.medic.act(request_id, "dispute")
    later(3)
    crew.commander.act(request_id, "settle", outcome="cancel")
    _, seen, *_ = flight_report(Period(kern.region, DAY, DAY))["intervals"]
    assert seen["count"] == 0
