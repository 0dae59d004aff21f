"""A made-up county as an extract: winding rural roads with lanes off them, and gridded towns."""

import random
from collections.abc import Sequence
from itertools import count, pairwise
from math import cos, dist, pi, radians, sin, sqrt
from pathlib import Path

import osmium
from osmium.osm import mutable

from ems_field.geo.point import Point

# Kilometers east and north.
Place = tuple[float, float]

ORIGIN, KM_PER_DEGREE = Point(35.0, -119.0), 111.195
TOWNS, TOWN_SHARE = 10, 1 / 3
BLOCK_KM, RURAL_KM, POINT_EVERY_KM, LANE_KM = 0.11, 1.2, 0.04, 0.15
# What one crossing of the rural mesh adds on average, with its bends and lanes.
KM_PER_CROSSING = 2.95
OTHER_NODES_PER_KM = 50


def point_at(place: Place) -> Point:
    east, north = (km / KM_PER_DEGREE for km in place)
    return Point(ORIGIN.latitude + north, ORIGIN.longitude + east / cos(radians(ORIGIN.latitude)))


class County:
    def __init__(self, km: int) -> None:
        self.km, self.chance = km, random.Random(km)
        self.roads: list[tuple[Sequence[Place], dict[str, str]]] = []
        self.side = round(sqrt(km * (1 - TOWN_SHARE) / KM_PER_CROSSING))
        mesh = self._add_countryside()
        self.towns = self.chance.sample(mesh, TOWNS)
        for corner in self.towns:
            self._add_town(corner)

    def anywhere(self) -> Place:
        return self.chance.uniform(0, self.side * RURAL_KM), self.chance.uniform(0, self.side * RURAL_KM)

    def _winding(self, start: Place, end: Place) -> list[Place]:
        steps = max(2, round(dist(start, end) / POINT_EVERY_KM))
        waves = [(self.chance.uniform(-0.1, 0.1) / sqrt(turns), turns) for turns in (1, 3, 7)]
        run, rise = end[0] - start[0], end[1] - start[1]
        line = [start]
        for share in (step / steps for step in range(1, steps)):
            aside = sum(size * sin(pi * turns * share) for size, turns in waves)
            line.append((start[0] + share * run - aside * rise, start[1] + share * rise + aside * run))
        return [*line, end]

    def _add_countryside(self) -> list[Place]:
        chance, cells = self.chance, range(self.side)
        mesh = {
            (x, y): ((x + chance.uniform(-0.3, 0.3)) * RURAL_KM, (y + chance.uniform(-0.3, 0.3)) * RURAL_KM)
            for x in cells
            for y in cells
        }
        for (x, y), start in mesh.items():
            for number, end in ((y, mesh.get((x + 1, y))), (self.side + x, mesh.get((x, y + 1)))):
                kind = {0: "primary", 5: "secondary", 10: "tertiary"}.get(number % 15, "unclassified")
                if end is None or (kind == "unclassified" and chance.random() < 0.2):
                    continue
                tags = {"highway": kind, "name": f"County Road {number}"}
                if kind == "unclassified" and chance.random() < 0.3:
                    tags["surface"] = "gravel"
                self.roads.append((line := self._winding(start, end), tags))
                for east, north in chance.sample(line, 3):
                    turn = chance.uniform(0, 2 * pi)
                    lane = self._winding(
                        (east, north), (east + LANE_KM * cos(turn), north + LANE_KM * sin(turn))
                    )
                    self.roads.append((lane, {"highway": "service"}))
        return list(mesh.values())

    def _add_town(self, corner: Place) -> None:
        def crossing(x: int, y: int) -> Place:
            east, north = (BLOCK_KM * (blocks + self.chance.uniform(-0.1, 0.1)) for blocks in (x, y))
            return (corner[0] + east, corner[1] + north) if x or y else corner

        blocks = range(round(sqrt(self.km * TOWN_SHARE / TOWNS / (2 * BLOCK_KM))) + 1)
        grid = [[crossing(x, y) for x in blocks] for y in blocks]
        for number, street in enumerate([*grid, *zip(*grid, strict=True)]):
            tags = {
                "highway": "residential" if number % 8 else "secondary",
                "name": f"Street {len(self.roads)}",
            }
            if number % 8 in (3, 4):
                tags["oneway"] = "yes" if number % 2 else "-1"
            for start, end in pairwise([*range(0, len(street) - 1, 6), len(street) - 1]):
                self.roads.append((street[start : end + 1], tags))

    def write(self, path: Path) -> None:
        """With nodes that belong to no road, as buildings and fields have."""
        places = [place for line, _ in self.roads for place in line]
        places += [self.anywhere() for _ in range(self.km * OTHER_NODES_PER_KM)]
        ids = dict(zip(dict.fromkeys(places), count(1), strict=False))
        towns = {
            place: {"place": "town", "name": f"Town {number}"} for number, place in enumerate(self.towns)
        }
        with osmium.SimpleWriter(str(path)) as writer:
            for place, number in ids.items():
                writer.add_node(
                    mutable.Node(id=number, location=point_at(place)[::-1], tags=towns.get(place))
                )
            for number, (line, tags) in enumerate(self.roads, start=1):
                writer.add_way(mutable.Way(id=number, nodes=[ids[place] for place in line], tags=tags))
