"""A medical director changes a policy without reading TOML."""

import re
import tomllib
from html import unescape

import pytest
from playwright.sync_api import expect

from ems_field.agencies.models import PolicyVersion
from ems_field.agencies.policy_versions import draft_policy, publish_policy
from ems_field.policy.editing import edited
from ems_field.policy.loading import parse_policy, shipped_slugs, shipped_source
from ems_field.review.policy_settings import SETTINGS, file_changes, read_settings
from tests.support.accessibility import assert_accessible
from tests.support.calls import Caller
from tests.support.cast import make_cast
from tests.support.policies import DECLARING_SOURCE, MASSACHUSETTS_SOURCE

ADD = "/admin/agencies/policyversion/add/"
COMMENTED = shipped_source("kern").replace(
    "threshold_min = 10", "# Agreed in March.\nthreshold_min = 10  # V.B.3"
)


def save(page):
    page.get_by_role("button", name="Save and compare").click()


def test_the_usual_changes_are_made_in_fields_compared_and_published(open_page, db):
    cast = make_cast("kern", COMMENTED)
    Caller(cast.medic).create(incident_name="Canyon")
    page = open_page(cast.staff, ADD)
    assert_accessible(page)
    assert page.get_by_label("Policy file").evaluate("box => box.scrollHeight <= box.clientHeight")
    page.get_by_label("Minutes that air must save").fill("-4")
    page.get_by_label("A launch is approved by").select_option("false")
    page.get_by_label("Air-to-ground frequencies").fill("VMED28 155.340\n\nCALCORD 156.075\n")
    page.get_by_label("Phone 1", exact=True).fill("661-555-0142")
    page.get_by_label("Check 5", exact=True).fill("")
    page.get_by_label("Check 12", exact=True).fill('Drones are down, and "secured"')
    page.get_by_label("Spanish, otherwise").fill("Puede cambiar de opinión en {minutos}.")
    save(page)
    expect(page.locator(".field-times_threshold_min .errorlist")).to_contain_text(
        "greater than or equal to 0"
    )
    expect(page.locator(".field-refusal_es_without_minutes .errorlist")).to_contain_text(
        "cannot be filled in"
    )

    page.get_by_label("Minutes that air must save").fill("40")
    page.get_by_label("Spanish, otherwise").fill("Puede cambiar de opinión.")
    save(page)
    for words in (
        "Was: 10",
        "Becomes: 40",
        "Becomes: Nobody",
        "Was: Dust-free, or dirt wetted",
        "Becomes: Drones are down",
    ):
        expect(page.locator("#settings")).to_contain_text(words)
    expect(page.get_by_role("row", name="Canyon")).to_contain_text("Aircraft not indicated")
    page.get_by_label("Is Yes the safe answer").check()
    page.get_by_label("Do they still say the same?").check()
    page.get_by_role("button", name="Publish version 2").click()
    expect(page.get_by_text("Version 2 is in force")).to_be_visible()

    cast.region.refresh_from_db()
    policy = cast.region.policy
    assert "# Agreed in March.\nthreshold_min = 40  # V.B.3" in cast.region.policy_version.source
    assert not policy.requests.commander_approves
    assert policy.dispatch.frequencies == ("VMED28 155.340", "CALCORD 156.075")
    assert (policy.dispatch.centers[0].phone, policy.dispatch.counties) == ("661-555-0142", ["Kern"])
    ids = [item.id for item in parse_policy(COMMENTED).landing_zone.checklist if item.id != "dirt_wetted"]
    assert [item.id for item in policy.landing_zone.checklist] == [*ids, "drones_are_down_and_secured"]
    assert policy.refusal.es.without_minutes == "Puede cambiar de opinión."


def as_drawn(client):
    """What a browser would post from the untouched page."""
    html = client.get(ADD).text
    found = re.findall(r'<input[^>]* name="([^"]+)"[^>]* value="([^"]*)"', html)
    found += re.findall(r'<textarea name="([^"]+)"[^>]*>\n(.*?)</textarea>', html, re.DOTALL)
    for name, options in re.findall(r'<select name="([^"]+)"(.*?)</select>', html, re.DOTALL):
        found.append(
            (name, (re.search(r'"([^"]*)" selected', options) or re.search(r'value="(.*?)"', options))[1])
        )
    return {name: unescape(value).replace("\n", "\r\n") for name, value in found}


@pytest.mark.parametrize("slug", shipped_slugs())
def test_untouched_fields_change_nothing(client, db, slug):
    client.force_login(make_cast(slug).staff)
    assert client.post(ADD, as_drawn(client)).status_code == 302
    assert PolicyVersion.objects.get(number=2).source == shipped_source(slug)


def test_the_text_and_the_fields_may_both_change_but_never_disagree(client, kern):
    client.force_login(kern.staff)
    posted = as_drawn(client)
    posted["source"] = posted["source"].replace("threshold_min = 10", "threshold_min = 12")
    assert "Change it in one place" in client.post(ADD, posted | {"times_threshold_min": "15"}).text
    client.post(ADD, posted | {"times_air_offload_min": "5.5"})
    times = PolicyVersion.objects.get(number=2).policy.times
    assert (times.threshold_min, times.air_offload_min) == (12, 5.5)


@pytest.mark.parametrize(
    ("posted", "message"),
    [
        ({"times_threshold_min": ""}, "needs a value"),
        ({"times_threshold_min": "ten"}, "Enter a number"),
        ({"estimates_road_speed_mph": "inf"}, "Enter a number"),
        ({"estimates_road_factor": "0.5"}, "greater than or equal to 1"),
        ({"landing_zone_checklist-0-when": "dusk"}, "always"),
        ({"landing_zone_checklist-1": '{"id": "open_area"}'}, "an id of its own"),
        ({"landing_zone_checklist-1": '{"id": [], "other": null}'}, "error"),
        ({"source": ""}, "required"),
    ],
)
def test_a_bad_field_is_explained_and_saves_nothing(client, kern, posted, message):
    client.force_login(kern.staff)
    assert message in client.post(ADD, as_drawn(client) | posted).text
    assert PolicyVersion.objects.count() == 1


def test_an_uploaded_file_replaces_the_text_and_a_bad_one_is_shown_for_mending(client, kern, tmp_path):
    client.force_login(kern.staff)
    file = tmp_path / "policy.toml"
    file.write_text(MASSACHUSETTS_SOURCE.replace('"Massachusetts"', "“Massachusetts”"), encoding="utf-16")
    with file.open("rb") as upload:
        page = client.post(ADD, as_drawn(client) | {"upload": upload}).text
    assert "Line 2: It has a curled quote" in page
    assert "limb_amputation" in page
    file.write_text(MASSACHUSETTS_SOURCE, encoding="cp1252")
    with file.open("rb") as upload:
        client.post(ADD, as_drawn(client) | {"upload": upload})
    assert PolicyVersion.objects.get(number=2).source == MASSACHUSETTS_SOURCE


HEAD = 'name = "X"\ntime_zone = "UTC"\ncenter = [0, 0]\n'
LAYOUTS = {
    "dotted keys": HEAD + 'times.threshold_min = 5  # Ours\ndispatch.name = "D"\n',
    "inline tables": HEAD + 'times = { threshold_min = 5 }  # Ours\ndispatch = { frequencies = ["A"] }\n',
    "scattered tables": HEAD
    + '[[dispatch.centers]]\nname = "A"  # Ours\n[times]\n[dispatch]\nname = "D"\n'
    + '[[landing_zone.checklist]]\nid = "a"\nlabel = "A"\n[[requests.before_arrival]]\ntext = "T"',
    "comments in lists": HEAD + '[dispatch]\nfrequencies = [\n  # Ours\n  "A",\n  "B",  # Spare\n]\n',
    "massachusetts": MASSACHUSETTS_SOURCE,
    "declaring": DECLARING_SOURCE,
    **{slug: shipped_source(slug) for slug in shipped_slugs()},
}


def another(value):
    if isinstance(value, bool):
        return not value
    if isinstance(value, str):
        return value + ' "Sí"\\'
    return (value or 0) + 1


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_field_is_written_into_any_layout_and_keeps_the_comments(layout):
    source = LAYOUTS[layout]
    policy = parse_policy(source)
    shown = read_settings(source, policy)
    added = {
        "dispatch_frequencies": "New",
        "dispatch_centers": {"name": "New", "counties": ["A", "B"]},
        "landing_zone_checklist": {"id": "new", "label": "New", "when": "night"},
    }
    wanted = {
        name: [*shown[name], added[name]] if name in added else another(shown[name]) for name in SETTINGS
    }
    rules = tomllib.loads(source).get("rules")
    for changed in [wanted, *({name: value} for name, value in wanted.items())]:
        text = edited(source, file_changes(changed, policy))
        assert read_settings(text, parse_policy(text)) == shown | changed
        assert re.findall(r"# .*", text) == re.findall(r"# .*", source)
        assert tomllib.loads(text).get("rules") == rules
    emptied = edited(
        edited(source, file_changes(wanted, policy)), {SETTINGS[name].keys: [] for name in added}
    )
    assert [read_settings(emptied, parse_policy(emptied))[name] for name in added] == [[]] * 3


def test_the_comparison_queries_a_likely_slip_and_says_what_it_cannot_show(kern, client):
    def compared(draft):
        return client.get(f"/admin/agencies/policyversion/{draft.pk}/review/").text

    client.force_login(kern.staff)
    slip, sound = (
        draft_policy(region=kern.region, source=edited(shipped_source("kern"), change))
        for change in ({("estimates", "air_speed_kt"): 1200}, {("times", "threshold_min"): 15})
    )
    assert "Aircraft speed (kt) goes from 120 to 1200. Is that meant?" in compared(slip)
    assert "keep the times that they were sent with" in compared(slip)
    assert 'id="cautions"' not in compared(sound)
    assert "cannot be published" not in compared(slip)
    publish_policy(version=sound, actor=kern.staff)
    assert "cannot be published, since version 3" in compared(slip)


@pytest.mark.parametrize(
    ("posted", "message"),
    [
        ({"dispatch_centers-1-phone": "661-555-0101"}, "A row has nothing under “Center”"),
        ({"landing_zone_checklist-12-topic": "drones"}, "A row has nothing under “Check”"),
        ({"landing_zone_checklist-1-label": "Engine present"}, "still named to a pilot as “wires and"),
        ({"refusal_en_without_minutes": "You may die."}, "wording changes and the Spanish does not"),
        ({"source": shipped_source("kalamazoo")}, "is for Kalamazoo County, and would replace that of Kern"),
    ],
)
def test_a_half_made_change_is_questioned(client, kern, posted, message):
    client.force_login(kern.staff)
    assert message in client.post(ADD, as_drawn(client) | posted, follow=True).text
