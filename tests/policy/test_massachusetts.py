"""The manual's worked example: an outside policy, written with no code."""

import pytest

from ems_field.policy.assess import assess, hospital_needs
from tests.support.policies import MASSACHUSETTS, WELL_AND_FAR


def judged(*findings, **facts):
    return assess(MASSACHUSETTS, WELL_AND_FAR | {"findings": list(findings)} | facts)


@pytest.mark.parametrize(
    "finding",
    [
        "unstable_vitals", "cord_injury", "severe_trunk_injury", "severe_pelvic_injury",
        "long_bone_fractures", "airway_burn", "circumferential_burn", "burn_with_trauma",
        "penetrating_core_injury", "limb_amputation", "stemi", "unstable_vt",
    ],
)  # fmt: skip
def test_a_patient_condition_needs_an_operational_one(finding):
    assert judged(finding, ground_transport_min=15.1)["verdict"] == "indicated"
    assert judged(finding, ground_transport_min=15)["verdict"] == "not_indicated"


@pytest.mark.parametrize("finding", ["ground_inaccessible", "prolonged_extrication", "too_many_patients"])
def test_an_operational_condition_needs_a_patient_one(finding):
    assert judged(finding, "unstable_vitals", ground_transport_min=5)["verdict"] == "indicated"
    assert judged(finding)["verdict"] == "not_indicated"


@pytest.mark.parametrize(
    ("findings", "facts", "verdict"),
    [
        (["blunt_head_injury"], {"gcs": 12}, "indicated"),
        (["blunt_head_injury"], {"gcs": 13}, "not_indicated"),
        ([], {"gcs": 12, "category": "medical"}, "not_indicated"),
        ([], {"burn_percent": 21}, "indicated"),
        (["major_burn"], {"burn_percent": 20}, "not_indicated"),
        (["major_burn"], {}, "incomplete"),
        (["large_vessel_occlusion"], {"hours_since_well": 24}, "indicated"),
        (["large_vessel_occlusion"], {"hours_since_well": 25}, "not_indicated"),
        (["large_vessel_occlusion"], {}, "incomplete"),
        (["stroke"], {"category": "medical"}, "not_indicated"),
        (["stroke"], {"category": "medical", "age_years": 17}, "indicated"),
        (["stroke", "pregnant"], {"category": "medical"}, "indicated"),
        (["pregnant"], {"category": "medical"}, "not_indicated"),
        *[
            ([special], {}, "consider")
            for special in (
                "ejected",
                "death_in_compartment",
                "pedestrian_thrown",
                "coexistent_illness",
                "pregnant",
            )
        ],
        *[([], {"age_years": age}, "consider") for age in (7.9, 56)],
        *[([], {"age_years": age}, "not_indicated") for age in (8, 55)],
        (["blunt_arrest", "unstable_vitals"], {}, "excluded"),
        (["penetrating_arrest", "penetrating_core_injury"], {}, "consider"),
        (
            ["penetrating_arrest", "unstable_vitals", "prolonged_extrication"],
            {"air_eta_min": 70},
            "not_indicated",
        ),
        (["cpr_in_progress", "unstable_vitals"], {}, "consider"),
    ],
)
def test_each_limit_and_exception(findings, facts, verdict):
    assert judged(*findings, **facts)["verdict"] == verdict


@pytest.mark.parametrize(
    ("facts", "needs"),
    [
        ({"findings": [], "burn_percent": 30}, ["trauma", "burn"]),
        ({"findings": ["airway_compromised", "cord_injury"]}, ["any", "trauma"]),
        ({"findings": ["airway_compromised", "als_sooner", "cord_injury"]}, ["trauma"]),
        ({"findings": ["penetrating_arrest"], "category": "trauma"}, ["any", "trauma"]),
        ({"findings": ["large_vessel_occlusion"]}, ["stroke"]),
        ({"findings": ["unstable_vt"]}, ["stemi"]),
    ],
)
def test_each_destination(facts, needs):
    assert [each["need"] for each in hospital_needs(MASSACHUSETTS, facts)] == needs
