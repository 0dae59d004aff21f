import json
from datetime import datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from ems_field.agencies.imports.aircraft import AircraftImporter
from ems_field.errors import RefusedError
from ems_field.missions.selectors import console_is_open
from ems_field.missions.twins import is_twin
from tests.support.calls import Caller, Crew
from tests.support.positions import HEX, INBOUND, fit_transponder, position_of, post, report, sight
from tests.support.shared import shared_file


def age_s(position):
    return (timezone.now() - datetime.fromisoformat(position["at"])).total_seconds()


@pytest.mark.parametrize(("key", "per_second"), [("aircraft", 1), ("ac", 1000)])
def test_a_fixs_age_is_seen_pos_before_now_in_either_unit(crew, key, per_second):
    made = timezone.now().timestamp() - 10
    entry = {**INBOUND, "hex": HEX.upper(), "seen": 0.1, "seen_pos": 20}
    assert post(crew, {"now": made * per_second, key: [entry]}) == {"matched": 1, "updated": 1}
    position = position_of(crew.dispatcher)
    assert datetime.fromisoformat(position["at"]).timestamp() == pytest.approx(made - 20, abs=0.01)
    assert (position["latitude"], position["speed_kt"], position["track_deg"]) == (35.1, 120, 0)


@pytest.mark.parametrize(
    ("entry", "told"),
    [
        ({"alt_baro": "ground"}, {"is_on_ground": True, "speed_kt": None, "track_deg": None}),
        ({"altitude": "ground", "speed": 3}, {"is_on_ground": True, "speed_kt": 3}),
        ({"gs": "fast", "track": 720}, {"is_on_ground": False, "speed_kt": None, "track_deg": None}),
    ],
)
def test_old_keys_are_read_and_what_is_absent_is_unknown(crew, entry, told):
    bare = {"hex": HEX, "lat": 35.1, "lon": -118.5, "seen_pos": 1}
    post(crew, {**report(), "aircraft": [bare | entry]})
    assert told.items() <= position_of(crew.dispatcher).items()


def test_a_last_position_is_kept_as_stale(crew):
    entry = {"hex": HEX, "seen": 1, "lastPosition": {"lat": 35.1, "lon": -118.5, "seen_pos": 300}}
    post(crew, {**report(), "aircraft": [entry]})
    position = position_of(crew.dispatcher)
    assert position["is_stale"]
    assert age_s(position) >= 300


@pytest.mark.parametrize(
    "entry",
    [
        {"hex": f"~{HEX}"},
        {"hex": "ffffff", "flight": "Demo 1"},
        {"hex": 7},
        {"lat": None},
        {"lat": 91},
        {"lat": True},
        {"lon": "NaN"},
        {"lat": 0, "lon": 0},
        {"seen_pos": None},
        {"seen_pos": -90},
        {"seen_pos": 1e15},
    ],
)
def test_an_entry_that_is_not_ours_or_not_a_fix_costs_the_others_nothing(crew, entry):
    fit_transponder(crew, "Demo 2", "00000a")
    body = report(entry, {"hex": "00000a"})
    assert post(crew, {**body, "aircraft": [None, [], *body["aircraft"]]})["updated"] == 1
    assert position_of(crew.dispatcher) is None
    assert position_of(crew.dispatcher, "Demo 2")


@pytest.mark.parametrize(
    "body", [{}, {"now": 1}, {"aircraft": []}, {"now": "soon", "ac": []}, {"now": 1, "ac": {}}, []]
)
def test_what_is_not_a_report_is_refused(crew, body):
    assert crew.dispatcher.send("post", "positions", body).status_code == 422


def test_a_service_with_nothing_in_sight_is_no_error(crew):
    assert post(crew, {"now": 1785336058500, "ac": None}) == {"matched": 0, "updated": 0}


def test_a_fast_clock_cannot_keep_a_position_fresh_or_shut_out_later_ones(crew, wait):
    refused = crew.dispatcher.send("post", "positions", report({}, ago_s=-3600))
    assert (refused.status_code, refused.json()["field"]) == (422, "now")
    post(crew, report({}, ago_s=-30))
    assert age_s(position_of(crew.dispatcher)) >= 0
    wait(-3600)
    assert position_of(crew.dispatcher)["is_stale"]
    assert sight(crew, lat=35.2)["updated"] == 1


def test_an_older_fix_never_replaces_a_newer(crew):
    post(crew, report({"lat": 35.3}, {"lat": 35.2, "seen_pos": 5}))
    assert sight(crew, seen_pos=50) == {"matched": 1, "updated": 0}
    assert position_of(crew.dispatcher)["latitude"] == 35.3


def test_only_a_dispatcher_posts_and_only_for_their_region(crew, outsiders):
    for caller in (crew.medic, crew.commander, crew.staff):
        assert caller.send("post", "positions", report({})).status_code == 403
    fit_transponder(Crew(outsiders), "Demo 2")
    sight(Crew(outsiders))
    assert position_of(Caller(outsiders.dispatcher), "Demo 2")
    assert position_of(crew.dispatcher) is None


def test_a_post_writes_one_statement_and_nothing_of_the_record(crew):
    crew.en_route()
    with CaptureQueriesContext(connection) as queries:
        sight(crew)
    (write,) = [each["sql"] for each in queries if each["sql"].startswith(("INSERT", "UPDATE", "DELETE"))]
    assert "positions_sighting" in write
    assert not any("missions_" in each["sql"] for each in queries)
    assert not console_is_open(crew.cast.region)


def test_a_transponder_is_checked_and_its_position_goes_with_it(crew):
    sight(crew)
    for wrong in ("~a1b2c3", "N123AB", "a1b2c", "a1b2c3d", HEX.upper()):
        body = {"icao_hex": wrong, "is_available": False}
        answer = crew.dispatcher.send("patch", "aircraft/Demo 2", body)
        assert (answer.status_code, answer.json()["field"]) == (422, "icao_hex")
    assert crew.cast.region.aircraft.get(name="Demo 2").is_available
    kept = crew.dispatcher.send("patch", "aircraft/Demo 1", {"is_available": True}).json()
    assert (kept["icao_hex"], kept["position"]["latitude"]) == (HEX, 35.1)
    changed = crew.dispatcher.send("patch", "aircraft/Demo 1", {"icao_hex": "ABCDEF"}).json()
    assert (changed["icao_hex"], changed["position"]) == ("abcdef", None)
    assert crew.dispatcher.send("patch", "aircraft/Demo 1", {"icao_hex": None}).json()["icao_hex"] is None


def test_transponders_are_imported_once_each(crew):
    region = crew.cast.region
    for rows in ("Air 7,A1B2C3", "Air 7,00000a\nAir 8,00000A", "Air 7,N123AB"):
        with pytest.raises(RefusedError, match=r"Row \d"):
            AircraftImporter(region, "fleet.csv").run(content=f"name,ICAO24\n{rows}".encode())
    AircraftImporter(region, "fleet.csv").run(content=b"name,ICAO24,notes\nDemo 1,a1b2c3,x\nAir 7,00000A,")
    assert region.aircraft.get(name="Air 7").icao_hex == "00000a"


def test_transponders_settle_whether_two_regions_list_one_aircraft(kern, outsiders):
    ours, namesake, other = kern.aircraft[0], *outsiders.aircraft
    ours.icao_hex, namesake.icao_hex, namesake.base, other.icao_hex = HEX, "00000a", None, HEX.upper()
    assert (is_twin(ours, namesake), is_twin(ours, other)) == (False, True)


@pytest.mark.parametrize(
    "name", ["adsb-lol-v2-snapshot", "dump1090-legacy-aircraft", "dump1090-modern-aircraft"]
)
def test_real_feeds_are_taken_as_they_are(crew, wait, name):
    body = json.loads(shared_file(f"data/positions/{name}.json").read_text())
    entry = next(each for each in body.get("ac") or body["aircraft"] if "lat" in each)
    fit_transponder(crew, icao_hex=entry["hex"])
    wait(body["now"] / (1000 if "ac" in body else 1) - timezone.now().timestamp())
    assert post(crew, body) == {"matched": 1, "updated": 1}
    position = position_of(crew.dispatcher)
    assert (position["latitude"], position["longitude"]) == (entry["lat"], entry["lon"])
    assert entry["seen_pos"] <= age_s(position) < entry["seen_pos"] + 60
