"""Staff draft, compare and publish a policy in admin."""

import re

import pytest
from django.template.loader import render_to_string
from playwright.sync_api import expect

from ems_field.agencies.models import PolicyVersion
from ems_field.agencies.policy_versions import draft_policy, publish_policy, revise_draft, source_digest
from ems_field.errors import RefusedError
from ems_field.missions.models import Request
from ems_field.policy.editing import edited
from ems_field.policy.loading import shipped_slugs, shipped_source
from tests.support.calls import TRAUMA, Caller
from tests.support.cast import make_cast

ADMIN = "/admin/agencies/policyversion/"
STRICTER = shipped_source("kern").replace("threshold_min = 10", "threshold_min = 40")


@pytest.fixture
def draft(kern):
    return draft_policy(region=kern.region, source=STRICTER)


def in_force(cast):
    cast.region.refresh_from_db()
    return cast.region.policy_version.number


def test_staff_correct_a_draft_see_the_case_it_changes_and_publish_it(open_page, kern):
    medic = Caller(kern.medic)
    earlier = medic.create(incident_name="Canyon")
    medic.create(incident_name="Far ridge", facts=TRAUMA | {"ground_transport_min": 120})
    medic.create(incident_name="Practice", drill=True)

    page = open_page(kern.staff, f"{ADMIN}add/")
    source = page.get_by_label("Policy file")
    expect(source).to_have_value(shipped_source("kern"))
    mistaken = STRICTER.replace('"stroke"', '"strok"')
    source.fill(mistaken)
    page.get_by_role("button", name="Save and compare").click()
    expect(page.locator(".errorlist")).to_contain_text("Did you mean “stroke”?")
    expect(source).to_have_value(mistaken)
    page.get_by_role("link", name="Did you mean").click()
    assert '"strok"' in source.evaluate("box => box.value.slice(box.selectionStart, box.selectionEnd)")

    source.fill(STRICTER)
    page.get_by_role("button", name="Save and compare").click()
    expect(page.locator(".policy-review tbody tr")).to_have_count(1)
    expect(page.get_by_role("row", name="Canyon")).to_contain_text("Aircraft not indicated")
    expect(page.get_by_role("row", name="Canyon")).to_contain_text("Not met: V.B.3 Air saves 40 minutes")
    expect(page.locator("ins")).to_have_text("+threshold_min = 40")
    expect(page.get_by_text("cold-water exception")).to_be_visible()
    assert in_force(kern) == 1

    page.get_by_role("button", name="Publish version 2").click()
    expect(page.get_by_text("Version 2 is in force")).to_be_visible()
    medic.act(earlier, "amend", facts={"sbp": 120})
    judged = [Request.objects.get(pk=each) for each in (earlier, medic.create())]
    assert [(each.policy_version.number, each.verdict) for each in judged] == [
        (1, "indicated"),
        (2, "not_indicated"),
    ]


def test_a_draft_can_be_revised_and_discarded(client, kern, draft):
    client.force_login(kern.staff)
    client.post(f"{ADMIN}{draft.pk}/change/", {"source": STRICTER.replace("= 40", "= 12"), "note": "Twelve"})
    draft.refresh_from_db()
    assert (draft.note, draft.policy.times.threshold_min) == ("Twelve", 12)
    assert "Compare and publish" in client.get(ADMIN).text
    client.post(f"{ADMIN}{draft.pk}/delete/", {"post": "yes"})
    assert PolicyVersion.objects.count() == 1


def test_a_published_version_can_be_read_but_never_changed(client, kern):
    version = kern.region.policy_version
    client.force_login(kern.staff)
    assert "cold-water exception" in client.get(f"{ADMIN}{version.pk}/change/").text
    assert client.post(f"{ADMIN}{version.pk}/change/", {"source": STRICTER}).status_code == 403
    assert client.post(f"{ADMIN}{version.pk}/delete/", {"post": "yes"}).status_code == 403
    with pytest.raises(RefusedError, match="no longer a draft"):
        revise_draft(version=version, source=STRICTER, note="")
    assert PolicyVersion.objects.get().source == shipped_source("kern")


def test_a_draft_edited_after_it_was_reviewed_is_not_published(client, kern, draft):
    seen = source_digest(draft)
    revise_draft(version=draft, source=STRICTER.replace("= 40", "= 4"), note="")
    client.force_login(kern.staff)
    assert "Review it again" in client.post(f"{ADMIN}{draft.pk}/review/", {"digest": seen}, follow=True).text
    assert in_force(kern) == 1


def test_a_queried_draft_is_published_only_once_each_question_is_confirmed(client, kern):
    reversed_check = {("landing_zone", "checklist"): [{"id": "no_wires", "label": "Wires present"}]}
    draft = draft_policy(region=kern.region, source=edited(shipped_source("kalamazoo"), reversed_check))
    review, body = f"{ADMIN}{draft.pk}/review/", {"digest": source_digest(draft)}
    client.force_login(kern.staff)
    page = client.post(review, body, follow=True).text
    for words in ("Nothing was published", "Is the region right?", "“Wires present”. Is Yes the safe answer"):
        assert words in page
    keys = re.findall(r'name="confirmed" value="(\w+)"', page)
    client.post(review, body | {"confirmed": keys[1:]})
    assert in_force(kern) == 1
    client.post(review, body | {"confirmed": keys})
    assert in_force(kern) == 2


def test_an_old_draft_cannot_undo_a_later_version(kern, draft):
    publish_policy(version=draft_policy(region=kern.region, source=STRICTER), actor=kern.staff)
    with pytest.raises(RefusedError, match="Version 3 was published after"):
        publish_policy(version=draft, actor=kern.staff)
    assert in_force(kern) == 3


def test_another_regions_staff_and_crews_cannot_draft_or_publish(client, kern, outsiders, draft):
    review, body = f"{ADMIN}{draft.pk}/review/", {"digest": source_digest(draft)}
    client.force_login(outsiders.staff)
    assert client.post(review, body).status_code == 404
    assert "V.B.4" not in client.get(f"{ADMIN}add/?copy={draft.pk}").text
    client.post(f"{ADMIN}add/", {"region": kern.region.pk, "source": STRICTER})
    client.force_login(kern.medic)
    client.post(review, body)
    assert (in_force(kern), kern.region.policy_versions.count()) == (1, 2)


@pytest.mark.parametrize("slug", shipped_slugs())
def test_the_quick_reference_shows_the_regions_rules_phone_and_frequencies(db, slug):
    region = make_cast(slug).region
    page = render_to_string("policy/reference.html", {"region": region, "policy": region.policy})
    wanted = [region.dispatch_phone, *region.policy.dispatch.frequencies]
    assert all(text in page for text in wanted + [rule.clause for rule in region.policy.rules])
    assert ("Respiratory rate over 29" in page) == bool(region.policy.rules)
