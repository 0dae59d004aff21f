"""The shipped files against the agencies' own words."""

import pytest
from django.utils.html import escape

from ems_field.policy.assess import assess, no_eta_would_do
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


@pytest.mark.parametrize("slug", ["kern", "ssv"])
def test_an_arrest_excludes_before_any_other_finding_is_answered(slug):
    told = judged(POLICIES[slug], findings=["cpr_in_progress"], findings_scope="against_flying")
    assert told["verdict"] == "excluded"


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


@pytest.mark.parametrize(
    ("slug", "facts", "words"),
    [
        ("kern", {"gcs": 13}, "read as the national ones"),
        ("ssv", {"findings": ["stroke"]}, "read to include stroke, STEMI and major burn"),
        ("north-coast", {"findings": ["stemi"]}, "read to include RED trauma, stroke, STEMI and major burn"),
    ],
)
def test_a_criterion_that_we_widened_says_so_beside_the_verdict(slug, facts, words):
    assert any(words in reason["text"] for reason in judged(POLICIES[slug], **facts)["reasons"])


@pytest.mark.parametrize(
    ("slug", "clause", "finding"),
    [
        ("kern", "V.B.2", "respiratory_failure"),
        ("ssv", "D.4, D.6", "time_sensitive"),
        ("north-coast", "III.A.1", "life_or_disability_threat"),
        ("eastern-shore", "Our reading of Auto-Launch 5", "life_or_disability_threat"),
    ],
)
@pytest.mark.parametrize("signs", [{"sbp": 60}, {"rr": 4}, {"findings": ["ventilatory_support"]}], ids=str)
def test_a_medical_patients_grave_signs_ask_after_the_finding_that_would_count(slug, clause, finding, signs):
    policy, medical = POLICIES[slug], signs | {"category": "medical"}
    assert judged(policy, **medical)["verdict"] == "not_indicated"
    assert warned(policy, **medical) == [clause]
    assert warned(policy, **medical | {"findings": [finding]}) == []
    assert warned(policy, **signs) == warned(policy, category="medical") == []


@pytest.mark.parametrize(
    ("slug", "finding", "clause"),
    [
        ("kern", "ground_inaccessible", "II.D"),
        ("ssv", "ground_inaccessible", "G.2"),
        ("north-coast", "provider_deems_essential", "III.A.3, IV.C.7"),
        ("eastern-shore", "life_or_disability_threat", "Other Information 4"),
    ],
)
def test_with_nowhere_to_land_the_texts_other_way_is_named(slug, finding, clause):
    policy = POLICIES[slug]
    assert judged(policy, scene="unsafe", findings=[finding])["verdict"] == "not_indicated"
    assert warned(policy, scene="unsafe", findings=[finding]) == [clause]
    assert warned(policy, scene="unsafe") == []
    assert warned(policy, findings=[finding]) == (["V.B.4.a"] if slug == "kern" else [])


def test_cautions_about_times_go_once_there_is_nowhere_to_land_and_not_before():
    legs = {"ground_eta_min": 0, "ground_scene_min": 10, "ground_transport_min": 8}
    near = legs | {"air_eta_min": 10, "air_scene_min": 10, "air_transport_min": 10}
    ill = near | {"category": "medical"}
    for slug, words, facts in (
        ("ssv", "before the ambulance", near | {"ground_eta_min": 60}),
        ("ssv", "nearest is assumed", ill | {"findings": ["time_sensitive"]}),
        ("ssv", "No extrication", near | {"findings": ["amputation"], "ground_transport_min": 36}),
        ("ssv", "off-load", near | {"findings": ["amputation"], "ground_transport_min": 42}),
        ("north-coast", "No extrication", near | {"findings": ["amputation"]}),
        ("north-coast", "nearest is assumed", ill | {"findings": ["life_or_disability_threat"]}),
    ):
        for scene in ("safe", None, "unsafe"):
            warnings = judged(POLICIES[slug], **facts, scene=scene, ready_min=None)["warnings"]
            assert (words in str(warnings)) is (scene != "unsafe"), (slug, words, scene)


@pytest.mark.parametrize(
    ("sooner", "verdict", "clauses"),
    [
        (19.9, "not_indicated", []),
        (20, "not_indicated", ["C"]),
        (24.9, "not_indicated", ["C"]),
        (25, "indicated", []),
    ],
)
def test_ssv_says_when_only_the_borrowed_off_loads_miss_its_twenty_minutes(sooner, verdict, clauses):
    facts = {
        "findings": ["stroke"],
        "air_eta_min": 0,
        "air_transport_min": 20,
        "ground_transport_min": 20 + sooner,
    }
    assert (judged(POLICIES["ssv"], **facts)["verdict"], warned(POLICIES["ssv"], **facts)) == (
        verdict,
        clauses,
    )


def test_kerns_arrest_rule_names_its_exceptions():
    [reason] = judged(POLICIES["kern"], findings=["cpr_in_progress"])["reasons"]
    assert "cold-water drowning or hypothermia" in reason["text"]


def test_the_tablets_rules_list_every_reading(client, kern):
    client.force_login(kern.medic)
    page = client.get("/field/sheets.json").json()["reference"]
    assert {escape(reading) in page for reading in POLICIES["kern"].all_readings} == {True}


@pytest.mark.parametrize(
    ("slug", "clause", "facts", "once_given"),
    [
        ("kern", "Appendix C", {"air_eta_min": 45}, "indicated"),
        ("ssv", "C, D.2", {"air_eta_min": 45}, "indicated"),
        (
            "ssv",
            "C, D.2",
            {"air_eta_min": 45, "category": "medical", "findings": ["prolonged_extrication"]},
            "indicated",
        ),
        ("north-coast", "Our reading of III.A.1", {"ground_transport_min": 15}, "consider"),
    ],
)
def test_a_verdict_that_a_blank_extrication_decides_says_so(slug, clause, facts, once_given):
    policy, facts = POLICIES[slug], {"findings": ["amputation"]} | facts
    assert (judged(policy, **facts)["verdict"], warned(policy, **facts)) == ("not_indicated", [clause])
    assert warned(policy, **facts, ready_min=0) == []
    trapped = facts | {"ready_min": 45}
    assert (judged(policy, **trapped)["verdict"], warned(policy, **trapped)) == (once_given, [])


@pytest.mark.parametrize("slug", ["kern", "ssv"])
def test_no_extrication_is_asked_after_where_none_would_make_air_worth_it(slug):
    facts = {"findings": ["amputation"], "ground_transport_min": 34}
    assert judged(POLICIES[slug], **facts, ready_min=200)["verdict"] == "not_indicated"
    assert warned(POLICIES[slug], **facts) == []


def test_kern_says_when_a_patient_out_of_reach_flies_only_to_the_ambulance():
    kern, hurt = POLICIES["kern"], ["ground_inaccessible", "amputation"]
    assert warned(kern, findings=["ground_inaccessible"]) == ["V.B.4.a"]
    assert warned(kern, findings=hurt, ground_transport_min=20) == ["V.B.4.a"]
    assert warned(kern, findings=hurt) == warned(kern, findings=hurt, ground_eta_min=None) == []


@pytest.mark.parametrize(("drive", "verdict"), [(31, "consider"), (20, "incomplete")])
def test_north_coast_needs_no_ambulance_eta_once_the_drive_alone_is_long(drive, verdict):
    facts = {"findings": ["amputation"], "ground_eta_min": None, "ground_transport_min": drive}
    assert judged(POLICIES["north-coast"], **facts)["verdict"] == verdict


def test_a_distant_ambulance_asks_after_ssvs_delayed_access():
    ssv, late = POLICIES["ssv"], {"ground_eta_min": 45, "ground_transport_min": 25, "sbp": 80}
    assert (judged(ssv, **late)["verdict"], warned(ssv, **late)) == ("not_indicated", ["D.7"])
    delayed = judged(ssv, **late, findings=["ground_access_delayed"])
    assert (delayed["verdict"], delayed["warnings"]) == ("indicated", [])
    assert warned(ssv, ground_eta_min=15) == []
    assert "D.7" not in warned(ssv, **late, findings=["cpr_in_progress"])


@pytest.mark.parametrize(
    ("slug", "clause", "finding"),
    [
        ("kern", "V.B.3", "childbirth_complication"),
        ("ssv", "C", "time_sensitive"),
        ("north-coast", "Our reading of III.A.1", "life_or_disability_threat"),
    ],
)
def test_a_verdict_that_rests_on_the_nearest_hospital_says_so(slug, clause, finding):
    policy, near = POLICIES[slug], {"category": "medical", "ground_transport_min": 10}
    assert warned(policy, **near, findings=[finding]) == [clause]
    assert warned(policy, category="medical", findings=[finding]) == []
    for findings in ([], [finding, "stroke"], ["stemi"], ["major_burn"], ["amputation"]):
        assert warned(policy, **near, findings=findings) == []


def test_kerns_list_of_conditions_is_open_for_trauma_too():
    kern = POLICIES["kern"]
    (unmet,) = (reason for reason in judged(kern)["reasons"] if reason["met"] is False)
    assert "any other serious injury" in unmet["text"]
    assert judged(kern, findings=["other_serious_condition"])["verdict"] == "indicated"


@pytest.mark.parametrize("cold", ["cold_water_drowning", "hypothermic_arrest"])
def test_an_arrest_that_kern_may_fly_is_cautioned_as_any_other_patient(cold):
    kern, near = POLICIES["kern"], {"category": "medical", "ground_transport_min": 10}
    assert "V.B.3" in warned(kern, **near, findings=["cpr_in_progress", cold])
    assert "V.B.4.a" in warned(kern, **near, findings=["cpr_in_progress", cold, "ground_inaccessible"])
    assert warned(kern, **near, findings=["cpr_in_progress", "near_drowning"]) == ["Safety"]


@pytest.mark.parametrize("slug", ["north-coast", "eastern-shore"])
def test_an_arrest_that_is_not_marked_as_a_threat_is_asked_after(slug):
    arrest = judged(POLICIES[slug], category="medical", rr=0, findings=["cpr_in_progress"])
    assert "as marked by the crew" in arrest["reasons"][0]["text"]
    [caution, _danger] = arrest["warnings"]
    assert "no rule on flying during CPR" in caution["text"]
    assert warned(POLICIES[slug], findings=["cpr_in_progress", "life_or_disability_threat"]) == ["Safety"]


def test_ssvs_commander_is_told_to_consult_before_overriding():
    requests = POLICIES["ssv"].requests
    for note in (requests.cancelling, *requests.before_arrival):
        assert "after consulting the most qualified provider" in note.text


@pytest.mark.parametrize(
    ("facts", "is_settled"),
    [
        ({"findings": []}, True),
        ({"scene": "unsafe"}, True),
        ({"findings": ["amputation", "cpr_in_progress"]}, True),
        ({"air_eta_min": 120}, False),
        ({}, False),
    ],
)
def test_advice_not_to_fly_is_settled_unless_a_sooner_aircraft_would_turn_it(facts, is_settled):
    kern, facts = POLICIES["kern"], WELL_AND_FAR | {"findings": ["amputation"]} | facts
    assert no_eta_would_do(kern, facts, assess(kern, facts)["verdict"]) is is_settled
