"""The drive from a point to a hospital, and the point in words. static/roads/lookup.js is its twin."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ems_field.geo.point import METERS_PER_MI, Point, direction, distance_mi, round_half_up
from ems_field.roads.network import BACKWARD, FORWARD, NO_ROUTE, STEP_S, Network, Spot
from ems_field.travel.times import Route

CREDIT, SCHEMATIC_CREDIT = "© OpenStreetMap contributors", "Schematic demo roads, not for navigation"
# Further than this from every road, a point counts as beyond the extract.
REACH_MI, SCHEMATIC_REACH_MI = 5, 15
# A road that leads somewhere is preferred to a loose end, if it is at most this much further.
DETOUR_M = 400
# What a GPS fix and a map may differ by.
ON_THE_ROAD_M = 50
NAMED_WITHIN_MI, TOWN_WITHIN_MI = 2, 40
# Few know a hamlet, so it must be this much nearer than a town to be named in its place.
OBSCURITY = (1, 1, 1.5, 3)


def nearest_road(network: Network, point: Point, within_m: float) -> Spot | None:
    """Looks only nearby for a point beyond the extract's bounds, which may be on a road that it lacks."""
    return network.nearest(point, within_m if network.header.covers(point) else DETOUR_M)


class Roads:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.credit = SCHEMATIC_CREDIT if network.header.is_schematic else CREDIT
        entrances = network.header.entrances
        self._numbers = {Point(each.latitude, each.longitude): n for n, each in enumerate(entrances)}
        self._steps = network.steps.reshape(len(entrances), network.junctions)
        self._last: tuple[Point, Spot | None] | None = None

    @cached_property
    def _leads_somewhere(self) -> NDArray[np.bool_]:
        network, is_joined = self.network, (self._steps != NO_ROUTE).any(axis=0)
        leads: NDArray[np.bool_] = (network.traits & FORWARD > 0) & is_joined[network.end]
        leads |= (network.traits & BACKWARD > 0) & is_joined[network.start]
        return leads

    def _snapped(self, point: Point) -> Spot | None:
        reach_mi = SCHEMATIC_REACH_MI if self.network.header.is_schematic else REACH_MI
        spot = nearest_road(self.network, point, reach_mi * METERS_PER_MI)
        if spot is None or self._leads_somewhere[spot.stretch]:
            return spot
        return self.network.nearest(point, spot.meters_away + DETOUR_M, self._leads_somewhere) or spot

    def route(self, start: Point, end: Point) -> Route | None:
        """None unless these roads come near `start`, and were built for a hospital at `end`."""
        number = self._numbers.get(end)
        if number is None:
            return None
        # Every hospital is asked about in turn, from the same point.
        last = self._last
        self._last = last = last if last and last[0] == start else (start, self._snapped(start))
        if (spot := last[1]) is None:
            return None
        network, entrance = self.network, self.network.header.entrances[number]
        whole_s, drives = int(network.tenths[spot.stretch]) / 10, []
        for way, junction, share, ahead in (
            (FORWARD, network.end, 1 - spot.share, entrance.share - spot.share),
            (BACKWARD, network.start, spot.share, spot.share - entrance.share),
        ):
            if not network.traits[spot.stretch] & way:
                continue
            if (steps := int(self._steps[number, junction[spot.stretch]])) != NO_ROUTE:
                drives.append(share * whole_s + steps * STEP_S)
            if entrance.stretch == spot.stretch and ahead * whole_s > -STEP_S:
                drives.append(abs(ahead) * whole_s)
        off_road_mi = spot.meters_away / METERS_PER_MI if spot.meters_away > ON_THE_ROAD_M else 0
        minutes = (min(drives) + entrance.seconds) / 60 if drives else None
        return Route(minutes, off_road_mi, network.header.is_schematic)

    def place(self, point: Point) -> str | None:
        """Such as "Hwy 155, 2 mi north of Kernville"."""
        return ", ".join(filter(None, [self._road_in_words(point), self._town_in_words(point)])) or None

    def _road_in_words(self, point: Point) -> str | None:
        network = self.network
        spot = network.nearest(point, NAMED_WITHIN_MI * METERS_PER_MI, network.name > 0)
        if spot is None:
            return None
        name = network.header.names[network.name[spot.stretch]]
        tenths = round_half_up(spot.meters_away / METERS_PER_MI * 10)
        return f"{tenths / 10:g} mi off {name}" if tenths else name

    def _town_in_words(self, point: Point) -> str | None:
        towns = [(town, Point(town.latitude, town.longitude)) for town in self.network.header.towns]
        near = [
            (town, at, miles) for town, at in towns if (miles := distance_mi(at, point)) <= TOWN_WITHIN_MI
        ]
        if not near:
            return None
        town, at, miles = min(near, key=lambda each: each[2] * OBSCURITY[each[0].rank])
        return (
            f"{round_half_up(miles)} mi {direction(at, point)} of {town.name}"
            if miles >= 0.5
            else f"at {town.name}"
        )
