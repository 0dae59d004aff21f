import pytest

from ems_field.errors import Problem, RefusedError
from ems_field.policy.assess import assess, hospital_needs, launch_advice
from ems_field.policy.facts import FLIGHT_SAFETY_WARNINGS, lenient_facts, strict_facts
from ems_field.policy.landing import lz_warnings
from ems_field.policy.rulebook import asked_facts, asked_findings
from tests.support.policies import POLICIES, WELL_AND_FAR

KERN = POLICIES["kern"]


def judged(slug, **facts):
    return assess(POLICIES[slug], WELL_AND_FAR | facts)


def met_by_clause(answer):
    return {reason["clause"]: reason["met"] for reason in answer["reasons"]}


def test_a_verdict_shows_each_criterion_and_what_met_it():
    answer = judged("kern", sbp=84, findings=["amputation"])
    assert met_by_clause(answer) == {"V.C": True, "V.B.1": True, "V.B.2": True, "V.B.3": True}
    assert answer["reasons"][2]["text"].endswith("(Amputation above wrist or ankle; Systolic BP 84)")


def test_a_no_shows_which_criterion_failed():
    answer = judged("kern", sbp=84, ground_transport_min=49.999)
    assert answer["verdict"] == "not_indicated"
    assert met_by_clause(answer) == {"V.B.1": True, "V.B.2": True, "V.B.3": False}


@pytest.mark.parametrize(
    ("facts", "missing"),
    [
        ({"sbp": None, "hr": None}, ["sbp"]),
        ({"sbp": 84, "gcs": None, "air_eta_min": None}, ["air_eta_min"]),
        ({"category": None, "sbp": 84}, ["category"]),
        ({"findings": None, "sbp": 84}, ["findings"]),
        ({"sbp": 999}, ["sbp"]),
    ],
)
def test_only_the_answers_that_would_settle_it_are_named(facts, missing):
    answer = judged("kern", **facts)
    assert (answer["verdict"], answer["missing"]) == ("incomplete", missing)


def test_an_exclusion_outranks_an_unsafe_scene():
    assert judged("kern", scene="unsafe", findings=["cpr_in_progress"])["verdict"] == "excluded"


def test_an_unsafe_scene_outranks_the_providers_judgement():
    answer = judged("north-coast", scene="unsafe", findings=["provider_deems_essential"])
    assert (answer["verdict"], met_by_clause(answer)) == ("not_indicated", {"III.B": False})


def test_kerns_conflict_over_hypothermic_arrest_shows_both_clauses():
    first = judged("kern", findings=["cpr_in_progress", "hypothermic_arrest"])["reasons"][0]
    assert first["clause"] == "V.B.2.b.viii, V.B.4.c"
    assert "base physician" in first["text"]


@pytest.mark.parametrize(("age", "sbp", "verdict"), [(5.9, 80, "not_indicated"), (6, 80, "indicated")])
def test_a_childs_pressure_limit_uses_whole_years(age, sbp, verdict):
    assert judged("ssv", age_years=age, sbp=sbp)["verdict"] == verdict


@pytest.mark.parametrize("slug", ["kern", "ssv", "north-coast", "eastern-shore"])
def test_an_infants_normal_breathing_is_pointed_out_only_when_it_alone_decides(slug):
    assert "infants" in judged(slug, age_years=0.5, rr=40)["warnings"][0]["text"]
    assert judged(slug, age_years=0.5, rr=40, findings=["amputation"])["warnings"] == []
    assert judged(slug, age_years=30, rr=40)["warnings"] == []


@pytest.mark.parametrize(
    ("facts", "words"),
    [
        ({"sbp": 80}, "Only the blood pressure"),
        ({"sbp": 80, "rr": 40}, "Only the respiratory rate and blood pressure"),
        ({"sbp": 69}, None),
        ({"sbp": 69, "rr": 40}, None),
        ({"sbp": 80, "gcs": 9}, None),
        ({"sbp": 80, "age_years": 1}, None),
    ],
)
def test_an_infants_normal_pressure_is_pointed_out_only_when_it_alone_decides(facts, words):
    answer = judged("kern", **{"age_years": 0.5, "rr": 26} | facts)
    assert answer["verdict"] == "indicated"
    assert [each["text"].partition(" decide")[0] for each in answer["warnings"]] == ([words] if words else [])


@pytest.mark.parametrize("finding", ["stemi", "major_burn"])
@pytest.mark.parametrize(
    ("slug", "verdict"),
    [("kern", "indicated"), ("ssv", "indicated"), ("north-coast", "consider"), ("eastern-shore", "consider")],
)
def test_a_stemi_or_a_major_burn_counts_in_every_air_policy(slug, verdict, finding):
    assert judged(slug, category="medical", findings=[finding])["verdict"] == verdict


@pytest.mark.parametrize("total", range(3, 16))
def test_a_total_gcs_settles_the_motor_score_only_where_it_proves_it(total):
    motors = [
        m for m in range(1, 7) for eyes in range(1, 5) for speech in range(1, 6) if m + eyes + speech == total
    ]
    possible = {judged("ssv", gcs=total, gcs_motor=motor)["verdict"] for motor in motors}
    answer = judged("ssv", gcs=total, gcs_motor=None)
    expected = (possible.pop(), []) if len(possible) == 1 else ("incomplete", ["gcs_motor"])
    assert (answer["verdict"], answer["missing"]) == expected


def test_a_total_gcs_that_contradicts_the_motor_score_is_pointed_out():
    assert "cannot both be right" in judged("ssv", gcs=5, gcs_motor=6)["warnings"][0]["text"]
    assert judged("ssv", gcs=8, gcs_motor=6)["warnings"] == []


@pytest.mark.parametrize(
    ("facts", "needs"),
    [
        ({}, []),
        ({"category": "medical", "findings": []}, []),
        ({"category": "trauma", "age_years": 15}, ["trauma"]),
        ({"category": "trauma", "age_years": 14.9}, ["trauma", "pediatric"]),
        ({"findings": ["amputation"]}, ["trauma"]),
        ({"findings": ["major_burn"], "age_years": 3}, ["trauma", "burn", "pediatric"]),
        ({"category": "medical", "findings": ["stroke"], "age_years": 3}, ["stroke"]),
        ({"findings": ["cardiovascular_instability"]}, ["stemi"]),
        ({"category": "trauma", "findings": ["stemi"]}, ["trauma", "stemi"]),
    ],
)
def test_the_patient_decides_the_kind_of_hospital(facts, needs):
    assert [each["need"] for each in hospital_needs(KERN, facts)] == needs


@pytest.mark.parametrize("slug", POLICIES)
@pytest.mark.parametrize(("finding", "warning"), FLIGHT_SAFETY_WARNINGS.items())
def test_dangers_to_the_flight_are_asked_and_warned_of_everywhere(slug, finding, warning):
    assert finding in asked_findings(POLICIES[slug])["Against flying"]
    assert warning in [each["text"] for each in judged(slug, findings=[finding])["warnings"]]


def test_a_form_asks_only_what_its_region_uses():
    ssv = POLICIES["ssv"]
    assert {"gcs", "gcs_motor", "spo2_room_air"} & set(asked_facts(KERN)) == {"gcs"}
    assert {"gcs", "gcs_motor", "hr"} & set(asked_facts(ssv)) == {"gcs", "gcs_motor", "hr"}
    assert "near_drowning" in asked_findings(KERN)["Medical"]
    assert list(asked_findings(ssv)["Medical"]) == ["stroke", "stemi"]


@pytest.mark.parametrize(
    ("slug", "facts", "kind", "minutes", "expected"),
    [
        ("kern", {}, "launch", 0, []),
        ("kern", {}, "launch", 15, [("IV.B.1.a", "standby")]),
        ("kern", {}, "standby", 15, []),
        ("kern", {}, "launch", 16, [("IV.B.2.b", None)]),
        (
            "kern",
            {"findings": ["cpr_in_progress"]},
            "launch",
            30,
            [("IV.B.3", "standby"), ("IV.B.2.b", None)],
        ),
        ("kern", {"ground_transport_min": 49}, "standby", 30, [("IV.B.1-2", None)]),
        ("ssv", {}, "launch", 5, [("G.4-5", None)]),
        ("north-coast", {}, "launch", 5, [("V.B", "status_check")]),
        ("eastern-shore", {}, "standby", 5, [("Other Information 2", "launch")]),
        ("kalamazoo", {}, "launch", 5, []),
    ],
)
def test_a_crew_on_its_way_gets_its_regions_advice(slug, facts, kind, minutes, expected):
    advice = launch_advice(POLICIES[slug], WELL_AND_FAR | facts, kind, minutes)
    assert [(each["clause"], each["suggest"]) for each in advice] == expected


def test_a_landing_zone_warns_of_what_fails_and_not_of_what_is_blank():
    zone = {"checklist": {"level": False, "upwind": None, "corner_lights": False}, "width_ft": 120}
    assert lz_warnings(KERN, zone, night=False) == ["Not met: Level ground"]
    assert lz_warnings(KERN, zone | {"slope_deg": 8}, night=True) == [
        "Not met: Level ground",
        "Not met: Four corner lights, and one for the wind",
        "Too small: 120 ft across, under the 150 × 150 ft wanted at night",
        "Too steep: 8°, over the 5° limit",
    ]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("pulse", 80), ("gcs", 2), ("gcs", 13.5), ("sbp", "84"), ("sbp", True), ("sbp", float("nan")),
        ("sbp", 10**400), ("air_eta_min", -1), ("scene", "maybe"), ("scene", ["safe"]),
        ("findings", "stroke"), ("findings", ["strok"]), ("findings", [{}]),
    ],
)  # fmt: skip
def test_an_impossible_fact_is_refused_by_name_or_read_as_unknown(name, value):
    with pytest.raises(RefusedError) as refusal:
        strict_facts({name: value})
    assert (refusal.value.problem, refusal.value.field) == (Problem.INVALID, f"facts.{name}")
    assert lenient_facts({name: value, "rr": 0, "hr": None}) == ({"rr": 0}, {name: refusal.value.message})


def test_an_unknown_finding_does_not_hide_the_ones_beside_it():
    facts, problems = lenient_facts({"findings": ["strok", "cpr_in_progress"]})
    assert (facts, list(problems)) == ({"findings": ["cpr_in_progress"]}, ["findings"])
