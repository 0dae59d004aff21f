"""From an extract, or from roads built before, to what is stored. `built.build_apart` runs this module."""

import os
import pickle
import sys
from pathlib import Path

from ems_field.geo.point import Point
from ems_field.roads.built import Built, Order
from ems_field.roads.extracts import read_extract
from ems_field.roads.limits import CUT_IT_DOWN, UnusableExtractError
from ems_field.roads.network import NO_ROUTE, Network
from ems_field.roads.routing import with_hospitals
from ems_field.roads.stretches import network_of

NICENESS = 5


def build(order: Order) -> Built:
    if isinstance(order.source, Path):
        network = network_of(read_extract(order.source), is_schematic=order.is_schematic)
    else:
        network = Network.unpacked(order.source)
    network = with_hospitals(network, list(dict.fromkeys(order.hospitals.values())))
    entrances = network.header.entrances
    reached = (network.steps.reshape(len(entrances), network.junctions) != NO_ROUTE).mean(axis=1)
    shares = {
        Point(at.latitude, at.longitude): float(share) for at, share in zip(entrances, reached, strict=True)
    }
    return Built(
        content=network.packed(),
        is_schematic=network.header.is_schematic,
        length_km=network.length_km,
        reach={name: shares.get(point) for name, point in order.hospitals.items()},
    )


def _outcome(order: Order) -> Built | UnusableExtractError:
    try:
        return build(order)
    except UnusableExtractError as error:
        return error
    except MemoryError:
        return UnusableExtractError(f"The build ran out of memory. {CUT_IT_DOWN}")


if __name__ == "__main__":
    os.nice(NICENESS)
    pickle.dump(_outcome(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
