import gzip
import re

import pytest

from ems_field.policy.facts import FACTS
from ems_field.policy.names import FORM_NAMES, ID
from ems_field.policy.rulebook import asked_facts, asked_findings
from tests.support.cast import HOSPITALS, make_cast


def page_for(client, person):
    client.force_login(person)
    return client.get("/field/")


@pytest.mark.parametrize("slug", HOSPITALS)
def test_the_form_asks_what_its_region_uses_and_what_its_dispatch_must_be_told(client, db, slug):
    cast = make_cast(slug)
    policy = cast.region.policy
    html = page_for(client, cast.medic).text
    names = set(re.findall(r'<(?:input|select)[^>]* name="([^"]+)"', html))
    elsewhere = {"location": "location.description", "patient_weight_kg": "weight.typed"}
    assert names >= {*asked_facts(policy), *(elsewhere.get(ask, ask) for ask in policy.requests.asks)}
    undeclarable = {*FACTS, *FORM_NAMES, "minutes_from_scene", "csrfmiddlewaretoken"}
    assert set(filter(ID.fullmatch, names)) <= undeclarable, "add the new input to FORM_NAMES"
    offered = set(re.findall(r'name="findings" value="(\w+)"', html))
    assert offered == {name for group in asked_findings(policy).values() for name in group}


def test_the_page_is_the_same_for_everyone_so_a_device_can_keep_it(client, kern):
    html = page_for(client, kern.medic).text
    assert html == page_for(client, kern.commander).text
    assert not re.search(r'name="csrfmiddlewaretoken"[^>]* value=', html)


def test_a_newly_published_policy_changes_the_questions_at_once(client, kern):
    assert "Rescuers to be carried" not in page_for(client, kern.medic).text
    kern.region.policy_version = make_cast("north-coast").region.policy_version
    kern.region.save()
    assert "Rescuers to be carried" in page_for(client, kern.medic).text


def test_only_a_crew_opens_the_form(client, kern):
    assert client.get("/field/").status_code == 302
    assert page_for(client, kern.dispatcher).status_code == 403


def test_sites_are_kept_offline_apart_from_the_page_and_a_change_to_one_is_an_update(client, kern):
    assert "Trauma Center" not in page_for(client, kern.medic).text
    worker = client.get("/field/worker.js").text
    assert '"/field/sites.json"' in worker
    kern.region.sites.filter(name="Base 1").update(is_active=False)
    listed = client.get("/field/sites.json").json()["sites"]
    assert {site["name"] for site in listed} == {"Trauma Center", "Base 2"}
    assert client.get("/field/worker.js").text != worker


def test_the_page_and_all_it_loads_weigh_under_98_kb(client, kern, settings):
    html = page_for(client, kern.medic).text
    assets = set(re.findall(r'(?:src|href)="/static/([^"]+\.(?:js|css))"', html))
    files = [html.encode(), *((settings.BUILT_STATIC_DIR / asset).read_bytes() for asset in assets)]
    assert sorted(asset.rpartition(".")[2] for asset in assets) == ["css", "js"]
    assert sum(len(gzip.compress(file, 6)) for file in files) < 98_000
