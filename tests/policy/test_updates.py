"""An installation with an older shipped file is offered the newer one, and judges as before until then."""

import json
from pathlib import Path

import pytest

from ems_field.agencies.policy_versions import draft_policy, draft_update, publish_policy, update_on_offer
from ems_field.policy.assess import assess
from ems_field.policy.loading import parse_policy, shipped_slugs, shipped_source
from tests.support.calls import TRAUMA, Caller
from tests.support.cast import make_cast
from tests.support.policies import DECLARING_SOURCE, POLICIES, WELL_AND_FAR, kern_as_first_released

ADMIN = "/admin/agencies/policyversion/"


@pytest.fixture
def released(tmp_path):
    return kern_as_first_released(tmp_path)


@pytest.fixture
def old(db, released):
    return make_cast("kern", released)


def publish(cast, version):
    publish_policy(version=version, actor=cast.staff)
    cast.region.refresh_from_db()


def test_a_stored_version_judges_as_it_did(released):
    policy = parse_policy(released)
    cases = json.loads(Path(__file__).with_name("assess.json").read_text())
    for case in (case for case in cases if case["region"] == "kern"):
        assert assess(policy, case["facts"]).items() >= case["expect"].items()
    assert assess(policy, WELL_AND_FAR | {"findings": ["stemi", "major_burn"]})["verdict"] == "not_indicated"


def test_a_file_that_does_not_ask_for_it_infers_no_motor_score():
    facts = WELL_AND_FAR | {"gcs": 3, "gcs_motor": None}
    silent = parse_policy(shipped_source("ssv").replace("infer_motor_gcs = true", ""))
    assert [assess(each, facts)["verdict"] for each in (silent, POLICIES["ssv"])] == [
        "incomplete",
        "indicated",
    ]


def test_the_newer_file_is_offered_compared_and_published(client, old, outsiders, released):
    Caller(old.medic).create(
        incident_name="Heart", facts=TRAUMA | {"category": "medical", "findings": ["stemi"]}
    )
    client.force_login(outsiders.staff)
    client.post(ADMIN, {"update": old.region.pk})
    assert "A newer" not in client.get(ADMIN).text
    client.force_login(old.staff)
    assert "Newer shipped policy" in client.get("/admin/").text
    assert "A newer Kern County policy" in client.get(ADMIN).text
    assert old.region.policy_versions.count() == 1
    for _ in range(2):
        page = client.post(ADMIN, {"update": old.region.pk}, follow=True).text
    assert "Judged differently by this draft: 1 of 1" in page
    draft, first = old.region.policy_versions.all()
    assert (draft.source, draft.published_at, first.source) == (shipped_source("kern"), None, released)
    publish(old, draft)
    assert "A newer" not in client.get(ADMIN).text


def test_the_regions_own_changes_are_kept(old, released):
    own = released.replace("threshold_min = 10", "threshold_min = 15  # Ours")
    publish(old, draft_policy(region=old.region, source=own))
    draft = draft_update(region=old.region)
    assert draft.source == shipped_source("kern").replace("threshold_min = 10", "threshold_min = 15  # Ours")
    assert draft.note.endswith("Your own changes are kept.")
    publish(old, draft)
    assert update_on_offer(old.region) is None


def test_where_both_changed_a_line_the_regions_stands_and_the_note_says_so(old, released):
    own = released.replace('    "other_serious_condition",', '    "time_sensitive",')
    publish(old, draft_policy(region=old.region, source=own))
    draft = draft_update(region=old.region)
    assert "in place of 1 of its changes" in draft.note
    assert ('"time_sensitive"' in draft.source, len(draft.policy.consults)) == (True, 1)


def test_changes_that_do_not_fit_are_never_dropped_unsaid(old, released):
    own = released.replace("readings = [", "consults = []\nreadings = [")
    publish(old, draft_policy(region=old.region, source=own))
    draft = draft_update(region=old.region)
    assert (draft.source, "NOT kept" in draft.note) == (shipped_source("kern"), True)


def test_a_current_file_or_a_regions_own_is_offered_nothing(db):
    casts = [*map(make_cast, shipped_slugs()), make_cast("own", DECLARING_SOURCE)]
    assert [cast.region.slug for cast in casts if update_on_offer(cast.region)] == []


def test_the_comparison_shows_a_new_hospital_and_a_new_consult(client, db):
    cast = make_cast("own", DECLARING_SOURCE)
    Caller(cast.medic).create(region="own", facts=TRAUMA | {"burn_percent": 30})
    changed = DECLARING_SOURCE.replace('need = "burn"', 'need = "pediatric"')
    draft = draft_policy(region=cast.region, source=changed.replace('when = "pregnant"', 'when = "severe"'))
    client.force_login(cast.staff)
    page = client.get(f"{ADMIN}{draft.pk}/review/").text
    assert "the nearest pediatric trauma center, in place of the nearest burn center" in page
    assert "New consult: Call the base physician" in page
