"""The shipped policies, and a patient to vary."""

from pathlib import Path

from ems_field.policy.loading import parse_policy, shipped_slugs, shipped_source

POLICIES = {slug: parse_policy(shipped_source(slug)) for slug in shipped_slugs()}
DECLARING_SOURCE = (Path(__file__).parents[1] / "policy/declaring.toml").read_text(encoding="utf-8")
DECLARING = parse_policy(DECLARING_SOURCE)

# Unhurt, and 30 minutes sooner at hospital by air.
WELL_AND_FAR = {
    "category": "trauma", "age_years": 40, "gcs": 15, "gcs_motor": 6, "sbp": 128, "hr": 88, "rr": 16,
    "spo2_room_air": 98, "findings": [], "scene": "safe",
    "ground_eta_min": 0, "ground_scene_min": 10, "ground_transport_min": 70,
    "air_eta_min": 15, "air_scene_min": 10, "air_transport_min": 20,
}  # fmt: skip
