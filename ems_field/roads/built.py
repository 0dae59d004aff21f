"""Runs a build in a process of its own. Importing this does not load NumPy."""

import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from ems_field.geo.point import Point
from ems_field.roads.limits import CUT_IT_DOWN, UnusableExtractError


class Order(NamedTuple):
    # An extract, or an earlier build's content.
    source: Path | bytes
    hospitals: dict[str, Point]
    is_schematic: bool = False


class Built(NamedTuple):
    content: bytes
    is_schematic: bool
    length_km: float
    # By hospital, the share of junctions from which it can be reached. None for one with no road times.
    reach: dict[str, float | None]


def build_apart(order: Order) -> Built:
    """Builds in a child process, so that its time and memory cannot delay or crash the worker."""
    ended = subprocess.run(
        [sys.executable, "-m", "ems_field.roads.building"],
        input=pickle.dumps(order),
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
        check=False,
    )
    if ended.returncode < 0:
        raise UnusableExtractError(f"The build was stopped, perhaps for lack of memory. {CUT_IT_DOWN}")
    if ended.returncode:
        raise RuntimeError(ended.stderr.decode(errors="replace"))
    result: Built | UnusableExtractError = pickle.loads(ended.stdout)
    if isinstance(result, UnusableExtractError):
        raise result
    return result
