from io import BytesIO
from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pypdf import PdfReader

from ems_field.demo.history import add_history
from ems_field.missions.models import Event, Request
from ems_field.review.models import ReviewEntry, Summary
from ems_field.review.refreshing import refresh_summaries
from tests.support.calls import IN_PERSON, TRAUMA, Crew
from tests.support.refusals import SOUND_REFUSAL

CASES = "/admin/missions/request/"


def flags_of(request_id):
    refresh_summaries(region=Request.objects.get(pk=request_id).region)
    return Summary.objects.get(pk=request_id).flags.split()


def listed(client, query):
    return [str(case.pk) for case in client.get(f"{CASES}?{query}").context["cl"].result_list]


@pytest.mark.parametrize(
    ("role", "fields", "steps", "flags"),
    [
        ("medic", {}, "assign depart 40 complete", ""),
        ("medic", {"facts": {**TRAUMA, "ground_transport_min": 12}}, "", "against_verdict"),
        ("medic", {}, "acknowledge no_aircraft", "not_flown"),
        ("medic", {"commander": {"how": "unreachable"}}, "", "unapproved"),
        ("dispatcher", {"override_reason": "Caller reports entrapment"}, "", "override"),
        ("medic", {}, "assign lift_off cancel confirm_cancel", "not_flown cancelled_aloft"),
        ("medic", {}, "2 acknowledge", "missed_clock"),
        ("medic", {}, "1", ""),
        ("medic", {}, "2", "missed_clock"),
        ("medic", {"commander": None}, "1", "missed_clock"),
        ("medic", {}, "acknowledge 6", "missed_clock"),
        ("medic", {}, "assign cancel 2", "missed_clock"),
        ("medic", {}, "acknowledge no_aircraft 60", "not_flown"),
        ("medic", {}, "acknowledge 5 assign", ""),
        ("medic", {}, "acknowledge 6 assign", "missed_clock"),
        ("medic", {"landing_zone": {"checklist": {"level": False}}}, "", "landing_zone"),
        ("medic", {}, "assign depart 65 complete", ""),
        ("medic", {}, "assign depart 66 complete", "little_saved"),
        ("medic", {"created_at": "2026-03-10T19:50:00Z"}, "", "sent_late"),
    ],
)
def test_a_case_is_flagged_for_what_happened(crew, later, role, fields, steps, flags):
    request_id = getattr(crew, role).create(**{"commander": IN_PERSON, **fields})
    for step in steps.split():
        later(int(step)) if step.isdigit() else crew.dispatcher.act(request_id, step)
        flags_of(request_id)
    assert flags_of(request_id) == flags.split()


def test_an_abort_report_is_due_until_it_is_filed(outsiders):
    crew = Crew(outsiders)
    request_id = crew.submitted()
    for action in ("assign", "abort"):
        crew.dispatcher.act(request_id, action)
    assert "abort_report" in flags_of(request_id)
    crew.staff.act(request_id, "report_abort")
    assert "abort_report" not in flags_of(request_id)


def test_a_late_abort_report_stays_a_missed_clock(outsiders, later):
    crew = Crew(outsiders)
    request_id = crew.submitted()
    for action in ("assign", "abort"):
        crew.dispatcher.act(request_id, action)
    later(48 * 60)
    assert "missed_clock" not in flags_of(request_id)
    later(1)
    crew.staff.act(request_id, "report_abort")
    assert "missed_clock" in flags_of(request_id)


def test_a_flagged_case_is_assigned_noted_and_signed_off_without_changing_it(crew, staff):
    crew.submitted()
    request_id = crew.submitted(nature="Tractor")
    crew.medic.send(
        "put", f"refusals/{uuid4()}", {**SOUND_REFUSAL, "witness_name": None, "request_id": request_id}
    )
    page = f"{CASES}{request_id}/change/"
    assert (
        listed(staff, "review=flagged")
        == listed(staff, "flag=refusal")
        == listed(staff, "q=tract")
        == [request_id]
    )
    staff.post(page, {"assignee": crew.cast.staff.pk})
    assert listed(staff, "review=mine") == [request_id]
    refused = staff.post(page, {"signs_off": "on", "note": "Spoke to the crew"})
    assert "Choose an outcome" in refused.text
    assert "Spoke to the crew" in refused.text
    staff.post(page, {"signs_off": "on", "outcome": "education"})
    assert (listed(staff, "review=flagged"), listed(staff, "review=done")) == ([], [request_id])
    assert (ReviewEntry.objects.count(), Event.objects.count()) == (2, 2)


def test_the_page_and_the_pdf_tell_the_whole_case_to_its_own_region(crew, staff, outsiders):
    request_id = crew.submitted(landing_zone={"name": "<i>School"}, facts={**TRAUMA, "gcs": 99})
    crew.medic.send("put", f"refusals/{uuid4()}", {**SOUND_REFUSAL, "request_id": request_id})
    crew.medic.act(request_id, "cancel", reason="patient_refused")
    page = staff.get(f"{CASES}{request_id}/change/").text
    printed = "".join(
        sheet.extract_text()
        for sheet in PdfReader(BytesIO(staff.get(f"{CASES}{request_id}/pdf/").content)).pages
    )
    for words in ("V.B.3", "School", "read as unknown", "Example", "Cancellation asked for"):
        assert words in page
        assert words in printed
    assert "<i>" not in page
    staff.force_login(outsiders.staff)
    assert (staff.get(f"{CASES}{request_id}/change/").status_code, listed(staff, "")) == (404, [])


@pytest.mark.parametrize("path", [CASES, f"{CASES}?review=flagged&q=mile", "/admin/review/summary/"])
def test_query_counts_do_not_grow_with_rows(kern, staff, path):
    counts = []
    staff.get(path)
    for rows in (5, 120):
        add_history(kern.region, rows)
        with CaptureQueriesContext(connection) as queries:
            assert staff.get(path).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]
