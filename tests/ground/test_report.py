import json

import pytest
from django.core.management import CommandError

from ems_field.policy.loading import shipped_source
from tests.support.cast import make_cast
from tests.support.imports import output_of

HEADER = "call_id,priority,municipality,unit_notified,on_scene\n"


def report(*options, first="2025-01-01", last="2025-12-31"):
    said = output_of(
        "ground_report", "--region", "kalamazoo", "--from", first, "--to", last, *options or ["--json"]
    )
    return said if options else json.loads(said)


def test_targets_are_inclusive_and_half_again_needs_notice(county, run_import):
    rows = [
        "at-target,1,City of Portage,2025-06-06 10:00:00,2025-06-06 10:10:00",
        "just-over,1,Portage,2025-06-06 11:00:00,2025-06-06 11:10:01",
        "under-150,1,Texas Twp,2025-06-06 12:00:00,2025-06-06 12:14:59",
        "at-150,1,Kalamazoo,2025-06-06 13:00:00,2025-06-06 13:15:00",
        "rural,2,Cooper Township (D Avenue and North),2025-06-06 14:00:00,2025-06-06 14:16:00",
        "cancelled,1,Portage,2025-06-06 15:00:00,",
    ]
    run_import("ground_calls", "kalamazoo", HEADER + "\n".join(reversed(rows)))
    found = report()
    assert [
        (r["zone"], r["priority"], r["calls"], r["within_target"], r["is_met"]) for r in found["response"]
    ] == [
        (1, 1, 4, 1, False),
        (2, 2, 1, 1, True),
    ]
    assert {k: n for k, n in found["response"][0]["summary"].items() if n} == {
        "8–10": 1,
        "10–12": 1,
        "14–16": 2,
    }
    assert [(e["call_id"], e["notify_within_24h"]) for e in found["exceptions"]] == [
        ("just-over", False),
        ("under-150", False),
        ("at-150", True),
    ]
    # Friday 13:00 EDT: a day later, and the next Friday.
    assert found["exceptions"][2]["notice_due"] == "2025-06-07T17:00:00Z"
    assert found["exceptions"][2]["root_cause_due"] == "2025-06-13"
    assert found["unmeasured"] == {"no on-scene time": 1}
    listed = [line.split(",")[0] for line in report("--list", "responses").splitlines()[1:]]
    assert listed == ["at-target", "just-over", "under-150", "at-150", "rural"]


def test_a_holiday_is_no_business_day(db, run_import):
    days = "root_cause_business_days = 5"
    make_cast("kalamazoo", shipped_source("kalamazoo").replace(days, f"{days}\nholidays = [2025-07-04]"))
    run_import("ground_calls", "kalamazoo", f"{HEADER}A,1,Portage,2025-07-01 13:00,2025-07-01 13:30")
    # From a Tuesday: Wednesday, Thursday, Monday, Tuesday, Wednesday.
    assert report()["exceptions"][0]["root_cause_due"] == "2025-07-09"


@pytest.mark.parametrize(
    ("notified", "arrived"),
    [
        ("2025-06-06 23:55", "2025-06-07 00:07"),
        ("2025-06-06 23:55", "00:07"),
        ("2025-03-09 01:55", "2025-03-09 03:07"),
        ("2025-11-02 01:55", "2025-11-02 01:07"),
        ("2025-11-02 01:55", "2025-11-02 02:07"),
        ("2025-11-02T01:55-04:00", "2025-11-02T01:07-05:00"),
    ],
)
def test_twelve_minutes_stay_twelve_across_midnight_and_clock_changes(county, run_import, notified, arrived):
    run_import("ground_calls", "kalamazoo", f"{HEADER}A,1,Portage,{notified},{arrived}")
    assert [each["response_s"] for each in report(first=notified[:10], last=notified[:10])["exceptions"]] == [
        720
    ]


def test_processing_intervals_depend_on_who_took_the_call(county, run_import):
    run_import(
        "ground_calls",
        "kalamazoo",
        "call_id,priority,zone,date,psap_notified,emd_notified,unit_notified,on_scene,upgraded\n"
        "A,1,1,6/6/2025,10:00:00,10:01:00,10:03:00,10:05:00,\n"
        "B,1,1,6/6/2025,10:00:00,10:01:01,10:03:02,10:05:00,yes\n"
        "C,2,1,6/6/2025,10:01:15,10:00:00,10:01:00,10:05:00,\n"
        "D,2,1,6/6/2025,10:01:16,10:00:00,10:01:00,10:05:00,\n"
        "E,3,1,6/6/2025,10:02:00,10:00:00,10:01:00,10:05:00,yes\n",
    )
    found = report()
    assert {each["interval"]: (each["within_target"], each["calls"]) for each in found["processing"]} == {
        "PSAP to EMD": (1, 2),
        "EMD to unit": (4, 5),
        "Unit to PSAP": (1, 2),
    }
    assert found["upgrades"] == [{"call_id": "E"}]


def test_a_known_call_is_updated(county, run_import):
    for arrived in ("10:30", "10:05"):
        run_import("ground_calls", "kalamazoo", f"{HEADER}A,1,Portage,2025-06-06 10:00,2025-06-06 {arrived}")
    assert [(each["calls"], each["within_target"]) for each in report()["response"]] == [(1, 1)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1,Cooper Township,2025-06-06 10:00,2025-06-06 10:05", "“municipality”.*more than one zone"),
        ("1,Schoolcraft,2025-06-06 10:00,2025-06-06 10:05", "“municipality”.*more than one zone"),
        ("1,Detroit,2025-06-06 10:00,2025-06-06 10:05", "“municipality”.*none of"),
        ("4,Portage,2025-06-06 10:00,2025-06-06 10:05", "“priority”"),
        ("1,Portage,2025-06-06 10:00,2025-06-06 09:05", "“on_scene”.*before"),
        ("1,Portage,2025-03-09 02:30,2025-03-09 03:05", "“unit_notified”.*never showed"),
        ("1,Portage,25/06/2025 10:00,", "“unit_notified”.*not a date"),
    ],
)
def test_a_doubtful_call_stops_the_import(county, run_import, row, cause):
    with pytest.raises(CommandError, match=f"Row 3, column {cause}"):
        run_import("ground_calls", "kalamazoo", f"{HEADER}A,1,Portage,2025-06-06 10:00,\nB,{row}")
    assert not county.region.ground_calls.exists()
