"""Nothing known of a place is dropped, and nothing known of one place is said of another."""

from uuid import uuid4

import pytest

from ems_field.missions.models import Incident
from ems_field.policy.procedures import LandingZone
from tests.support.calls import words

HERE = {"latitude": 35.6, "longitude": -118.5}
ALL_YES = {item.id: True for item in LandingZone().checklist}
CLEARED = {"clear_sides": ["south"], "length_ft": 150, "width_ft": 150, "surface": "Grass", "ready": True}
CHECKED = HERE | CLEARED | {"checklist": ALL_YES, "contact": "Engine 4"}
WIRES = {"kind": "wires", "direction": "north"}


def feet_north(feet):
    return HERE | {"latitude": 35.6 + feet / 364_800}


def test_a_moved_landing_zone_loses_its_clearance_and_keeps_its_hazards_as_the_earlier_sites(crew):
    request_id = crew.en_route(landing_zone=CHECKED | {"hazards": [WIRES]})
    told = crew.medic.act(request_id, "amend", landing_zone=feet_north(8448) | {"surface": "Dirt"})
    earlier = [WIRES | {"earlier_site": True, "seen_at": HERE}]
    assert told["landing_zone"] == feet_north(8448) | {
        "contact": "Engine 4",
        "surface": "Dirt",
        "hazards": earlier,
    }
    assert words(told)["landing"] == "LZ being set up; hazards not checked"
    assert words(told)["earlier_hazards"] == "wires to the north"
    assert any(notice.startswith("Landing zone moved 1.6 mi") for notice in told["unseen_changes"])
    confirmed = words(crew.medic.act(request_id, "amend", landing_zone={"hazards": [WIRES]}))
    assert (confirmed["lz_hazards"], confirmed.get("earlier_hazards")) == ("wires to the north", None)


@pytest.mark.parametrize(
    ("before", "change"),
    [
        ({}, {"unread": "35 37.9 117 54.5"}),
        (HERE, {"unread": "by the barn"}),
        ({"unread": "by the barn"}, {"unread": "the ball field"}),
        ({"unread": "by the barn"}, {"unread": None}),
    ],
)
def test_checks_never_pass_to_or_from_a_position_that_could_not_be_read(crew, before, change):
    request_id = crew.en_route(landing_zone=CLEARED | before | {"hazards": [WIRES]})
    assert words(crew.medic.act(request_id, "amend", landing_zone={"contact": "E4"}))["landing"] == "LZ ready"
    said = words(crew.medic.act(request_id, "amend", landing_zone=change))
    assert said["landing"].startswith("LZ being set up")
    assert "clear" not in said
    assert said["lz_hazards" if before == HERE else "earlier_hazards"] == "wires to the north"


def test_a_landing_that_returns_to_the_scene_is_a_move_and_meets_its_wires_again(crew):
    request_id = crew.en_route(location=HERE, landing_zone={"hazards": [WIRES]})
    for feet in (4000, 8448):
        away = words(crew.medic.act(request_id, "amend", landing_zone=feet_north(feet)))
        assert (away.get("lz_hazards"), away["earlier_hazards"]) == (None, "wires to the north")
    back = words(crew.medic.act(request_id, "amend", landing_zone={"at_scene": True}))
    assert (back["lz_hazards"], back.get("earlier_hazards")) == ("wires to the north", None)


def test_sites_with_no_point_get_their_own_hazards_back(crew):
    request_id = crew.en_route(location={"description": "Hwy 178"}, landing_zone={"hazards": [WIRES]})

    def land(scene, **zone):
        told = words(crew.medic.act(request_id, "amend", facts={"scene": scene}, landing_zone=zone))
        return told.get("lz_hazards"), told.get("earlier_hazards")

    assert land("rendezvous", name="Ball field", hazards=[{"kind": "poles"}]) == (
        "poles",
        "wires to the north",
    )
    assert land("rendezvous", name="School") == (None, "poles; wires to the north")
    assert land("rendezvous", name="ball Field") == ("poles", "wires to the north")
    assert land("safe") == ("wires to the north", "poles")


def test_giving_up_a_site_tells_the_pilot_where_to_go_instead(crew):
    request_id = crew.en_route(location=HERE, landing_zone=feet_north(8448))
    told = crew.medic.act(request_id, "amend", landing_zone={"at_scene": True})
    assert told["unseen_changes"][1].startswith(
        "Landing zone moved 1.6 mi: at the scene, not set up (was: 35"
    )


def test_checks_that_arrive_after_a_move_are_not_said_of_the_new_site(crew):
    request_id = crew.en_route(location=HERE)
    crew.commander.act(request_id, "amend", landing_zone=feet_north(8448))
    checks = CLEARED | {"checklist": ALL_YES, "contact": "Engine 4"}
    told = crew.medic.act(request_id, "amend", landing_zone=checks | {"seen_at": HERE})
    assert told["landing_zone"] == feet_north(8448) | {"contact": "Engine 4"}
    told = crew.medic.act(request_id, "amend", landing_zone=checks | {"seen_at": feet_north(8500)})
    assert told["landing_zone"] == feet_north(8448) | checks


@pytest.mark.parametrize(
    ("before", "given", "name"),
    [
        (HERE, {}, None),
        (HERE, {"same_site": True}, "Ball field"),
        (HERE, {"name": "School"}, "School"),
        ({}, {}, "Ball field"),
    ],
)
def test_another_site_does_not_go_by_the_last_ones_name(crew, before, given, name):
    request_id = crew.en_route(landing_zone=before | {"name": "Ball field"})
    told = crew.medic.act(request_id, "amend", landing_zone=feet_north(8448) | given)
    assert told["landing_zone"].get("name") == name


@pytest.mark.parametrize(
    "move",
    [
        {"location": feet_north(400)},
        {"landing_zone": feet_north(400)},
        {"facts": {"scene": "rendezvous"}},
    ],
)
def test_checks_made_at_the_scene_do_not_follow_the_landing_away_from_it(crew, move):
    request_id = crew.en_route(landing_zone=CLEARED | {"checklist": ALL_YES})
    assert not crew.medic.act(request_id, "amend", **move)["landing_zone"].get("checklist")


def test_a_corrected_point_keeps_the_checks_but_small_steps_add_up_to_a_move(crew):
    request_id = crew.en_route(landing_zone=CHECKED)

    def status_after(**zone):
        return crew.medic.act(request_id, "amend", landing_zone=zone)["lz_status"]

    assert status_after(**feet_north(5000), same_site=True) == "ready"
    assert status_after(**feet_north(5250)) == "ready"
    assert status_after(**feet_north(5500)) == "being_set_up"


@pytest.mark.parametrize(
    "hazard", [{"landing_zone": {"hazards": ["Power lines"]}}, {"hazards": ["Wires down"]}]
)
def test_no_wires_cannot_stand_beside_a_wire_hazard(crew, hazard):
    told = crew.medic.act(crew.en_route(landing_zone=CHECKED), "amend", **hazard)
    assert "no_obstacles" not in told["landing_zone"]["checklist"]
    assert "no wires" not in " ".join(told["script"])


def test_a_side_with_a_hazard_is_not_clear(crew):
    zone = {"clear_sides": ["north", "east"], "hazards": [{"kind": "trees", "direction": "N"}]}
    assert crew.medic.read(crew.submitted(landing_zone=zone))["landing_zone"]["clear_sides"] == ["east"]


@pytest.mark.parametrize("how", ["link", "further request"])
def test_of_two_reports_on_one_landing_zone_the_worse_stands(crew, how):
    scene = {"incident_id": str(uuid4())}
    first = crew.submitted(landing_zone=CHECKED | {"checklist": ALL_YES | {"upwind": False}}, **scene)
    other = {"checklist": {"level": False, "upwind": True}, "width_ft": 60, "length_ft": 400}
    if how == "link":
        crew.dispatcher.act(crew.submitted(landing_zone=other), "link", request_id=first)
    else:
        crew.submitted(landing_zone=other, **scene)
    zone = crew.medic.read(first)["landing_zone"]
    assert zone["checklist"] == ALL_YES | {"level": False, "upwind": False}
    assert (zone["length_ft"], zone["width_ft"]) == (150, 60)


def test_a_link_takes_no_clearance_from_another_field(crew):
    first = crew.submitted(landing_zone=HERE)
    crew.dispatcher.act(crew.submitted(landing_zone=CHECKED | feet_north(900)), "link", request_id=first)
    assert crew.medic.read(first)["landing_zone"] == HERE | {"contact": "Engine 4"}


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"location": {"latitude": None, "longitude": None, "description": "Canyon"}}, "scene"),
        ({"location": {"unread": "///a.b.c"}}, "scene"),
        ({"landing_zone": {"latitude": None, "longitude": None}}, "lz_position"),
        ({"landing_zone": {"latitude": None}}, "lz_position"),
        ({"landing_zone": {"longitude": None}}, "lz_position"),
        ({"landing_zone": {"unread": "by the barn"}}, "lz_position"),
    ],
)
def test_a_position_that_is_cleared_or_unreadable_is_still_told_as_the_last_known(crew, change, code):
    request_id = crew.en_route(landing_zone=HERE)
    told = crew.medic.act(request_id, "amend", **change)
    assert "last known position 35 degrees 36.00 minutes north, 118 degrees 30.00" in words(told)[code]
    [owner] = change
    assert told[owner].get("latitude") is told[owner].get("longitude") is None
    assert "last known" not in words(crew.medic.act(request_id, "amend", **{owner: feet_north(50)}))[code]


@pytest.mark.parametrize(
    "half", [{"latitude": 36.3}, {"latitude": 36.3, "longitude": None}, {"longitude": -118}]
)
def test_half_a_pair_is_refused(crew, half):
    assert crew.medic.attempt(crew.en_route(landing_zone=HERE), "amend", landing_zone=half).status_code == 422


@pytest.mark.parametrize("is_from_1_0_0", [False, True])
def test_a_point_with_one_half_cleared_is_never_mixed_with_the_next_crews(crew, is_from_1_0_0):
    scene, other = {"incident_id": str(uuid4())}, {"latitude": 35.61, "longitude": -117.61}
    request_id = crew.en_route(landing_zone=CHECKED, **scene)
    crew.medic.act(request_id, "amend", landing_zone={"latitude": None})
    if is_from_1_0_0:
        Incident.objects.update(landing_zone=CLEARED | {"longitude": -118.5, "contact": "Engine 4"})
    crew.submitted(landing_zone=other, **scene)
    assert crew.medic.read(request_id)["landing_zone"] == other | {"contact": "Engine 4"}


def test_what_release_1_0_0_stored_wrongly_still_reads(crew):
    request_id = crew.en_route()
    stored = {
        "longitude": -118.5,
        "checklist": {"no_obstacles": True},
        "hazards": [WIRES],
        "elevation_ft": 1e308,
    }
    Incident.objects.update(landing_zone=stored)
    said = words(crew.medic.read(request_id))
    assert (said["lz_position"], said["lz_hazards"], said.get("clear")) == (
        "at the scene",
        "wires to the north",
        None,
    )


def test_hazards_and_facts_cannot_pile_up_but_a_launch_is_never_refused_for_them(crew):
    scene = {"incident_id": str(uuid4())}
    request_id = crew.submitted(hazards=[f"Hazard {number}" for number in range(50)], **scene)
    assert crew.medic.attempt(request_id, "amend", hazards=["More"], hazards_seen={}).status_code == 422
    hazards = crew.medic.read(crew.submitted(hazards=["More"], **scene))["hazards"]
    assert (len(hazards), hazards[-1]) == (50, "More hazards than can be listed: ask the crew")
    for facts in ({"note": "x" * 2001}, {"note": ["x" * 100] * 30}, {f"fact{n}": 1 for n in range(100)}):
        assert crew.medic.attempt(request_id, "amend", facts=facts).status_code == 422


@pytest.mark.parametrize("earlier", [{}, {"latitude": None}, {"unread": "by the barn"}])
def test_a_landing_that_returns_to_the_scene_forgets_the_other_site(crew, earlier):
    request_id = crew.en_route(landing_zone=CHECKED | feet_north(8448))
    crew.medic.act(request_id, "amend", landing_zone={"contact": "Engine 9"} | earlier)
    crew.dispatcher.attempt(request_id, "acknowledge")
    told = crew.medic.act(request_id, "amend", landing_zone={"at_scene": True})
    assert told["landing_zone"] == {"contact": "Engine 9"}
    assert words(told)["lz_position"] == "at the scene"
    assert any("at the scene (was: " in notice for notice in told["unseen_changes"])


def test_a_further_request_cannot_send_the_landing_back_to_the_scene(crew):
    scene = {"incident_id": str(uuid4())}
    first = crew.submitted(landing_zone=feet_north(8448), **scene)
    crew.submitted(landing_zone={"at_scene": True}, **scene)
    assert crew.medic.read(first)["landing_zone"] == feet_north(8448)
