"""A region's own findings, numbers, scores, destinations and consults."""

import re

import pytest

from ems_field.errors import RefusedError
from ems_field.policy.assess import assess, hospital_needs
from ems_field.policy.facts import lenient_facts, strict_facts
from ems_field.policy.loading import parse_policy
from ems_field.policy.rulebook import asked_facts, asked_findings
from ems_field.policy.wording import rules_in_words
from tests.support.policies import DECLARING, DECLARING_SOURCE, POLICIES, WELL_AND_FAR


def judged(**facts):
    return assess(DECLARING, WELL_AND_FAR | facts)


@pytest.mark.parametrize(
    ("facts", "met", "text"),
    [
        ({"burn_percent": 21}, True, "Severe (Severity score 2 to 3.5)"),
        ({"burn_percent": 21, "base_excess": 0}, True, "Severe (Severity score 2)"),
        ({"burn_percent": 20}, False, "Severe"),
        ({"burn_percent": 20, "gcs": 13}, None, "Severe"),
        ({"burn_percent": 21, "findings": ["walking"]}, None, "Severe"),
        ({"burn_percent": 21, "base_excess": 0, "findings": None}, None, "Severe"),
    ],
)
def test_a_score_is_settled_once_its_unknown_parts_cannot_matter(facts, met, text):
    assert {"clause": "3", "text": text, "met": met} in judged(**facts)["reasons"]


def test_an_unsettled_score_names_its_blank_parts():
    assert judged(gcs=13)["missing"] == ["burn_percent", "base_excess"]


def test_a_consult_is_prompted_and_changes_no_verdict():
    answer = judged(burn_percent=40, findings=["pregnant"])
    assert (answer["verdict"], [each["clause"] for each in answer["consults"]]) == ("indicated", ["5"])
    assert judged(burn_percent=40)["consults"] == []


def test_a_declared_danger_is_warned_of():
    assert list(DECLARING.vocabulary.dangers)[-2:] == ["combative", "in_custody"]
    assert "In custody. This endangers" in judged(findings=["in_custody"])["warnings"][0]["text"]


def test_a_declared_destination_leads_and_the_built_in_ones_follow():
    needs = hospital_needs(DECLARING, {"category": "trauma", "burn_percent": 30, "findings": ["major_burn"]})
    assert [(each["need"], each["clause"]) for each in needs] == [("burn", "4.2"), ("trauma", "")]


def test_what_one_region_declares_is_unknown_in_another():
    facts = {"burn_percent": 30, "findings": ["pregnant"]}
    assert strict_facts(facts, DECLARING) == facts
    assert lenient_facts(facts, POLICIES["kern"])[0] == lenient_facts(facts)[0] == {}
    with pytest.raises(RefusedError, match="Burn area must be a number from 0 to 100"):
        strict_facts({"burn_percent": 101}, DECLARING)


def test_all_that_is_declared_is_asked_and_worded():
    assert {"burn_percent", "base_excess", "gcs_motor"} <= set(asked_facts(DECLARING))
    assert asked_findings(DECLARING)["History"] == {"pregnant": "Pregnant"}
    score = next(each for each in rules_in_words(DECLARING)["criteria"] if each["text"] == "Severity score")
    assert [line.text for line in score["when"].parts][1:] == [
        "+2: Burn area over 20 %",
        "+1.5: Base excess under -6",
        "-1: Walking unaided",
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("findings.in_custody", "findings.stroke", "findings.stroke: a finding already has this name"),
        ("findings.in_custody", "findings.InCustody", "lower-case letters"),
        ("facts.base_excess", "facts.pregnant", "facts.pregnant: a finding already has this name"),
        ("facts.base_excess", "facts.nature", "the form already uses this name"),
        ("scores.reserve", "scores.saved_min", "a worked-out number already has this name"),
        ("low = -30", "low = 30", "facts.base_excess: high must be more than low"),
        ('"gcs < 14"', '"severe"', "depend on each other"),
        ('"gcs < 14"', '"reserve < 1"', "depend on each other"),
        ('"severity >= 2"', '"severity"', "“severity” is a number. Compare it"),
        ('center"\nwhen = "burn_percent > 20"', 'center"\nwhen = "saved_min > 0"', "picked before the times"),
        ('need = "burn"', 'need = "cath"', "destinations #1.need: Input should be"),
    ],
)
def test_a_bad_declaration_is_refused(old, new, message):
    with pytest.raises(RefusedError, match=re.escape(message)):
        parse_policy(DECLARING_SOURCE.replace(old, new))


def test_a_criterion_keeps_a_name_that_later_became_a_finding():
    policy = parse_policy(
        DECLARING_SOURCE.replace("criteria.severe", "criteria.major_burn").replace('"severe"', '"major_burn"')
    )
    assert assess(policy, WELL_AND_FAR | {"burn_percent": 30})["verdict"] == "indicated"
