"""Should this patient fly? static/policy/assess.js is this file's twin, and a test keeps them equal."""

from typing import cast

from ems_field.policy.answers import Advice, Assessment, Need, Note, Reason, Times, Verdict
from ems_field.policy.chart import plain
from ems_field.policy.facts import FACTS, EnteredFacts, findings_in, lenient_facts, numbers_in
from ems_field.policy.logic import Case, spoken_span
from ems_field.policy.rulebook import SAFETY, Row, RuleRow, rulebook
from ems_field.policy.schema import Policy

FASTEST_NORMAL_RR = 29
LOWEST_NORMAL_SBP = 90
TRAPPED = frozenset(("prolonged_extrication", "vehicle_entrapment"))
ADVISES_GROUND = ("not_indicated", "excluded")


def _times(case: Case) -> Times:
    return cast(Times, {name: plain(case.numbers.get(name)) for name in Times.__annotations__})


def chart_times(policy: Policy, facts: EnteredFacts) -> Times:
    """The times of `assess`, without its verdict."""
    return _times(Case(rulebook(policy), lenient_facts(facts, policy)[0]))


def assess(policy: Policy, facts: EnteredFacts) -> Assessment:
    """Impossible values are read as unknown."""
    case = Case(rulebook(policy), lenient_facts(facts, policy)[0])
    verdict, reasons, missing = _decide(case)
    cautions = [row for row in case.book["cautions"] if case.test(row["when"]).met]
    warnings = [_note(row) for row in cautions]
    if notice := _infant_notice(case, verdict):
        warnings.append(_note(case.book["notices"][notice]))
    motor = case.motor_from_total()
    if motor and not motor.low <= case.numbers.get("gcs_motor", motor.low) <= motor.high:
        warnings.append(_note(case.book["notices"]["gcs_conflict"]))
    lowering = [row for row in cautions if row["lowers_verdict"]]
    if verdict == "indicated" and lowering:
        verdict = "consider"
        reasons = [_stated(row, met=True) for row in lowering] + reasons[1:]
    return {
        "verdict": verdict,
        "times": _times(case),
        "reasons": reasons,
        "missing": [name for name in policy.vocabulary.facts if name in missing],
        "warnings": warnings,
        "consults": [_note(row) for row in case.book["consults"] if case.test(row["when"]).met],
    }


def turns_on_extrication(policy: Policy, facts: EnteredFacts, verdict: str) -> bool:
    """Whether a blank extrication, counted as none, may be all that gives `verdict`.

    Any trauma may be trapped, but advice to fly is doubted only where a finding says so.
    static/policy/extrication.js is its twin.
    """
    known = lenient_facts(facts, policy)[0]
    is_trapped = not TRAPPED.isdisjoint(findings_in(known))
    may_be = is_trapped or (verdict == "not_indicated" and known.get("category") == "trauma")
    if "ready_min" in known or verdict == "incomplete" or not may_be:
        return False
    return assess(policy, known | {"ready_min": FACTS["ready_min"].high})["verdict"] != verdict


def may_buy_time(policy: Policy, facts: EnteredFacts) -> bool:
    """Whether a blank extrication, if long, would make a late aircraft worth waiting for.

    static/policy/extrication.js is its twin.
    """
    known = lenient_facts(facts, policy)[0]
    may_be_trapped = known.get("category") == "trauma" or not TRAPPED.isdisjoint(findings_in(known))
    if "ready_min" in known or not may_be_trapped:
        return False
    saved = chart_times(policy, known | {"ready_min": FACTS["ready_min"].high, "air_eta_min": 0})["saved_min"]
    return saved is not None and saved >= (policy.times.threshold_min or 0)


def no_eta_would_do(policy: Policy, facts: EnteredFacts, verdict: str) -> bool:
    """Whether advice not to fly would stand with an aircraft already there."""
    if verdict not in ADVISES_GROUND:
        return False
    at_once = {**facts, "air_eta_min": 0}
    verdict = assess(policy, at_once)["verdict"]
    return verdict in ADVISES_GROUND and not turns_on_extrication(policy, at_once, verdict)


def further_cautions(assessment: Assessment) -> list[Note]:
    """What qualifies a verdict, and is neither among its reasons nor a danger, which the briefing tells."""
    said = {reason["text"] for reason in assessment["reasons"]}
    return [one for one in assessment["warnings"] if one["clause"] != SAFETY and one["text"] not in said]


def launch_advice(
    policy: Policy, facts: EnteredFacts, kind: str, minutes_from_scene: float | None
) -> list[Advice]:
    """For a crew still on its way."""
    if minutes_from_scene is None or not 0 < minutes_from_scene < float("inf"):
        return []
    case = Case(
        rulebook(policy), {**lenient_facts(facts, policy)[0], "minutes_from_scene": minutes_from_scene}
    )
    return [
        Advice(**_note(row), suggest=row["suggest"])
        for row in case.book["before_arrival"]
        if kind in row["kinds"] and case.test(row["when"]).met
    ]


def hospital_needs(policy: Policy, facts: EnteredFacts) -> list[Need]:
    """Each need once. The first picks the hospital, and the rest are offered."""
    case = Case(rulebook(policy), lenient_facts(facts, policy)[0])
    needs: dict[str, Need] = {}
    for row in case.book["destinations"]:
        if case.test(row["when"]).met:
            needs.setdefault(row["need"], Need(need=row["need"], **_note(row)))
    return list(needs.values())


def scores(policy: Policy, facts: EnteredFacts) -> dict[str, str]:
    """Each declared score by id: “3”, or “2 to 4” while some of its parts are unknown."""
    if not policy.scores:
        return {}
    case = Case(rulebook(policy), lenient_facts(facts, policy)[0])
    return {name: spoken_span(span) for name in policy.scores if (span := case.span(name))}


def _decide(case: Case) -> tuple[Verdict, list[Reason], set[str]]:
    rules, notices = case.book["rules"], case.book["notices"]
    if not rules:
        return "no_policy", [_stated(notices["no_policy"], met=None)], set()
    outcomes = [case.test(rule["when"]) for rule in rules]
    missing = {name for outcome in outcomes for name in outcome.missing}
    if "findings" in case.facts:
        winner = next((rule for rule, outcome in zip(rules, outcomes, strict=True) if outcome.met), None)
        if case.facts.get("scene") == "unsafe" and not (winner and winner["verdict"] == "excluded"):
            return "not_indicated", [_stated(notices["unsafe"], met=False)], set()
        if winner:
            return winner["verdict"], [_stated(winner, met=True), *_shown(case, [winner])], set()
    else:
        missing.add("findings")
    # An exclusion that does not apply is no reason for anything.
    open_rules = [
        rule
        for rule, outcome in zip(rules, outcomes, strict=True)
        if rule["verdict"] != "excluded" or (outcome.met is None and "findings" in case.facts)
    ]
    plain_rules = [rule for rule in open_rules if not rule["shows"] or rule["verdict"] == "excluded"]
    reasons = _shown(case, open_rules) + [_reason(case, rule) for rule in plain_rules]
    return "incomplete" if missing else "not_indicated", reasons, missing


def _shown(case: Case, rules: list[RuleRow]) -> list[Reason]:
    names = dict.fromkeys(name for rule in rules for name in rule["shows"])
    return [_reason(case, case.book["criteria"][name]) for name in names]


def _reason(case: Case, row: Row) -> Reason:
    outcome = case.test(row["when"])
    because = "; ".join(dict.fromkeys(outcome.because)) if outcome.met else ""
    text = f"{row['text']} ({because})" if because else row["text"]
    return {"clause": row["clause"], "text": text, "met": outcome.met}


def _stated(row: Note, *, met: bool | None) -> Reason:
    return Reason(**_note(row), met=met)


def _note(row: Note) -> Note:
    return {"clause": row["clause"], "text": row["text"]}


def _infant_notice(case: Case, verdict: str) -> str | None:
    """The notice for vital signs that alone decide, and that a healthy infant would have."""
    facts = numbers_in(case.facts)
    if verdict not in ("indicated", "consider") or facts.get("age_years", 1) >= 1:
        return None
    is_fast = facts.get("rr", 0) > FASTEST_NORMAL_RR
    is_low = case.numbers["child_sbp_floor"] <= facts.get("sbp", 0) < LOWEST_NORMAL_SBP
    breathing = {"rr": FASTEST_NORMAL_RR} if is_fast else {}
    pressure = {"sbp": LOWEST_NORMAL_SBP} if is_low else {}
    trials = {"infant": breathing, "infant_pressure": pressure, "infant_both": breathing | pressure}
    for notice, as_an_adult in trials.items():
        if as_an_adult and _decide(Case(case.book, {**case.facts, **as_an_adult}))[0] != verdict:
            return notice
    return None
