"""The hospital and the times: right on the server, and the same on the tablet."""

import json
import random
import subprocess
from dataclasses import asdict, replace

from ems_field.geo.point import Point
from ems_field.policy.browser import browser_policy
from ems_field.policy.loading import parse_policy, shipped_source
from ems_field.policy.rulebook import HOSPITAL_KINDS
from ems_field.travel.hospitals import Hospital, Trip, trips_from
from ems_field.travel.plan import Chosen, alternatives, plan_transport
from ems_field.travel.times import MODES, POOR_ACCESS, ReadyAircraft, Scene, times_before_leaving
from tests.support.policies import DECLARING, MASSACHUSETTS, POLICIES, WELL_AND_FAR
from tests.support.shared import ROOT

KERN = POLICIES["kern"]
CLINIC = Trip(Hospital("Clinic", 0, 0, trauma_level=4), 3, "straight_line", 1)
TRAUMA = Trip(Hospital("Trauma", 0, 0, trauma_level=2), 20, "straight_line", 6)
HEART = Trip(Hospital("Heart", 0, 0, stemi=True, burn=True), 90, "straight_line", 24)
TRIPS = [CLINIC, TRAUMA, HEART]
STEMI = {"category": "medical", "findings": ["stemi"]}


def weighed(plan, facts):
    times = {f"{mode}_transport_min": plan.leg(mode).minutes for mode in MODES}
    others = alternatives(KERN, plan, WELL_AND_FAR | facts | times)
    return [(other.air.hospital, other.verdict, other.turns_verdict) for other in others]


def test_the_nearest_hospital_is_offered_but_never_said_to_turn_a_stemis_verdict():
    plan = plan_transport(KERN, TRIPS, STEMI)
    assert (plan.need, plan.hospitals, plan.cautions) == ("stemi", ("Heart", "Heart"), [])
    assert weighed(plan, STEMI) == [("Clinic", "not_indicated", False)]


def test_a_burn_center_that_would_turn_the_verdict_says_so():
    burn = {"findings": ["major_burn"]}
    plan = plan_transport(KERN, TRIPS, burn)
    assert plan.hospitals == ("Trauma", "Trauma")
    assert weighed(plan, burn) == [("Heart", "indicated", True), ("Clinic", "not_indicated", False)]


def test_a_second_center_is_offered_only_while_it_is_about_as_near():
    for minutes, offered in [(100, ["Other", "Clinic"]), (101, ["Clinic"])]:
        other = Trip(replace(HEART.hospital, name="Other"), minutes, "straight_line", 27)
        assert [each.air.hospital for each in plan_transport(KERN, [*TRIPS, other], STEMI).others] == offered


def test_a_persons_choice_stands_with_a_caution_and_the_way_back():
    plan = plan_transport(KERN, TRIPS, STEMI, Chosen(ground="Clinic", air="Clinic"))
    assert (plan.hospitals, plan.cautions) == (("Clinic",) * 2, ["Clinic is not listed as a STEMI center."])
    assert weighed(plan, STEMI) == [("Heart", "indicated", True)]
    assert plan_transport(KERN, TRIPS, STEMI, Chosen(air="Elsewhere")).air.minutes is None


def test_a_need_that_no_hospital_meets_is_said():
    plan = plan_transport(KERN, TRIPS, {"findings": ["stroke"]})
    assert (plan.need, plan.air.hospital, plan.text) == ("stroke", "Clinic", "The nearest hospital")
    assert plan.cautions == ["No listed hospital is known to be a stroke center."]


def test_each_vehicle_goes_only_where_it_can():
    no_pad = Trip(Hospital("No pad", 0, 0, stemi=True, helipad=False), 30, "road", 8)
    island = Trip(Hospital("Island", 0, 0, stemi=True), None, "no_road", 12)
    assert plan_transport(KERN, [no_pad, island], STEMI).hospitals == ("No pad", "Island")
    assert plan_transport(KERN, [island], STEMI).hospitals == (None, "Island")
    assert plan_transport(KERN, [no_pad], STEMI).cautions == ["No pad has no helipad."]


def test_a_finding_that_the_rules_ignore_picks_the_hospital_and_says_that_it_does_no_more():
    without_stroke = parse_policy(shipped_source("ssv").replace('"stroke", ', ""))
    [*_, caution] = plan_transport(without_stroke, TRIPS, {"findings": ["stroke"]}).cautions
    assert "“Suspected acute stroke” picks the hospital, but this region's rules do not count it" in caution


def test_the_nearest_hospital_is_provisional_until_the_patient_is_described():
    assert plan_transport(KERN, TRIPS, {}).is_provisional
    assert not plan_transport(KERN, TRIPS, {"category": "medical"}).is_provisional
    assert not plan_transport(KERN, TRIPS[1:], {}).is_provisional


RUN_ALL = """text => {
    const [policies, cases] = JSON.parse(text);
    return JSON.stringify(cases.map(({slug, scene, hospitals, aircraft, facts, chosen}) => {
        const policy = policies[slug];
        const trips = travel.tripsFrom(policy.estimates, scene, hospitals);
        const plan = travel.planTransport(policy, trips, facts, chosen);
        return {
            trips: trips.map(t => [t.hospital.name, t.drive_min, t.drive_source, t.flight_min]),
            times: travel.timesBeforeLeaving(policy.estimates, scene, aircraft, facts.findings),
            plan,
            alternatives: travel.alternatives(policy, plan, facts),
        };
    }));
}"""
EVERY_POLICY = POLICIES | {"declaring": DECLARING, "massachusetts": MASSACHUSETTS}


def generated_case(chance):
    def point():
        return {"latitude": chance.uniform(35, 35.8), "longitude": chance.uniform(-119, -118)}

    def some(share, **values):
        return {name: value for name, value in values.items() if chance.random() < share}

    slug = chance.choice(list(EVERY_POLICY))
    names = [f"H{number}" for number in range(chance.choice([0, 1, 3, 8, 8]))]
    levels = {"trauma_level": range(1, 6), "pediatric_level": [1, 2], "helipad": [True, False]}
    levels |= {need: [True, True, False] for need in ("burn", "stroke", "stemi")}
    findings = ["stemi", "stroke", "major_burn", "amputation", *EVERY_POLICY[slug].findings]
    findings += sorted(POOR_ACCESS)
    patient = some(0.7, category=chance.choice(["trauma", "medical"]), age_years=chance.choice([3, 14, 15]))
    patient |= some(0.85, findings=chance.sample(findings, chance.choice([0, 1, 1, 2])))
    hospitals = some(
        0.15, ground=chance.choice([*names, "Unlisted"]), air=chance.choice([*names, "Unlisted"])
    )
    return {
        "slug": slug,
        "scene": some(0.9, location=point())
        | some(0.3, landing_zone=point(), is_rendezvous=True, minutes_from_scene=7.5, response_area="Glenn"),
        "hospitals": [
            {"name": name, **point(), **some(0.45, **{key: chance.choice(of) for key, of in levels.items()})}
            for name in names
        ],
        "aircraft": [point() | some(0.5, speed_kt=140) for _ in range(chance.choice([0, 1, 3]))],
        "facts": {name: value for name, value in WELL_AND_FAR.items() if name not in ("category", "findings")}
        | patient,
        "chosen": hospitals | some(0.15, need=chance.choice(list(HOSPITAL_KINDS))),
    }


def on_the_server(slug, scene, hospitals, aircraft, facts, chosen):
    policy = EVERY_POLICY[slug]
    scene = Scene(**{name: Point(**part) if isinstance(part, dict) else part for name, part in scene.items()})
    trips = trips_from(policy.estimates, scene, [Hospital(**hospital) for hospital in hospitals])
    ready = [
        ReadyAircraft(Point(each["latitude"], each["longitude"]), each.get("speed_kt")) for each in aircraft
    ]
    plan = plan_transport(policy, trips, facts, Chosen(**chosen))
    return {
        "trips": [[trip.hospital.name, trip.drive_min, trip.drive_source, trip.flight_min] for trip in trips],
        "times": times_before_leaving(policy.estimates, scene, ready, facts.get("findings", ())),
        "plan": asdict(plan),
        "alternatives": [asdict(other) for other in alternatives(policy, plan, facts)],
    }


def test_two_thousand_generated_plans_agree(browser):
    chance = random.Random(20260401)
    cases = [generated_case(chance) for _ in range(2_000)]
    source = "".join(f'export * from "./static/travel/{name}.js";' for name in ("times", "hospitals", "plan"))
    command = [ROOT / "node_modules/.bin/esbuild", "--bundle", "--global-name=travel"]
    policies = {slug: browser_policy(policy) for slug, policy in EVERY_POLICY.items()}
    with browser.new_page() as page:
        page.add_script_tag(content=subprocess.check_output(command, input=source, cwd=ROOT, text=True))
        answers = json.loads(page.evaluate(RUN_ALL, json.dumps([policies, cases])))
    for case, answer in zip(cases, answers, strict=True):
        assert answer == on_the_server(**case), case
    assert {answer["plan"]["need"] for answer in answers} == set(HOSPITAL_KINDS)
    assert sum(other["turns_verdict"] for answer in answers for other in answer["alternatives"]) > 100
    assert any(answer["plan"]["is_provisional"] for answer in answers)
