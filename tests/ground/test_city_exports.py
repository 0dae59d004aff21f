from itertools import permutations

import pytest
from django.core.management import CommandError

from tests.support.map_files import office_file

UNITS = "call_id,unit,priority,zone,unit_notified,on_scene\n"
NOTIFIED, ARRIVED = "2025-03-04 14:02:00", "2025-03-04 14:10:30"


@pytest.fixture
def imported(county, run_import):
    def run(content, *options):
        run.said = run_import("ground_calls", "kalamazoo", content, *options)
        return list(county.region.ground_calls.order_by("call_id"))

    return run


def times(call):
    zone = call.region.zone
    return tuple(str(at.astimezone(zone).replace(tzinfo=None)) for at in (call.unit_notified, call.on_scene))


@pytest.mark.parametrize("name", ["one-row-per-unit", "city-headers", "year-month-name"])
def test_a_citys_export_gives_one_call(imported, name):
    (call,) = imported(office_file(f"calls-{name}.csv"))
    assert (times(call), call.zone, call.priority) == ((NOTIFIED, ARRIVED), 1, 1)
    imported(office_file(f"calls-{name}.csv"))
    assert imported.said == "0 added, 0 updated, 1 unchanged."


def test_priority_e_is_the_policys_echo(imported):
    calls = imported(office_file("calls-priority-e.csv"))
    assert [(call.priority, call.is_echo) for call in calls] == [(1, False), (1, True)]


def test_the_order_of_a_calls_units_does_not_matter(imported):
    rows = [
        f"M4,1,1,{NOTIFIED},",
        f"M7,2,1,2025-03-04 14:03,{ARRIVED}",
        "M9,2,1,2025-03-04 14:04,2025-03-04 14:20",
    ]
    lines = [f"{number},{row}" for number, order in enumerate(permutations(rows)) for row in order]
    calls = imported(UNITS + "\n".join(lines))
    assert [(times(call), call.unit, call.priority) for call in calls] == [((NOTIFIED, ARRIVED), "M7", 1)] * 6


def test_an_engine_does_not_stop_the_ambulances_clock(imported):
    rows = (
        f"ENGINE,A,E1,1,1,{NOTIFIED},2025-03-04 14:05\nMEDIC,A,M4,1,1,{NOTIFIED},{ARRIVED}\nMEDIC,B,M4,1,1,,"
    )
    (call,) = imported(f"Unit Type,{UNITS}{rows}")
    assert (times(call), imported.said) == (
        (NOTIFIED, ARRIVED),
        "1 added, 0 updated, 0 unchanged, 2 skipped.",
    )


def test_a_number_used_again_on_another_day_is_not_one_call(imported):
    with pytest.raises(CommandError, match="over 12 hours apart"):
        imported(f"{UNITS}7,M4,1,1,{NOTIFIED},\n7,M7,1,1,2025-03-05 14:00,2025-03-05 14:05")


@pytest.mark.parametrize(
    "text",
    [
        "04MAR2025:14:02:00",
        "04-MAR-25 02.02.00.000000 PM",
        "20250304140200",
        "Tuesday, March 4th, 2025 2:02 PM",
        "Mar  4 2025  2:02:00:000PM",
        "03/04/2025 1402",
        "2025-03-04T14:02:00.900",
        "2025/03/04 19:02:00+00",
    ],
)
def test_dates_as_dispatch_systems_spell_them(imported, text):
    assert times(imported(f'{UNITS}A,M4,1,1,"{text}",{ARRIVED}')[0]) == (NOTIFIED, ARRIVED)


def test_priorities_as_cities_spell_them(imported):
    spellings = ["P2", "02", "Priority 2", "2 - Urgent", "2.0", "MED 2"]
    rows = [f"{number},M4,{text},1,{NOTIFIED}," for number, text in enumerate(spellings)]
    assert [call.priority for call in imported(UNITS + "\n".join(rows))] == [2] * 6


def test_picked_columns_and_meanings_are_remembered_once_imported(imported):
    content = (
        f"Run,Unit,Priority,Zone,Toned,Landed\nA,M4,Code 3,1,{NOTIFIED},{ARRIVED}\nB,M4,Test,1,{NOTIFIED},"
    )
    columns = ["--column=call_id=Run", "--column=unit_notified=toned", "--column=on_scene=Landed"]
    values = ["--value=priority:Code 3=1", "--value=priority:test=skip"]
    imported(content, *columns, *values, "--preview")
    with pytest.raises(CommandError, match=r"no column for: call_id.*\n.*Run, Unit, Priority"):
        imported(content)
    with pytest.raises(CommandError, match="Say what “Code 3” means"):
        imported(content, *columns)
    imported(content, *columns, *values)
    calls = imported(content.replace("\nA,", "\nC,"))
    assert [(call.call_id, call.priority, times(call)) for call in calls] == [
        (name, 1, (NOTIFIED, ARRIVED)) for name in "AC"
    ]


def test_faulty_rows_are_skipped_on_request_but_never_dates_with_the_day_first(imported):
    sound = f"{UNITS}A,M4,1,1,03/04/2025 14:02,\n"
    with pytest.raises(CommandError, match="month first"):
        imported(f"{sound}B,M4,1,1,13/04/2025 14:02,", "--skip-faulty")
    assert len(imported(f"{sound}B,M4,1,1,{ARRIVED},{NOTIFIED}", "--skip-faulty")) == 1
    assert imported.said.endswith("1 skipped.")


def test_dates_that_could_be_read_either_way_are_pointed_out(imported):
    rows = f"{UNITS}A,M4,1,1,03/04/2025 14:02,\n"
    imported(rows, "--preview")
    assert "03/04/2025 is 04 March 2025" in imported.said
    imported(f"{rows}B,M4,1,1,03/14/2025 14:02,", "--preview")
    assert "month first" not in imported.said


def test_a_call_number_survives_a_spreadsheet_or_is_refused(imported):
    spellings = ["250630001", '"250,630,001"', "2.50630001E+08", "250630001.0"]
    rows = [f"{text},M{number},1,1,{NOTIFIED}," for number, text in enumerate(spellings)]
    assert [call.call_id for call in imported(UNITS + "\n".join(rows))] == ["250630001"]
    for text, cause in (("2.51E+08", "lost digits"), ("#REF!", "spreadsheet's error")):
        with pytest.raises(CommandError, match=cause):
            imported(f"{UNITS}{text},M4,1,1,{NOTIFIED},")
