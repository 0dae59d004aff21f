"""What medics type, and what a blank does not mean."""

import pytest
from playwright.sync_api import expect

from ems_field.policy.assess import assess
from tests.support.arrivals import sent_request
from tests.support.calls import TRAUMA, Caller, words
from tests.support.form import choose, field, fill_obvious_trauma, open_form, send_launch, tap
from tests.support.policies import POLICIES

READINGS = [
    ("sbp", "80/40", "PatientBP 80/40"),
    ("sbp", "90/P", "PatientBP 90/P"),
    ("sbp", "40/80", "BP “40/80”"),
    ("sbp", "70 by palp", "PatientBP 70/P"),
    ("sbp", "85 mmHg", "SBP 85"),
    ("gcs", "3t", "GCS 3T"),
    ("hr", "92bpm, weak and thready", "HR 92 weak and thready"),
    ("hr", "20 in 15 s", "Heart rate “20 in 15 s”"),
    ("rr", "12 bagged", "Respiratory rate “12 bagged”"),
    ("age_years", "1 yr 6 mo", "18 months"),
    ("age_years", "1y3m", "15 months"),
    ("age_years", "3 wk", "under 1 month"),
    ("age_years", "34 M", "Age “34 M”"),
    ("age_years", "34yo", "34 years"),
    ("age_years", "34F", "34 years, female"),
    ("age_years", "34 yo M", "34 years, male"),
    ("age_years", "62M", "62 years, male"),
    ("age_years", "8 mo f", "8 months, female"),
    ("gcs", "E2V2M4", "GCS 8 E2V2M4"),
    ("gcs", "9 (E2 V2 M4)", "GCS “9 (E2 V2 M4)”"),
    ("gcs", "10 E3V3M4", "GCS 10 E3V3M4"),
    ("gcs", "14/15", "GCS 14"),
    ("rr", "6 agonal", "RR 6 agonal"),
    ("weight.typed", "~180", "180 lb (82 kg)"),
    ("weight.typed", "about 90 kg", "(90 kg)"),
    ("weight.typed", "220", "220 lb (100 kg)"),
    ("weight.typed", "80 kg", "176 lb (80 kg)"),
    ("weight.typed", "7 lb 8 oz", "(3 kg)"),
    ("weight.typed", "heavy", "Weight “heavy”"),
]


@pytest.fixture
def page(open_page, kern):
    return open_form(open_page, kern.medic)


def test_vitals_are_read_as_medics_write_them(page, kern):
    fill_obvious_trauma(page)
    for name, typed, said in READINGS:
        field(page, name).fill(typed)
        tap(page, "Review")
        expect(page.locator("#summary")).to_contain_text(said)
        tap(page, "Patient")
    vitals = {"sbp": "80/40", "hr": "110 irreg", "rr": "", "age_years": "8 mo", "weight.typed": "22 lb"}
    for name, typed in vitals.items():
        field(page, name).fill(typed)
    for name in ("Score GCS", "2 To pressure", "2 Sounds", "4 Normal flexion"):
        tap(page, name)
    expect(field(page, "gcs")).to_have_value("8")
    choose(page, "request.sex", "female")
    expect(page.get_by_label("Last known well")).to_be_hidden()
    tap(page, "Other findings")
    choose(page, "findings", "stroke")
    page.get_by_label("Last known well").fill("14:05")
    send_launch(page)
    assert sent_request().facts["hr"] == 110
    told = words(Caller(kern.dispatcher).read(sent_request().pk))
    assert told["patient"].startswith(
        "8 months, female, GCS 8, BP 80/40, HR 110 irreg, last known well 14:05"
    )
    assert "22 lb (10 kg)" in told["load"]
    tap(page, "Update")
    reopened = {
        "sbp": "80/40",
        "hr": "110 irreg",
        "age_years": "8",
        "age_years.unit": "mo",
        "weight.typed": "22",
    }
    for name, shown in reopened.items():
        expect(field(page, name)).to_have_value(shown)


def test_an_unreadable_number_is_shown_again_and_passed_on_as_typed(page, kern):
    fill_obvious_trauma(page)
    field(page, "sbp").fill("0")
    field(page, "gcs").fill("51")
    expect(page.locator("#div_id_gcs")).to_contain_text("whole number from 3 to 15")
    page.click("#send")
    expect(page.get_by_role("dialog")).to_contain_text("GCS: “51”")
    tap(page, "Send them as typed")
    tap(page, "Approved in person")
    request = sent_request()
    assert (request.facts["sbp"], "gcs" in request.facts) == (0, False)
    assert words(Caller(kern.dispatcher).read(request.pk))["unread"] == "GCS “51”"


def test_nothing_against_flying_is_not_no_injuries(page):
    verdict, question = page.locator("#verdict"), page.locator("#missing")
    choose(page, "scene", "safe")
    tap(page, "Patient")
    expect(field(page, "no_findings")).to_be_hidden()
    choose(page, "category", "trauma")
    expect(page.locator("[value=stroke][name=findings]")).to_be_hidden()
    for name, typed in {"age_years": "30", "gcs": "15", "sbp": "130", "hr": "80", "rr": "16"}.items():
        field(page, name).fill(typed)
    expect(question).to_contain_text("Anything against flying?")
    field(page, "against.none").check()
    expect(question).to_contain_text("What did you find?")
    expect(verdict).to_contain_text("More answers needed")
    choose(page, "findings", "amputation")
    field(page, "no_findings").check()
    expect(page.locator("[name=findings]:checked")).to_have_count(0)
    expect(verdict).to_contain_text("Aircraft not indicated")
    # It was said of injuries, so it says nothing of a medical patient.
    choose(page, "category", "medical")
    expect(verdict).to_contain_text("More answers needed")
    field(page, "no_findings").check()
    choose(page, "findings", "stroke")
    expect(field(page, "no_findings")).not_to_be_checked()


def test_the_server_too_waits_for_findings_that_nobody_answered():
    well = TRAUMA | {"findings": [], "age_years": 30, "gcs": 15, "sbp": 130, "hr": 80, "rr": 16}
    assert assess(POLICIES["kern"], well)["verdict"] == "not_indicated"
    unanswered = assess(POLICIES["kern"], well | {"findings_scope": "against_flying"})
    assert (unanswered["verdict"], unanswered["missing"]) == ("incomplete", ["findings"])
