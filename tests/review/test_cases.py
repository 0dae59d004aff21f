from io import BytesIO
from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pypdf import PdfReader

from ems_field.demo.history import add_history
from ems_field.missions.models import Event, Request
from ems_field.review.models import Bookmark, ReviewEntry, Summary
from ems_field.review.refreshing import refresh_summaries
from tests.support.calls import IN_PERSON, TRAUMA, Crew, request_body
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


@pytest.mark.parametrize(
    ("how", "reason", "is_flagged"),
    [
        ("unreachable", "other", True),
        ("none_on_scene", "other", True),
        ("radio", "other", False),
        ("unreachable", "scene_unsafe", False),
    ],
)
def test_a_cancellation_is_flagged_if_it_lacked_the_commander_that_the_policy_wants(
    outsiders, crew, how, reason, is_flagged
):
    for team, expected in ((Crew(outsiders), is_flagged), (crew, False)):
        request_id = team.submitted()
        told = team.medic.act(request_id, "cancel", reason=reason, commander={"how": how})
        assert told["cancellation"]["consulted"].startswith("IC" if how == "radio" else "no commander")
        team.dispatcher.act(request_id, "confirm_cancel")
        assert ("unapproved_cancel" in flags_of(request_id)) is expected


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
    assert (ReviewEntry.objects.count(), Event.objects.count()) == (2, 3)


def test_the_page_and_the_pdf_tell_the_whole_case_to_its_own_region(crew, staff, outsiders):
    request_id = crew.submitted(landing_zone={"name": "<i>School"}, facts={**TRAUMA, "gcs": 99})
    crew.medic.send("put", f"refusals/{uuid4()}", {**SOUND_REFUSAL, "request_id": request_id})
    crew.medic.act(request_id, "cancel", reason="patient_refused")
    page = staff.get(f"{CASES}{request_id}/change/").text
    paper = printed(staff, request_id)
    for words in ("V.B.3", "School", "read as unknown", "Example", "Cancellation asked for"):
        assert words in page
        assert words in paper
    assert "<i>" not in page
    staff.force_login(outsiders.staff)
    assert (staff.get(f"{CASES}{request_id}/change/").status_code, listed(staff, "")) == (404, [])


@pytest.mark.parametrize(
    "path", [CASES, f"{CASES}?review=flagged&q=mile", "/admin/review/summary/", "/admin/"]
)
def test_query_counts_do_not_grow_with_rows(kern, staff, path):
    counts = []
    staff.get(path)
    for rows in (30, 120):
        add_history(kern.region, rows)
        with CaptureQueriesContext(connection) as queries:
            assert staff.get(path).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def printed(client, request_id):
    pages = PdfReader(BytesIO(client.get(f"{CASES}{request_id}/pdf/").content)).pages
    return "".join(page.extract_text() for page in pages)


def test_a_pdf_keeps_every_letter_of_a_name(crew, staff):
    request_id = crew.submitted()
    name = "Nguye\u0302\u0303n Łucja Иванова 王"
    crew.medic.send(
        "put", f"refusals/{uuid4()}", {**SOUND_REFUSAL, "patient_name": name, "request_id": request_id}
    )
    assert "Nguyễn Łucja Иванова 王" in printed(staff, request_id)


def test_a_case_gives_the_cautions_that_the_crew_had(crew, staff):
    request_id = crew.medic.create(facts={"findings": ["amputation"], "hr": 0})
    assert "Caution on the latest facts: A pulse of 0 is an arrest" in printed(staff, request_id)


def test_a_case_is_told_in_words_with_the_clock_it_missed(crew, staff, later):
    zone = {"hazards": [{"kind": "wires", "direction": "N"}], "slope_deg": 3, "checklist": {"level": True}}
    request_id = crew.submitted(landing_zone=zone, patient_weight_kg=82.5)
    crew.dispatcher.act(request_id, "acknowledge")
    later(6)
    crew.dispatcher.act(request_id, "assign")
    text = printed(staff, request_id)
    for words in (
        "Approved in person (Battalion 7)",
        "82.5 kg",
        "wires to the north",
        "3°",
        "Level ground",
        "70 min",
    ):
        assert words in text
    assert "13:05:00 Missed clock: ETA from the operator (III.E.1)" in " ".join(text.split())
    assert "_" not in text


def test_search_ignores_case_and_accents_and_finds_ids_and_drills(crew, staff):
    real, drill = crew.submitted(incident_name="PEÑA Road"), crew.submitted(nature="Tractor", drill=True)
    assert listed(staff, "q=road+pena") == listed(staff, f"q={real[:13]}") == [real]
    assert listed(staff, "q=tractor") == [drill]
    assert listed(staff, "review=open") == [real]


def test_a_refusal_flags_its_case_whichever_arrives_first(crew, staff):
    early, late = crew.submitted(), str(uuid4())
    assert "refusal" not in flags_of(early)
    for request_id in (early, late):
        weak = {**SOUND_REFUSAL, "witness_name": None, "request_id": request_id}
        crew.medic.send("put", f"refusals/{uuid4()}", weak)
    assert listed(staff, "flag=refusal") == [early]
    crew.medic.send("put", f"requests/{late}", request_body())
    assert listed(staff, "flag=refusal") == [late, early]


def test_a_sign_off_outlives_later_events_and_a_rebuild(crew, staff):
    request_id = crew.submitted()
    staff.post(f"{CASES}{request_id}/change/", {"signs_off": "on", "outcome": "appropriate"})
    crew.dispatcher.act(request_id, "acknowledge")
    assert listed(staff, "review=done") == [request_id]
    Summary.objects.all().delete()
    Bookmark.objects.all().delete()
    assert listed(staff, "review=done") == [request_id]


def test_a_stand_by_is_not_late_to_lift_off(crew, kern, later):
    lift_off = (
        '[[dispatch.clocks]]\nname = "Lift-off"\nclause = "X"\nstarts = ["assign"]\nstops = ["lift_off"]\n'
    )
    source = f'{kern.region.policy_version.source}\n{lift_off}minutes = 15\noverdue = "Ask."\n'
    kern.region.policy_version = kern.region.policy_versions.create(number=2, source=source)
    kern.region.save()
    standby, launch = crew.submitted(kind="standby"), crew.submitted()
    crew.dispatcher.act(standby, "assign", aircraft="Demo 2")
    crew.dispatcher.act(launch, "assign")
    later(16)
    assert (flags_of(standby), flags_of(launch)) == ([], ["missed_clock"])


def test_a_stale_page_takes_back_no_other_reviewers_sign_off(crew, staff):
    page = f"/admin/missions/request/{crew.submitted()}/change/"
    assert 'name="seen" value="0"' in staff.get(page).text
    staff.post(page, {"seen": 0, "outcome": "appropriate", "signs_off": "on"})
    refused = staff.post(page, {"seen": 0, "note": "Ask the crew"}).text
    assert "has changed since you opened it" in refused
    assert "Ask the crew" in refused
    assert 'name="seen" value="1"' in refused
    assert Summary.objects.get().signed_off
    assert staff.post(page, {"seen": 1, "note": "Ask the crew"}).status_code == 302
