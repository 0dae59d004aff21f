"""The server's evaluator and the tablet's give the same answers, and the right ones."""

import json
import random
from collections import Counter
from pathlib import Path

import pytest

from ems_field.policy.assess import assess, hospital_needs, launch_advice, may_buy_time, turns_on_extrication
from ems_field.policy.browser import browser_policy
from ems_field.policy.facts import VERDICTS
from ems_field.policy.landing import lz_warnings
from tests.support.policies import DECLARING, MASSACHUSETTS, WELL_AND_FAR
from tests.support.policies import POLICIES as SHIPPED
from tests.support.shared import ROOT

POLICIES = SHIPPED | {"declaring": DECLARING, "massachusetts": MASSACHUSETTS}
CASES = json.loads(Path(__file__).with_name("assess.json").read_text())
SEED = 20260401
EDGES = {
    "age_years": [0, 0.5, 0.99, 1, 5, 5.9, 9.99, 10, 64, 64.9, 65, 125],
    "gcs": [3, 7, 8, 12, 13, 14],
    "burn_percent": [0, 20, 20.1, 100],
    "hours_since_well": [0, 24, 24.5],
    "base_excess": [-30, -6.5, -6, 0],
    "gcs_motor": [1, 5],
    "sbp": [0, 69, 70, 79, 80, 87, 88, 89, 90, 109, 110],
    "hr": [0, 110, 128, 129],
    "rr": [0, 9, 10, 19, 20, 29, 30, 45],
    "spo2_room_air": [0, 89, 89.9, 90],
}
IMPOSSIBLE = [-1, 1e9, "84", "", None, True, [], {}, ["typo"], ["typo", "stroke"], 3.5]
RUN_ALL = """async ([name, policies, calls]) => {
    const module = { ...(await import("/assess.js")), ...(await import("/extrication.js")) };
    const bySlug = JSON.parse(policies);
    return JSON.stringify(JSON.parse(calls).map(([slug, ...rest]) => module[name](bySlug[slug], ...rest)));
}"""


@pytest.fixture(scope="module")
def in_browser(browser):
    """Runs one of the evaluator's functions over many `(region, *arguments)`."""
    page = browser.new_page()

    def serve(route):
        name = route.request.url.rpartition("/")[2]
        route.fulfill(path=ROOT / "static/policy" / name) if name else route.fulfill(content_type="text/html")

    page.route("**/*", serve)
    page.goto("http://localhost/")
    policies = json.dumps({slug: browser_policy(policy) for slug, policy in POLICIES.items()})
    yield lambda name, calls: json.loads(page.evaluate(RUN_ALL, [name, policies, json.dumps(calls)]))
    page.close()


def generated_facts(chance, slug):
    policy = POLICIES[slug]
    findings = chance.sample(list(policy.vocabulary.finding_labels), chance.choice([0, 0, 1, 1, 2, 3, 8]))
    findings += [name for name in policy.findings if chance.random() < 0.5 / len(policy.findings)]
    facts = {**WELL_AND_FAR, "findings": findings}
    for name, fact in policy.vocabulary.facts.items():
        if fact.group == "times" and chance.random() < 0.5:
            facts[name] = chance.choice(
                [round(chance.uniform(0, 60), chance.choice([0, 1, 2, 17])), 1e-7, 30]
            )
        elif name != "findings" and chance.random() < (0.6 if name in policy.facts else 0.2):
            facts[name] = chance.choice(EDGES.get(name) or list(fact.choices) or [0])
        if chance.random() < (0.3 if name == "gcs_motor" else 0.04):
            facts.pop(name, None)
        elif chance.random() < 0.01:
            facts[name] = chance.choice(IMPOSSIBLE)
    return facts


def agreed_answers(in_browser, name, function, calls):
    answers = in_browser(name, calls)
    for (slug, *arguments), answer in zip(calls, answers, strict=True):
        assert answer == function(POLICIES[slug], *arguments), (slug, arguments)
    return answers


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['region']}: {case['name']}")
class TestWorkedCase:
    def test_passes_on_the_server(self, case):
        answer = assess(POLICIES[case["region"]], case["facts"])
        assert {key: answer[key] for key in case["expect"]} == case["expect"]

    def test_passes_in_the_browser(self, case, in_browser):
        [answer] = in_browser("assess", [(case["region"], case["facts"])])
        assert {key: answer[key] for key in case["expect"]} == case["expect"]


def test_ten_thousand_generated_assessments_agree(in_browser):
    chance = random.Random(SEED)
    calls = [(slug, generated_facts(chance, slug)) for slug in chance.choices(list(POLICIES), k=10_000)]
    answers = agreed_answers(in_browser, "assess", assess, calls)
    reached = Counter(answer["verdict"] for answer in answers)
    assert min(reached[verdict] for verdict in VERDICTS) > 100
    assert all(answer["reasons"] for answer in answers)
    assert all(bool(answer["missing"]) == (answer["verdict"] == "incomplete") for answer in answers)


def test_declared_findings_numbers_and_scores_agree_with_unknowns(in_browser):
    chance = random.Random(SEED)
    calls = [("declaring", generated_facts(chance, "declaring")) for _ in range(2_000)]
    answers = agreed_answers(in_browser, "assess", assess, calls)
    reasons = [reason for answer in answers for reason in answer["reasons"] if reason["clause"] == "3"]
    assert {reason["met"] for reason in reasons} == {True, False, None}
    assert any(" to " in reason["text"] for reason in reasons), "no score was settled while partly unknown"
    assert {"burn_percent", "base_excess", "gcs"} <= {name for each in answers for name in each["missing"]}
    assert sum(bool(answer["consults"]) for answer in answers) > 100
    needs = agreed_answers(in_browser, "hospitalNeeds", hospital_needs, calls)
    assert {each[0]["need"] for each in needs if each} == {"burn", "trauma", "stroke", "stemi"}


def test_advice_before_arrival_agrees(in_browser):
    chance = random.Random(SEED)
    calls = [
        (slug, generated_facts(chance, slug), kind, minutes)
        for slug in POLICIES
        for kind in ("launch", "standby", "status_check")
        for minutes in (None, -1, 0, 0.5, 15, 15.1, 40) * 10
    ]
    assert any(agreed_answers(in_browser, "launchAdvice", launch_advice, calls))


def test_landing_zone_warnings_agree(in_browser):
    chance = random.Random(SEED)
    items = POLICIES["kern"].landing_zone.checklist
    zones = [
        {
            "checklist": {item.id: chance.choice([True, False, None]) for item in items},
            "length_ft": chance.choice([None, 0, 99.999, 100, 149.5, 150]),
            "width_ft": chance.choice([None, 60.0, 200]),
            "slope_deg": chance.choice([None, 0, 5, 5.25, 12]),
        }
        for _ in range(200)
    ]
    calls = [("kern", zone, night) for zone in [None, {}, *zones] for night in (True, False, None)]
    assert any(agreed_answers(in_browser, "lzWarnings", lz_warnings, calls))


def test_both_say_when_a_verdict_turns_on_a_blank_extrication(in_browser):
    chance, calls = random.Random(SEED), []
    for slug in list(POLICIES) * 150:
        facts = generated_facts(chance, slug) | {"ready_min": chance.choice([None, None, None, "soon", 0])}
        calls.append((slug, facts, assess(POLICIES[slug], facts)["verdict"]))
    answers = [turns_on_extrication(POLICIES[slug], facts, verdict) for slug, facts, verdict in calls]
    assert in_browser("turnsOnExtrication", calls) == answers
    assert 10 < sum(answers) < len(answers) / 2
    answers = [may_buy_time(POLICIES[slug], facts) for slug, facts, _ in calls]
    assert in_browser("mayBuyTime", [call[:2] for call in calls]) == answers
    assert 10 < sum(answers) < len(answers) / 2
