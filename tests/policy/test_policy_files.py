import re
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from pydantic import BaseModel

from ems_field.agencies.models import Person, Region
from ems_field.errors import RefusedError
from ems_field.policy.loading import parse_policy, shipped_source
from ems_field.policy.rulebook import asked_facts
from ems_field.policy.table import Table
from tests.support.calls import Caller
from tests.support.cast import make_cast
from tests.support.policies import POLICIES
from tests.support.shared import ROOT, shared_file

SIXTH = Path(__file__).with_name("sixth-region.toml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"High Desert"', "High Desert", "not valid TOML: Invalid value (at line 1"),
        ('name = "High Desert"', "", "name: This is required."),
        ("America/Denver", "Mountain", "time_zone: “Mountain” is not a time zone."),
        ("threshold_min = 15", "treshold_min = 15", "times.treshold_min: Not a key"),
        ("threshold_min = 15", "threshold_min = -1", "times.threshold_min: Input should be greater"),
        ("threshold_min = 15", "threshold_min = nan", "times.threshold_min: "),
        ("threshold_min = 15", "threshold_min = true", "times.threshold_min: "),
        ("threshold_min = 15", "", "times.threshold_min: a rule compares with it"),
        (
            '"stroke"',
            '"strok"',
            "criteria.serious.when: “strok” is not a finding or a criterion. Did you mean",
        ),
        ('"stroke"', '"serious"', "serious → serious depend on each other"),
        ('"stroke"', '"scene is fine"', "“fine” is not a choice of scene"),
        ('"stroke"', '"sbp = 90"', "“sbp = 90” is not a condition"),
        ('"stroke"', '"minutes_from_scene > 1"', "only be used in requests.before_arrival"),
        ('"stroke"', "{ any = [] }", "is not a condition"),
        ('"stroke"', "{ not = " * 900 + '"stroke"' + " }" * 900, "nested too deeply"),
        ('"stroke"', '"red", ' * 9, "over 200 parts"),
        (
            "saved_min >=",
            "saved >=",
            "rules #2.when: “saved” is not a numeric fact. Did you mean “saved_min”?",
        ),
        ('"indicated"', '"fly"', "rules #2.verdict: Input should be"),
        ("commander_approves = false", 'kinds = ["standby"]', "no policy may block a request"),
        (
            "[requests]",
            '[refusal.es]\nwith_minutes = "{minutos}"\n[requests]',
            "{minutos} cannot be filled in",
        ),
        (
            "[requests]",
            '[[rules]]\nverdict="excluded"\nclause="5"\ntext="x"\nwhen="red"\n[requests]',
            "before",
        ),
    ],
    ids=lambda text: text[:24],
)
def test_a_bad_file_is_refused_with_the_place_and_the_cause(old, new, message):
    with pytest.raises(RefusedError, match=re.escape(message)):
        parse_policy(SIXTH.read_text().replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"Kern County"', "“Kern County”", "curled quote"),
        ('"V.C"', '"V.C”', "curled quote"),
        ('"near_drowning"', "‘near_drowning’", "curled quote"),
        ('"V.C"', '"V.C', "quote is not closed"),
        ('"ECC"', "ECC", "between straight quotes"),
        ("threshold_min = 10", "threshold_min\u00a0= 10", "non-breaking space"),
        ("threshold_min = 10", "threshold_min = 10,5", "decimal point"),
        ("threshold_min = 10", "threshold_min = 10 min", "without its unit"),
        ("threshold_min = 10", "threshold_min = ", "value is missing"),
        ("threshold_min = 10", 'threshold_min = "10"', "number, without quotes"),
        ("threshold_min = 10", "treshold_min = 10", "Did you mean “threshold_min”?"),
        ("threshold_min = 10", "startup_min = 10", "under another heading"),
        ("-118.73", "\u2013118.73", "minus sign"),
        ("lowers_verdict = true", "lowers_verdict = Yes", "true or false"),
        ("[refusal]", "[times]", "given twice"),
        ('"near_drowning", ', '"near_drowning" ', "comma"),
        ('"near_drowning"', '"near_drownin"', "Did you mean “near_drowning”?"),
        ('"saved_min >= threshold_min"', '"saved_min ≥ 10"', "≥ as >="),
        ('verdict = "consider"', 'verdict = "maybe"', "rules #3.verdict"),
        ('"ground_inaccessible", "safe_landing"', '"minutes_from_scene > 1"', "rules #3.when"),
        (
            '{ clause = "III.D", text = "The commander settles conflicting',
            '{ clause = "III.D", txt = "The commander settles conflicting',
            "dispatch.reminders #4.text: This is required",
        ),
        (
            'zone = "Stand-by zone", kind = "standby"',
            'zone = "Stand-by zone", kind = "wait"',
            "matrix #2.kind",
        ),
        ("[criteria.time_saved]", "[criteria.stroke]", "already has this name"),
    ],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n"], ids=["LF", "CRLF"])
def test_an_error_names_its_line_and_its_cause(old, new, cause, ending):
    source = shipped_source("kern")
    line = source[: source.index(old)].count("\n") + 1
    with pytest.raises(RefusedError, match=rf"^Line {line}: .*{re.escape(cause)}"):
        parse_policy(source.replace(old, new, 1).replace("\n", ending))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_saved_by_windows_is_read(db, tmp_path, encoding):
    source, file = shipped_source("kern"), tmp_path / "policy.toml"
    assert not source.isascii()
    file.write_bytes(source.replace("\n", "\r\n").encode(encoding))
    call_command("add_region", "mine", str(file))
    assert Region.objects.get().policy_version.source == source


def test_a_sixth_region_needs_only_its_file(db, client):
    call_command("add_region", "high-desert", str(SIXTH))
    medic = Person.objects.create_user("desert-medic", region=Region.objects.get(), role="medic")
    caller = Caller(medic)
    request = caller.read(caller.create())
    assert request["state"] == "submitted"
    assert request["assessment"]["verdict"] == "indicated"
    assert request["assessment"]["times"]["latest_air_eta_min"] == 30

    client.force_login(medic)
    form = client.get("/field/").text
    assert 'value="stroke"' in form
    assert 'value="near_drowning"' not in form
    assert "VMED28 155.340" in form


@pytest.mark.parametrize(
    ("slug", "content", "message"),
    [
        ("High Desert", b"", "lower-case"),
        ("desert", b"\xff\xfe", "The file is empty"),
        ("desert", b"name = 1", "time_zone: This is required"),
        ("desert", None, "No policy ships"),
    ],
)
def test_a_region_that_cannot_be_added_leaves_nothing(db, tmp_path, slug, content, message):
    file = tmp_path / "policy.toml"
    file.write_bytes(content or b"")
    with pytest.raises(CommandError, match=message):
        call_command("add_region", slug, *([] if content is None else [str(file)]))
    assert not Region.objects.exists()


def test_ssvs_response_times_are_those_of_its_text():
    published = re.findall(r"\t(\d+) mins", shared_file("policies/ssv.txt").read_text())
    assert [area.minutes for area in POLICIES["ssv"].estimates.response_areas] == list(map(int, published))


def test_a_county_finds_its_center_however_it_is_typed():
    dispatch = POLICIES["ssv"].dispatch
    assert "Yreka" in dispatch.center_for(" siskiyou County").name
    assert dispatch.center_for("Kern") is None


def test_the_guide_names_every_key_and_its_example_is_the_tested_one():
    def tables(base: type[BaseModel]):
        return [table for child in base.__subclasses__() for table in [child, *tables(child)]]

    guide = (ROOT / "docs/writing-a-region.md").read_text()
    described = [table for table in tables(Table) if not table.__module__.endswith(".ground")]
    keys = {key for table in described for key in table.model_fields}
    assert {key for key in keys if not re.search(rf"[`.\[]{key}[`.\]]", guide)} == set()
    assert SIXTH.read_text() in guide


def test_the_docs_list_every_reading():
    page = (ROOT / "docs/policies.md").read_text()
    assert [text for policy in POLICIES.values() for text in policy.all_readings if text not in page] == []


@pytest.mark.parametrize("slug", POLICIES)
def test_a_regions_form_has_an_input_for_all_it_judges_and_all_dispatch_must_be_told(db, client, slug):
    client.force_login(make_cast(slug).medic)
    inputs = set(re.findall(r'<(?:input|select|textarea)[^>]* name="([^"]+)"', client.get("/field/").text))
    policy = POLICIES[slug]
    named_otherwise = {"location": "location.description", "patient_weight_kg": "weight.typed"}
    wanted = {*asked_facts(policy), *policy.requests.asks}
    assert {named_otherwise.get(name, name) for name in wanted} - inputs == set()
