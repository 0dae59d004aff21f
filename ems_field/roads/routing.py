"""Works out the drive from every junction to each hospital."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array  # type: ignore[import-untyped]
from scipy.sparse.csgraph import connected_components, dijkstra  # type: ignore[import-untyped]

from ems_field.geo.point import Point
from ems_field.roads.limits import MOST_HOSPITALS
from ems_field.roads.lookup import DETOUR_M, ON_THE_ROAD_M, nearest_road
from ems_field.roads.network import (
    BACKWARD,
    FORWARD,
    LAST_RESORT,
    NO_ROUTE,
    STEP_S,
    Entrance,
    Integers,
    Network,
)

# A hospital always has a road, so one with none this near lies beyond the extract.
HOSPITAL_REACH_M = 2000
UNMAPPED_STREET_M_PER_S = 8
# Added for each stretch of last resort, so that any open road wins, and then taken off as a remainder.
PENALTY_TENTHS = 100_000_000
SMALLEST_TOWN_JUNCTIONS = 50


def _graph(origins: Integers, targets: Integers, costs: Integers, size: int) -> csr_array:
    """Keeps the quickest of parallel stretches, whose costs a sparse matrix would add up."""
    order = np.argsort(costs, kind="stable")
    _, firsts = np.unique((origins * size + targets)[order], return_index=True)
    kept = order[firsts]
    pairs = origins[kept].astype(np.int32), targets[kept].astype(np.int32)
    return csr_array((costs[kept].astype(float), pairs), shape=(size, size))


def _arcs(network: Network) -> tuple[Integers, Integers, Integers]:
    """From, to and cost, for each way that each stretch may be driven."""
    costs = network.tenths + np.where(network.traits & LAST_RESORT, PENALTY_TENTHS, 0)
    forward, backward = (network.traits & way > 0 for way in (FORWARD, BACKWARD))
    return (
        np.concatenate([network.start[forward], network.end[backward]]),
        np.concatenate([network.end[forward], network.start[backward]]),
        np.concatenate([costs[forward], costs[backward]]),
    )


def _entrances(network: Network, hospitals: Sequence[Point]) -> list[Entrance]:
    """Joins each hospital to a road, preferring a well-connected one to an unconnected car park."""
    _, part = connected_components(_graph(*_arcs(network), network.junctions), connection="strong")
    sizes = np.bincount(part)
    is_large = sizes[part] >= min(SMALLEST_TOWN_JUNCTIONS, sizes.max())
    is_joined = is_large[network.start] & is_large[network.end]
    entrances = []
    for point in hospitals:
        if spot := nearest_road(network, point, HOSPITAL_REACH_M):
            spot = network.nearest(point, spot.meters_away + DETOUR_M, is_joined) or spot
            seconds = round(max(0, spot.meters_away - ON_THE_ROAD_M) / UNMAPPED_STREET_M_PER_S)
            entrances.append(
                Entrance(**point._asdict(), stretch=spot.stretch, share=spot.share, seconds=seconds)
            )
    return entrances


def with_hospitals(network: Network, hospitals: Sequence[Point]) -> Network:
    """Routes to the first `MOST_HOSPITALS` of the hospitals that the roads come near."""
    entrances = _entrances(network, hospitals)[:MOST_HOSPITALS]
    arcs, size = [_arcs(network)], network.junctions
    for door, entrance in enumerate(entrances, size):
        stretch, share = entrance.stretch, entrance.share
        for way, junction, part in ((FORWARD, network.start, share), (BACKWARD, network.end, 1 - share)):
            if network.traits[stretch] & way:
                cost = max(1, round(part * network.tenths[stretch]))
                arcs.append((junction[[stretch]], np.array([door]), np.array([cost])))
    origins, targets, costs = map(np.concatenate, zip(*arcs, strict=True))
    # Reversed, one search from a hospital finds the drive to it from everywhere.
    graph = _graph(targets, origins, costs, size + len(entrances))
    steps = np.full((len(entrances), size), NO_ROUTE, np.int64)
    for number, row in enumerate(steps):
        tenths = dijkstra(graph, indices=size + number)[:size]
        is_reached = np.isfinite(tenths)
        row[is_reached] = np.rint(tenths[is_reached] % PENALTY_TENTHS / (10 * STEP_S))
    header = network.header.model_copy(update={"entrances": entrances})
    return replace(network, header=header, steps=steps.ravel())
