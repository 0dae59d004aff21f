"""The shipped files against the agencies' own words."""

import pytest
from django.utils.html import escape

from ems_field.policy.assess import assess
from ems_field.policy.rulebook import rulebook
from tests.support.policies import MASSACHUSETTS, POLICIES, WELL_AND_FAR


def judged(policy, **facts):
    return assess(policy, WELL_AND_FAR | facts)


def warned(policy, **facts):
    return [warning["clause"] for warning in judged(policy, **facts)["warnings"]]


@pytest.mark.parametrize(
    ("slug", "verdict"),
    [("kern", "indicated"), ("ssv", "indicated"), ("north-coast", "consider"), ("eastern-shore", "consider")],
)
def test_no_patient_far_from_the_center_that_they_need_is_told_to_drive(slug, verdict):
    assert rulebook(POLICIES[slug])["uncounted_findings"] == {}
    for finding in ("stroke", "stemi", "major_burn"):
        assert judged(POLICIES[slug], category="medical", findings=[finding])["verdict"] == verdict


@pytest.mark.parametrize(("slug", "clause"), [("kern", "V.B.4.c"), ("ssv", "E.2")])
def test_no_pulse_asks_after_the_arrest_that_would_exclude(slug, clause):
    assert warned(POLICIES[slug], hr=0) == [clause]
    assert warned(POLICIES[slug], hr=1) == warned(POLICIES[slug], hr=None) == []
    assert clause not in warned(POLICIES[slug], hr=0, findings=["cpr_in_progress"])


@pytest.mark.parametrize(
    ("policy", "clause", "finding"),
    [
        (POLICIES["ssv"], "D.2", "prolonged_extrication"),
        (POLICIES["eastern-shore"], "Auto-Launch", "vehicle_entrapment"),
        (MASSACHUSETTS, "Operational 3", "prolonged_extrication"),
    ],
    ids=["ssv", "eastern-shore", "massachusetts"],
)
def test_minutes_of_extrication_ask_after_the_finding_that_would_count(policy, clause, finding):
    near = {"ground_transport_min": 10, "air_eta_min": 15}
    assert warned(policy, **near, ready_min=45) == [clause]
    assert warned(policy, **near) == warned(policy, **near, ready_min=45, findings=[finding]) == []


@pytest.mark.parametrize(
    ("slug", "facts"),
    [
        ("ssv", {"findings": ["advanced_care_needed"], "ground_transport_min": 10}),
        ("eastern-shore", {"findings": ["life_or_disability_threat"]}),
    ],
)
def test_a_rule_that_the_text_lacks_says_that_it_is_a_reading(slug, facts):
    rule = judged(POLICIES[slug], **facts)["reasons"][0]
    assert "Our reading" in rule["clause"] + rule["text"]


def test_the_tablets_rules_list_the_regions_readings(client, kern):
    client.force_login(kern.medic)
    page = client.get("/field/sheets.json").json()["reference"]
    assert {escape(reading) in page for reading in POLICIES["kern"].readings} == {True}
