"""The shipped policies, and a patient to vary."""

import gzip
import sqlite3
from contextlib import closing

from ems_field.policy.loading import parse_policy, shipped_slugs, shipped_source
from tests.support.shared import ROOT

POLICIES = {slug: parse_policy(shipped_source(slug)) for slug in shipped_slugs()}
DECLARING_SOURCE = (ROOT / "tests/policy/declaring.toml").read_text(encoding="utf-8")
DECLARING = parse_policy(DECLARING_SOURCE)
MASSACHUSETTS_SOURCE = (ROOT / "docs/massachusetts.toml").read_text(encoding="utf-8")
MASSACHUSETTS = parse_policy(MASSACHUSETTS_SOURCE)

# Unhurt, and 30 minutes sooner at hospital by air.
WELL_AND_FAR = {
    "category": "trauma", "age_years": 40, "gcs": 15, "gcs_motor": 6, "sbp": 128, "hr": 88, "rr": 16,
    "spo2_room_air": 98, "findings": [], "scene": "safe",
    "ground_eta_min": 0, "ground_scene_min": 10, "ground_transport_min": 70,
    "air_eta_min": 15, "air_scene_min": 10, "air_transport_min": 20,
}  # fmt: skip


def kern_as_first_released(folder):
    copy = folder / "released.sqlite3"
    copy.write_bytes(gzip.decompress((ROOT / "tests/releases/1.0.0/database.sqlite3.gz").read_bytes()))
    with closing(sqlite3.connect(copy)) as database:
        return database.execute("SELECT source FROM agencies_policyversion").fetchone()[0]
