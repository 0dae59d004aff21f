"""Cuts an extract's roads at their junctions, and drops the corners that barely change a road's line."""

import numpy as np
from numpy.typing import NDArray

from ems_field.roads.extracts import Extract
from ems_field.roads.network import LAST_RESORT, METERS_PER_UNIT, UNITS_PER_DEGREE, Header, Integers, Network

Floats = NDArray[np.float64]

TOLERANCE_M = 8
EXTRACT_UNITS_PER_UNIT = 100


def _ranges(starts: Integers, sizes: Integers) -> Integers:
    """`sizes[0]` numbers from `starts[0]`, then `sizes[1]` from `starts[1]`, and so on."""
    return np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())


def _kept_corners(
    x: Floats, y: Floats, narrowing: Floats, first: Integers, last: Integers
) -> NDArray[np.bool_]:
    """Douglas and Peucker's method, on every stretch at once."""
    kept = np.zeros(len(x), bool)
    kept[first] = kept[last] = True
    while (has_inside := last - first > 1).any():
        first, last = first[has_inside], last[has_inside]
        sizes = last - first - 1
        inside, line = _ranges(first + 1, sizes), np.repeat(np.arange(len(sizes)), sizes)
        run, rise = ((x[last] - x[first]) * narrowing[first])[line], (y[last] - y[first])[line]
        east, north = (x[inside] - x[first][line]) * narrowing[inside], y[inside] - y[first][line]
        share = np.clip((east * run + north * rise) / np.maximum(run * run + rise * rise, 1e-9), 0, 1)
        gaps = np.hypot(east - share * run, north - share * rise) * METERS_PER_UNIT
        offsets = np.cumsum(sizes) - sizes
        widest = np.maximum.reduceat(gaps, offsets)
        is_bent = widest > TOLERANCE_M
        corner = np.maximum.reduceat(np.where(gaps == widest[line], inside, 0), offsets)[is_bent]
        kept[corner] = True
        first, last = np.concatenate([first[is_bent], corner]), np.concatenate([corner, last[is_bent]])
    return kept


def _along_a_curve(x: Floats, y: Floats) -> Integers:
    """An order in which neighbours on the ground are mostly neighbours in the list (Morton's)."""
    east, north = ((axis - axis.min()).astype(np.int64) >> 5 for axis in (x, y))
    keys = np.zeros(len(x), np.int64)
    for bit in range(21):
        keys |= ((east >> bit & 1) << 2 * bit) | ((north >> bit & 1) << 2 * bit + 1)
    return np.argsort(keys, kind="stable")


def network_of(extract: Extract, *, is_schematic: bool = False) -> Network:
    """The network of an extract, with no routes to hospitals yet."""
    sizes, nodes = np.asarray(extract.sizes), np.asarray(extract.nodes)
    x, y = (np.asarray(axis) / EXTRACT_UNITS_PER_UNIT for axis in (extract.x, extract.y))
    narrowing = np.cos(np.radians(y / UNITS_PER_DEGREE))
    road_at, ends = np.repeat(np.arange(len(sizes)), sizes), np.cumsum(sizes) - 1
    _, node_at, visits = np.unique(nodes, return_inverse=True, return_counts=True)
    is_obstacle, is_gate = np.isin(nodes, extract.obstacles), np.isin(nodes, extract.shut_gates)
    is_cut = (visits[node_at] > 1) | is_obstacle | is_gate
    is_cut[ends] = is_cut[ends - sizes + 1] = True
    cuts = np.flatnonzero(is_cut)
    is_stretch = road_at[cuts[:-1]] == road_at[cuts[1:]]
    first, last = cuts[:-1][is_stretch], cuts[1:][is_stretch]
    # Each road stays in one piece, so that a stretch mostly starts where the one before it ended.
    road_place = np.argsort(_along_a_curve(x[ends], y[ends]))
    order = np.argsort(road_place[road_at[first]], kind="stable")
    first, last = first[order], last[order]
    road = road_at[first]

    # Junctions are numbered as they are first met, which keeps the differences between numbers small.
    tips = np.column_stack([first, last]).ravel()
    # Each stretch that meets an obstacle ends there, at a junction of its own.
    met = np.where(is_obstacle[tips], -1 - np.arange(len(tips)), node_at[tips])
    _, first_met, junction = np.unique(met, return_index=True, return_inverse=True)
    junction = np.argsort(np.argsort(first_met))[junction]

    travelled = np.cumsum(np.hypot(np.diff(x, prepend=x[0]) * narrowing, np.diff(y, prepend=y[0])))
    meters = (travelled[last] - travelled[first]) * METERS_PER_UNIT
    speeds = np.array([each.speed_kmh for each in extract.roads]) / 3.6
    traits = np.array([each.traits for each in extract.roads])[road]
    traits[is_gate[first] | is_gate[last]] |= LAST_RESORT
    names = {"": 0}
    name = [names.setdefault(extract.roads[each].name, len(names)) for each in road]

    kept = _kept_corners(x, y, narrowing, first, last)
    points = _ranges(first, last - first + 1)
    points, kept_so_far = points[kept[points]], np.cumsum(kept)
    towns = sorted(extract.towns, key=lambda town: town.rank)
    return Network(
        Header(is_schematic=is_schematic, bounds=extract.bounds, names=list(names), towns=towns),
        x=np.rint(x[points]).astype(np.int64),
        y=np.rint(y[points]).astype(np.int64),
        start=junction[0::2],
        end=junction[1::2],
        name=np.array(name),
        corners=kept_so_far[last] - kept_so_far[first] + 1,
        tenths=np.clip(np.rint(10 * meters / speeds[road]), 1, 1e8).astype(np.int64),
        traits=traits,
        steps=np.zeros(0, np.int64),
    )
