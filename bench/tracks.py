"""Replays recorded flights as ADS-B reports, and compares each tracked ETA with the time the flight ended."""

import gzip
import json
import os
import tempfile
from argparse import ArgumentParser
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

import django
from django.core.management import call_command
from django.test import override_settings

RECORDED = Path(__file__).parents[2] / "shared/data/positions"
EVERY_S = 5
LAST_MIN = 15
TARGET_MIN = 3
# No track says that it is on the ground, so a silence this long is taken for a landing.
LANDED_AFTER_S = 240
COLUMNS = (
    "Flight | Length | Straight line | ETAs | Median error | Worst | Under 3 min | Worst, by momentary speed"
)
Row = dict[str, Any]


def flights_in(path: Path) -> Iterator[list[Row]]:
    rows = [row for row in json.loads(gzip.decompress(path.read_bytes())) if row["latitude"] is not None]
    flight: list[Row] = []
    for row in sorted(rows, key=lambda row: row["timestamp"]):
        if flight and row["timestamp"] - flight[-1]["timestamp"] > LANDED_AFTER_S * 1000:
            yield flight
            flight = []
        flight.append(row)
    yield flight


def as_report(row: Row) -> Row:
    entry = {
        "hex": row["icao24"],
        "lat": row["latitude"],
        "lon": row["longitude"],
        "gs": row["groundspeed"],
        "track": row["track"],
        "seen_pos": max(0, row["timestamp"] - (row["last_position"] or row["timestamp"])) / 1000,
    }
    return {"now": row["timestamp"] / 1000, "aircraft": [entry]}


def replay(crew: Any, name: str, flight: list[Row]) -> str:
    from ems_field.geo.point import Point, distance_mi
    from ems_field.travel.times import MPH_PER_KNOT
    from tests.support.positions import fit_transponder, post

    def miles_left(row: Row) -> float:
        return distance_mi(Point(row["latitude"], row["longitude"]), Point(**goal))

    goal = {axis: flight[-1][axis] for axis in ("latitude", "longitude")}
    began, ended = flight[0]["timestamp"] / 1000, flight[-1]["timestamp"] / 1000
    errors, momentary, sent_at = [], [], 0.0
    with patch("django.utils.timezone.now", return_value=datetime.fromtimestamp(began, UTC)) as clock:
        fit_transponder(crew, icao_hex=flight[0]["icao24"])
        request_id = crew.submitted(location=goal)
        for action in ("assign", "lift_off"):
            crew.dispatcher.act(request_id, action)
        for row in flight:
            if (now := row["timestamp"] / 1000) < max(sent_at + EVERY_S, ended - LAST_MIN * 60):
                continue
            sent_at, clock.return_value = now, datetime.fromtimestamp(now, UTC)
            post(crew, as_report(row))
            if eta := crew.medic.read(request_id)["tracked_eta_at"]:
                errors.append((datetime.fromisoformat(eta).timestamp() - ended) / 60)
                if row["groundspeed"]:
                    flight_min = 60 * miles_left(row) / (row["groundspeed"] * MPH_PER_KNOT)
                    momentary.append(flight_min - (ended - now) / 60)
        for action in ("land", "depart", "complete"):
            crew.dispatcher.act(request_id, action)
    sizes = [abs(error) for error in errors]
    on_target = sum(size < TARGET_MIN for size in sizes) / len(sizes)
    return (
        f"| {name} | {(ended - began) / 60:.0f} min | {miles_left(flight[0]):.0f} mi | {len(errors)}"
        f" | {median(sizes):.1f} min | {max(errors, key=abs):+.1f} min"
        f" | {on_target:.0%} | {max(momentary, key=abs):+.1f} min |"
    )


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("tracks", type=Path, nargs="*", help="The traffic library's samples, as .json.gz.")
    tracks = parser.parse_args().tracks or sorted(RECORDED.glob("*.json.gz"))
    if not tracks:
        print("No recorded tracks were given, so none is replayed.")
        return
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="ems_field.settings", EMS_FIELD_DATA_DIR=folder, DATABASE_URL=""
        )
        django.setup()
        from tests.support.calls import Crew
        from tests.support.cast import make_cast

        call_command("migrate", verbosity=0)
        print(f"| {COLUMNS} |")
        with override_settings(ALLOWED_HOSTS=["*"]):
            crew = Crew(make_cast("kern"))
            for path in tracks:
                flights = [flight for flight in flights_in(path) if len(flight) > 1]
                for number, flight in enumerate(flights, start=1):
                    name = path.name.partition(".")[0] + (f", leg {number}" if len(flights) > 1 else "")
                    print(replay(crew, name, flight), flush=True)


if __name__ == "__main__":
    main()
