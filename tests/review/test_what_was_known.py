"""The record keeps what was known at each decision, whatever is entered afterwards."""

import re
from datetime import timedelta
from io import BytesIO
from uuid import uuid4

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from ems_field.agencies.models import Agency
from ems_field.missions.models import Request
from ems_field.review import refreshing
from ems_field.review.models import Summary
from ems_field.review.refreshing import refresh_summaries
from ems_field.review.services import add_review_entry
from tests.support.calls import TRAUMA, Crew
from tests.support.refusals import SOUND_REFUSAL

SHORT_DRIVE = TRAUMA | {"ground_transport_min": 12}


def summary(crew, request_id):
    refresh_summaries(region=crew.cast.region)
    return Summary.objects.get(pk=request_id)


def on_paper(crew, request_id):
    paper = PdfReader(BytesIO(case_page(crew, request_id, "pdf").getvalue()))
    return " ".join(" ".join(page.extract_text() for page in paper.pages).split())


def sign_off(crew, signs_off=True):
    add_review_entry(
        case=Request.objects.get(), author=crew.cast.staff, outcome="education", signs_off=signs_off
    )


def finish(crew, request_id):
    crew.dispatcher.act(request_id, "depart")
    return crew.dispatcher.act(request_id, "complete")


def case_page(crew, request_id, name="change"):
    client = Client()
    client.force_login(crew.cast.staff)
    return client.get(reverse(f"admin:missions_request_{name}", args=[request_id]))


def test_the_verdicts_at_the_request_and_at_departure_are_fixed_and_either_raises_the_flag(crew):
    request_id = crew.en_route()
    told = crew.medic.act(request_id, "amend", facts=SHORT_DRIVE)
    assert told["verdicts"] == {
        "at_request": "indicated",
        "at_first_request": "indicated",
        "first_depended_on_extrication": False,
        "at_departure": None,
    }
    assert "against_verdict" not in summary(crew, request_id).flags
    crew.dispatcher.act(request_id, "depart")
    told = crew.medic.act(request_id, "amend", facts=TRAUMA)
    assert told["verdicts"] == {
        "at_request": "indicated",
        "at_first_request": "indicated",
        "first_depended_on_extrication": False,
        "at_departure": "not_indicated",
    }
    assert told["assessment"]["verdict"] == "indicated"
    assert "against_verdict" in summary(crew, request_id).flags


@pytest.mark.parametrize("is_from_1_0_0", [False, True])
def test_a_late_entry_is_marked_clears_no_flag_and_reopens_the_review(crew, is_from_1_0_0):
    request_id = crew.en_route(facts=SHORT_DRIVE, landing_zone={"checklist": {"level": False}})
    finish(crew, request_id)
    if is_from_1_0_0:
        Request.objects.update(snapshots=None, watch=None, nearby=None)
    add_review_entry(case=Request.objects.get(), author=crew.cast.staff, outcome="education", signs_off=True)
    flags = summary(crew, request_id).flags
    assert {"against_verdict", "landing_zone"} <= set(flags.split())
    event = crew.medic.act(request_id, "amend", facts=TRAUMA, landing_zone={"checklist": {"level": True}})[
        "events"
    ][-1]
    assert event["is_late"]
    assert event["text"].startswith("Late entry, after closing")
    assert (summary(crew, request_id).flags, summary(crew, request_id).signed_off) == (flags, False)
    add_review_entry(case=Request.objects.get(), author=crew.cast.staff, outcome="education", signs_off=True)
    assert summary(crew, request_id).signed_off


def test_the_reasons_at_the_request_are_kept_when_one_of_them_was_unknown(crew):
    request_id = crew.submitted(facts=TRAUMA | {"air_eta_min": None})
    assert "Verdict as amended" not in case_page(crew, request_id).text
    crew.medic.act(request_id, "amend", facts=TRAUMA)
    at_the_request, as_amended = case_page(crew, request_id).text.split("Verdict as amended")
    assert "Unknown: " in at_the_request
    assert "Unknown: " not in as_amended


def test_a_late_entry_moves_no_estimate_in_the_time_chart(crew):
    def ground_minutes():
        return on_paper(crew, request_id).split("By ground, estimated")[1].split()[0]

    request_id = finish(crew, crew.en_route())["id"]
    before = ground_minutes()
    crew.medic.act(request_id, "amend", facts={"ground_transport_min": 400})
    assert ground_minutes() == before
    moment = Request.objects.get().times_at.astimezone(crew.cast.region.zone)
    for label in ("Estimates count from", "These minutes count from"):
        assert f"{label} {moment:%Y-%m-%d %H:%M:%S}" in on_paper(crew, request_id)


@pytest.mark.parametrize("change", ["amend", "refusal", "abort"])
def test_a_change_to_the_case_reopens_its_review_which_says_so_on_paper(crew, change):
    request_id = crew.en_route()
    sign_off(crew)
    crew.dispatcher.act(request_id, "message", note="Five out")
    assert summary(crew, request_id).signed_off
    if change == "refusal":
        body = {**SOUND_REFUSAL, "understands": False, "request_id": request_id}
        crew.medic.send("put", f"refusals/{uuid4()}", body)
    else:
        crew.dispatcher.act(request_id, change)
    assert not summary(crew, request_id).signed_off
    assert "Reopened by a change to the case" in on_paper(crew, request_id).split("Signed off.")[-1]
    sign_off(crew)
    assert summary(crew, request_id).signed_off
    sign_off(crew, signs_off=False)
    assert "Reopened. Outcome" in on_paper(crew, request_id).split("Signed off.")[-1]


def test_a_flag_that_one_late_entry_raised_is_not_cleared_by_the_next(crew):
    request_id = finish(crew, crew.en_route())["id"]
    for is_level in (False, True):
        crew.medic.act(request_id, "amend", landing_zone={"checklist": {"level": is_level}})
    assert "landing_zone" in summary(crew, request_id).flags


def test_an_amendment_shows_old_and_new_in_the_timeline_the_case_page_and_the_pdf(crew):
    request_id = crew.submitted(facts=TRAUMA | {"gcs": 14}, nature="Rollover", patient_weight_kg=80)
    event = crew.medic.act(request_id, "amend", facts={"gcs": 8}, patient_weight_kg=None)["events"][-1]
    assert sorted(event["edits"], key=str) == [
        {"field": "facts.gcs", "old": 14, "new": 8},
        {"field": "patient_weight_kg", "old": 80, "new": None},
    ]
    for text in (event["text"], case_page(crew, request_id).text, on_paper(crew, request_id)):
        assert "GCS 14 → 8" in text
        assert "Patient weight 80 kg → not given" in text


def test_another_agencys_reading_is_logged_once_and_its_changes_name_it(crew, second_medic):
    second_medic.person.agency = Agency.objects.create(region=crew.cast.region, name="Liberty")
    second_medic.person.save()
    request_id = crew.submitted()
    for caller in (crew.medic, second_medic, second_medic):
        caller.read(request_id)
    assert case_page(crew, request_id).text.count("Read by ") == 1
    assert "Read by Medic 4 (Liberty)" in case_page(crew, request_id).text
    assert second_medic.act(request_id, "amend")["events"][-1]["actor"] == "Medic 4 (Liberty)"


@pytest.mark.parametrize(("eta_min", "outcome"), [(None, "Skipped"), (9, "ETA 9 min (Desk 3")])
def test_a_skipped_step_is_visible(crew, eta_min, outcome):
    request_id = crew.submitted()
    crew.dispatcher.act(request_id, "assign")
    crew.dispatcher.act(request_id, "lift_off", eta_min=eta_min)
    finish(crew, request_id)
    assert f"Get a new ETA at lift-off: {outcome}" in case_page(crew, request_id).text


def test_a_deadline_that_passes_after_the_sign_off_reopens_the_case(outsiders, monkeypatch):
    crew = Crew(outsiders)
    request_id = crew.en_route()
    crew.dispatcher.act(request_id, "abort")
    sign_off(crew)
    assert summary(crew, request_id).signed_off
    overdue = timezone.now() + timedelta(hours=49)
    monkeypatch.setattr(timezone, "now", lambda: overdue)
    monkeypatch.setattr(refreshing, "now", lambda: overdue)
    assert not summary(crew, request_id).signed_off
    assert (
        "change to the case. Missed clock: Abort report"
        in on_paper(crew, request_id).split("Signed off.")[-1]
    )
    sign_off(crew)
    crew.staff.act(request_id, "report_abort")
    assert summary(crew, request_id).signed_off


def test_nobody_signs_off_a_change_that_their_page_did_not_show(crew, staff):
    request_id = finish(crew, crew.en_route())["id"]
    page = reverse("admin:missions_request_change", args=[request_id])

    def signing(shown):
        hidden = dict(re.findall(r'name="(\w*seen)" value="(\d+)"', shown))
        return staff.post(page, {**hidden, "outcome": "appropriate", "signs_off": "on"})

    opened = staff.get(page).text
    crew.medic.act(request_id, "amend", facts=SHORT_DRIVE)
    refused = signing(opened).text
    assert "The case has changed since you opened it" in refused
    assert not summary(crew, request_id).signed_off
    signing(refused)
    assert summary(crew, request_id).signed_off


def test_a_departure_that_was_taken_back_does_not_read_as_a_patient_flown(crew):
    request_id = crew.en_route()
    crew.dispatcher.act(request_id, "land")
    departed = crew.dispatcher.act(request_id, "depart")
    crew.dispatcher.act(request_id, "undo", event_id=departed["undo"]["event_id"])
    crew.dispatcher.act(request_id, "complete")
    paper = on_paper(crew, request_id)
    assert "Completed, with no patient recorded as flown" in paper
    assert re.findall(r"\d ([A-Za-z ]+) \([^)]*\)\. Later taken back", paper) == ["Left the scene"]
    assert "no patient recorded" not in on_paper(crew, finish(crew, crew.en_route())["id"])


def test_a_patient_flown_with_no_criteria_is_flagged_whatever_is_entered_later(crew):
    request_id = crew.en_route(facts={"gcs": 15})
    assert "unjudged" not in summary(crew, request_id).flags
    told = crew.dispatcher.act(request_id, "depart")
    crew.dispatcher.act(request_id, "undo", event_id=told["undo"]["event_id"])
    assert "unjudged" not in summary(crew, request_id).flags
    finish(crew, request_id)
    crew.medic.act(request_id, "amend", facts=TRAUMA)
    assert summary(crew, request_id).flags.split() == ["unjudged"]
    assert "Flown with no criteria established" in on_paper(crew, request_id)


@pytest.mark.parametrize("steps", [("land", "complete"), ("cancel", "confirm_cancel"), ("abort",)])
def test_an_incomplete_verdict_is_no_flag_if_nobody_was_flown(crew, steps):
    request_id = crew.en_route(facts={"gcs": 15})
    for action in steps:
        crew.dispatcher.act(request_id, action)
    assert "unjudged" not in summary(crew, request_id).flags


def test_criteria_met_before_leaving_or_on_an_earlier_request_are_established(crew):
    answered = crew.en_route(facts={"gcs": 15})
    crew.medic.act(answered, "amend", facts=TRAUMA)
    finish(crew, answered)
    assert "unjudged" not in summary(crew, answered).flags
    first = crew.en_route()
    crew.dispatcher.act(first, "abort")
    again = crew.dispatcher.act(first, "ask_again")["continued_as"]
    crew.dispatcher.act(again, "assign", aircraft="Demo 2")
    assert finish(crew, again)["verdicts"]["at_departure"] == "incomplete"
    assert "unjudged" not in summary(crew, again).flags


def test_the_timeline_says_a_message_once_and_spells_mci(crew):
    request_id = crew.en_route()
    crew.medic.act(request_id, "message", note="Intubating")
    crew.medic.act(request_id, "amend", mci=True)
    paper = on_paper(crew, request_id)
    assert (paper.count("Intubating"), "Amended: MCI" in paper) == (1, True)
