"""What the protocol asks for after a call: by which priority, with which items, and by when."""

import csv
from datetime import UTC, date, datetime, timedelta

import pytest

from ems_field.ground import services
from ems_field.ground.listings import LISTINGS
from ems_field.ground.models import Call, ExceptionReport
from ems_field.ground.report import build_report

START, DAY = datetime(2025, 6, 6, 14, tzinfo=UTC), date(2025, 6, 6)
REPORT = "/admin/ground/call/report/?first=2025-06-01&last=2025-06-30"
NEXT_YEAR = datetime.now(UTC).year + 1
WHOLE = {
    "unit_location": "Station 4, available",
    "route": "I-94",
    "second_agency": "not_anticipated",
    "explanation": "A train at the crossing",
    "prevention": "Posted a unit east of the tracks",
    "emd_notified": "2025-06-06 09:58:30",
    "address_determined": "2025-06-06 09:59:00",
}


@pytest.fixture
def play(county, monkeypatch):
    """A Zone 1 call, whose targets are 10, 14 and 20 minutes. Each step is `minute:button`."""

    def call(priority, steps, call_id="A"):
        made = services.record_call(
            region=county.region, call_id=call_id, priority=priority, zone=1, unit_notified=START
        )
        for minute, step in (each.split(":") for each in steps.split()):
            monkeypatch.setattr(
                services, "whole_second_now", lambda m=minute: START + timedelta(minutes=int(m))
            )
            made = services.update_call(region=county.region, pk=made.pk, step=step)
        return made

    return call


@pytest.mark.parametrize(
    ("dispatched", "steps", "judged", "is_missed", "needs_notice", "is_upgrade"),
    [
        (1, "16:on_scene 17:3", 1, True, True, False),
        (1, "16:on_scene 16:3", 1, True, True, False),
        (1, "11:3 16:on_scene", 1, True, True, False),
        (1, "10:3 16:on_scene", 3, False, False, False),
        (1, "2:2 15:3 16:on_scene", 2, True, False, False),
        (3, "2:1 9:on_scene", 1, False, False, True),
        (3, "2:1 12:on_scene", 1, True, False, True),
        (3, "18:on_scene 19:1", 3, False, False, True),
        (3, "2:2 9:on_scene 12:upgraded", 2, False, False, True),
        (3, "2:2 9:on_scene", 2, False, False, False),
        (2, "2:1 9:on_scene", 1, False, False, False),
        (1, "2:3 15:on_scene 20:upgraded", 3, False, False, True),
    ],
)
def test_a_call_is_judged_by_the_priorities_before_arrival(
    county, play, dispatched, steps, judged, is_missed, needs_notice, is_upgrade
):
    play(dispatched, steps)
    report = build_report(county.region, DAY, DAY)
    assert list(report.response) == [(1, judged)]
    assert [bool(due.notice_due and due.root_cause_due) for due in report.exceptions] == [
        needs_notice
    ] * is_missed
    assert len(report.upgrades) == is_upgrade
    assert [row[1] for row in LISTINGS["responses"](county.region, DAY, DAY)[1]] == [judged]


def test_staff_see_each_priority_and_cannot_overwrite_them(client, county, play):
    page = f"/admin/ground/call/{play(1, '16:on_scene 17:3 18:change_told').pk}/change/"
    client.force_login(county.staff)
    assert "2025-06-06 10:17:00: 1 to 3. PSAP told." in client.get(page).text
    given = {"priority": 2, "zone": 1, "unit_notified": "2025-06-06 10:00", "on_scene": "2025-06-06 10:17"}
    assert client.post(page, given).status_code == 302
    [due] = build_report(county.region, DAY, DAY).exceptions
    assert (Call.objects.get().priority, due.priority, due.response_s) == (3, 1, 17 * 60)


def test_an_import_leaves_the_sheets_priorities_alone(county, play, run_import):
    play(1, "16:on_scene 17:3")
    header = "call_id,priority,zone,unit_notified,on_scene,Call-back number"
    run_import("ground_calls", "kalamazoo", f"{header}\nA,2,1,2025-06-06 10:00,2025-06-06 10:16,269-555-0142")
    assert Call.objects.values_list("priority", "callback").get() == (3, "269-555-0142")


@pytest.mark.parametrize(
    ("changed", "lacks"),
    [
        ({}, []),
        ({"explanation": "x"}, ["an explanation"]),
        ({"route": "xxxx", "prevention": "N/A"}, ["the route", "prevention steps"]),
        ({"unit_location": ""}, ["the unit's location and status"]),
        ({"emd_notified": ""}, ["when the call was received"]),
        ({"address_determined": ""}, ["when the address was determined"]),
        ({"second_agency": ""}, ["when a second agency was notified"]),
        ({"second_agency": "", "mutual_aid_requested": "2025-06-06 10:01"}, []),
    ],
)
def test_an_exception_report_is_filed_only_with_all_nine_items(client, county, play, changed, lacks):
    call = play(1, "12:on_scene")
    client.force_login(county.staff)
    client.post(f"/admin/ground/exceptionreport/add/?call={call.pk}", {"call": call.pk, **WHOLE, **changed})
    assert ExceptionReport.objects.get().missing == lacks
    page = client.get(REPORT)
    assert page.context["report"].unwritten == bool(lacks)
    assert (">Filed" in page.text) is not bool(lacks)


def test_a_report_can_fill_in_its_calls_times_and_never_move_them(client, county, play):
    call = play(1, "12:on_scene")
    client.force_login(county.staff)
    add = "/admin/ground/exceptionreport/add/"
    assert "after the unit" in client.post(add, {"call": call.pk, "emd_notified": "2025-06-06 10:01"}).text
    client.post(add, {"call": call.pk, **WHOLE, "on_scene": "2025-06-06 10:05"})
    call.refresh_from_db()
    assert (call.on_scene - START, START - call.emd_notified) == (
        timedelta(minutes=12),
        timedelta(seconds=90),
    )


def listed(client, name):
    return list(
        csv.DictReader(client.get(f"{REPORT}&list={name}").getvalue().decode("utf-8-sig").splitlines())
    )


def test_the_summary_exports_and_is_due_fifteen_days_after_the_period(client, county, play):
    for minutes in (2, 3, 4, 21):
        play(1, f"{minutes}:on_scene", call_id=str(minutes))
    play(1, "3:called_off")
    client.force_login(county.staff)
    [row] = listed(client, "summary")
    assert {name: value for name, value in row.items() if value != "0"} == {
        "zone": "1",
        "priority": "1",
        "0 to 2 min": "1",
        "2 to 4 min": "2",
        "over 20 min": "1",
        "calls": "4",
        "target_s": "600",
        "within_target": "3",
        "percent": "75.0",
    }
    page = client.get(REPORT).text
    assert "<strong>2025-07-15</strong>" in page
    assert "1 not measured, for having been called off" in page


def test_mutual_aid_keeps_its_eta_and_a_turnover_owes_a_report(client, county, play):
    call = play(1, "1:mutual_aid_requested")
    client.force_login(county.dispatcher)
    step = f"/ground/calls/{call.pk}/"
    slip = client.post(
        step, {"step": "turned_over", "mutual_aid_agency": "Van Buren", "mutual_aid_eta_min": "8m"}
    )
    assert "Their ETA was not saved" in slip.text
    assert "turnover report needed" in slip.text
    assert "misses the target too" not in client.post(step, {"mutual_aid_eta_min": 9}).text
    assert "misses the target too" in client.post(step, {"mutual_aid_eta_min": 9.5}).text
    client.force_login(county.staff)
    assert "Write turnover report" in client.get(REPORT).text
    assert listed(client, "mutual-aid")[0]["mutual_aid_eta_min"] == "9.5"
    page = f"/admin/ground/call/{call.pk}/change/"
    given = {"priority": 1, "zone": 1, "unit_notified": "2025-06-06 10:00", "is_turned_over": "on"}
    given["turnover_submitted_on"] = "2025-06-07"
    assert "Say why" in client.post(page, given).text
    client.post(page, {**given, "turnover_reason": "Every approved unit was busy"})
    assert "Submitted 2025-06-07" in client.get(REPORT).text
    assert listed(client, "turnovers")[0]["turnover_reason"] == "Every approved unit was busy"


@pytest.mark.parametrize(
    ("given", "runs"),
    [({"priority": 2}, True), ({"priority": 3}, False), ({"priority": 1, "psap_notified": START}, False)],
)
def test_the_psaps_timer_runs_for_an_urgent_call_that_it_has_not_heard_of(client, county, given, runs):
    now = services.whole_second_now()
    services.record_call(region=county.region, call_id="A", unit_notified=now, **given)
    client.force_login(county.dispatcher)
    assert (f'data-due="{now.timestamp() + 15:.0f}"' in client.get("/ground/calls/").text) is runs


@pytest.mark.parametrize(
    ("notified", "typed", "minutes_before"),
    [
        (START, "09:58", 2),
        (START, "9:58:00 AM", 2),
        (START.replace(hour=4), "23:57", 3),
        (START, "25:00", None),
    ],
)
def test_a_reports_time_needs_no_date(client, county, notified, typed, minutes_before):
    call = services.record_call(region=county.region, call_id="A", priority=1, zone=1, unit_notified=notified)
    client.force_login(county.staff)
    page = client.post("/admin/ground/exceptionreport/add/", {"call": call.pk, "emd_notified": typed})
    call.refresh_from_db()
    assert call.emd_notified == (minutes_before and notified - timedelta(minutes=minutes_before))
    assert ("is not a time of day" in page.text) is (minutes_before is None)


@pytest.mark.parametrize(("minutes", "owes_notice"), [(14, False), (15, True)])
def test_the_sheet_says_when_a_delay_must_be_told_to_the_authority(client, county, minutes, owes_notice):
    notified = services.whole_second_now() - timedelta(minutes=minutes)
    call = services.record_call(region=county.region, call_id="A", priority=1, zone=1, unit_notified=notified)
    services.update_call(region=county.region, pk=call.pk, step="on_scene")
    client.force_login(county.dispatcher)
    assert ("The authority must be notified" in client.get("/ground/").text) is owes_notice


def test_a_psap_that_was_never_told_is_not_hidden_by_the_processing_figures(client, county, play):
    for name, priority in zip("ABC", (1, 3, 1), strict=True):
        play(priority, "5:on_scene", call_id=name)
    Call.objects.exclude(call_id="C").update(emd_notified=START)
    client.force_login(county.staff)
    page = client.get(REPORT).text
    assert "1 call with no record of when the PSAP had the call or was told;" in page
    assert "1 call with no record of when the EMD picked up." in page


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"authority_notified_at": "2024-06-06 12:00"}, "before the unit was notified"),
        ({"authority_notified_at": f"{NEXT_YEAR}-06-06 12:00"}, "in the future"),
        ({"root_cause": "A train", "root_cause_submitted_on": "2025-06-05"}, "before the unit was notified"),
        ({"root_cause": "A train", "root_cause_submitted_on": f"{NEXT_YEAR}-06-09"}, "in the future"),
        ({"root_cause_submitted_on": "2025-06-09"}, "Give the analysis"),
    ],
)
def test_a_duty_is_not_done_on_a_day_when_it_could_not_have_been(client, county, play, given, words):
    report = {"call": play(1, "16:on_scene").pk, **WHOLE}
    client.force_login(county.staff)
    assert words in client.post("/admin/ground/exceptionreport/add/", report | given).text
    assert client.get(REPORT).text.count("Overdue") == 2
    sound = {
        "authority_notified_at": "2025-06-06 12:00",
        "root_cause": "A train",
        "root_cause_submitted_on": "2025-06-06",
    }
    client.post("/admin/ground/exceptionreport/add/", report | sound)
    assert "Overdue" not in client.get(REPORT).text


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"turnover_submitted_on": "2024-06-07"}, "before the unit was notified"),
        ({"on_scene": f"{NEXT_YEAR}-06-06 10:05"}, "in the future"),
    ],
)
def test_a_call_is_not_corrected_to_an_impossible_date(client, county, play, slip, words):
    given = {"priority": 1, "zone": 1, "unit_notified": "2025-06-06 10:00", "turnover_reason": "All busy"}
    client.force_login(county.staff)
    assert words in client.post(f"/admin/ground/call/{play(1, '').pk}/change/", given | slip).text
