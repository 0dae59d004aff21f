"""A region's roads as arrays, and the file that carries them. static/roads/network.js reads the same file.

A stretch is a piece of road between two junctions. docs/roads.md describes the file.
"""

import gzip
import struct
from dataclasses import dataclass
from functools import cached_property
from math import cos, radians

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from ems_field.geo.point import Point

Integers = NDArray[np.int64]

SIGNATURE = b"EMSROAD1"
UNITS_PER_DEGREE = 100_000
METERS_PER_UNIT = 1.11195
# A stretch's time is in tenths of a second, and a junction's in steps of this many seconds.
STEP_S = 3
NO_ROUTE = -1
# The low three bits of a stretch's traits are its rank, from 0 for a motorway to 7 for a track.
RANK, FORWARD, BACKWARD, LAST_RESORT = 7, 8, 16, 32
# Stored as differences from the value before, which are small and so compress well.
SMOOTH = ("x", "y", "start", "end", "name", "steps")
COLUMNS = ("x", "y", "start", "end", "name", "corners", "tenths", "traits", "steps")


class Town(BaseModel):
    name: str
    latitude: float
    longitude: float
    # 0 for a city, up to 3 for a hamlet.
    rank: int


class Entrance(BaseModel):
    """Where a hospital meets the roads."""

    latitude: float
    longitude: float
    stretch: int
    share: float
    # From that spot to the hospital's own position.
    seconds: int


class Header(BaseModel):
    is_schematic: bool = False
    # South, west, north and east, if the extract gave them.
    bounds: tuple[float, float, float, float] | None = None
    names: list[str]
    towns: list[Town]
    entrances: list[Entrance] = []
    # Each column's length, and its bytes for a value.
    columns: dict[str, tuple[int, int]] = {}

    def covers(self, point: Point) -> bool:
        south, west, north, east = self.bounds or (-90, -180, 90, 180)
        return south <= point.latitude <= north and west <= point.longitude <= east


@dataclass(frozen=True)
class Spot:
    """The nearest point of a stretch. `share` runs from 0 at its start to 1 at its end."""

    stretch: int
    share: float
    meters_away: float


@dataclass(frozen=True)
class Network:
    header: Header
    # The corners of every stretch, one stretch after another.
    x: Integers
    y: Integers
    # By stretch: its junctions, its index in `header.names`, its number of corners, its time and its traits.
    start: Integers
    end: Integers
    name: Integers
    corners: Integers
    tenths: Integers
    traits: Integers
    # For each entrance in turn, the drive to it from every junction.
    steps: Integers

    @cached_property
    def junctions(self) -> int:
        return int(max(self.start.max(), self.end.max())) + 1

    @cached_property
    def _first(self) -> Integers:
        return np.cumsum(self.corners) - self.corners

    @cached_property
    def _boxes(self) -> list[Integers]:
        return [
            end.reduceat(axis, self._first) for axis in (self.x, self.y) for end in (np.minimum, np.maximum)
        ]

    @property
    def length_km(self) -> float:
        east = np.diff(self.x) * np.cos(np.radians(self.y[1:] / UNITS_PER_DEGREE))
        legs = np.delete(np.hypot(east, np.diff(self.y)), self._first[1:] - 1)
        return float(legs.sum()) * METERS_PER_UNIT / 1000

    def nearest(self, point: Point, within_m: float, among: NDArray[np.bool_] | None = None) -> Spot | None:
        x, y = point.longitude * UNITS_PER_DEGREE, point.latitude * UNITS_PER_DEGREE
        narrowing = cos(radians(point.latitude))
        west, east, south, north = self._boxes
        across = np.maximum(np.maximum(west - x, x - east), 0) * narrowing
        along = np.maximum(np.maximum(south - y, y - north), 0)
        to_box = np.sqrt(across * across + along * along) * METERS_PER_UNIT
        close = np.flatnonzero((to_box <= within_m) & (True if among is None else among))
        best = None
        for stretch in close[np.argsort(to_box[close], kind="stable")]:
            if best and to_box[stretch] > best.meters_away + 0.01:
                break
            spot = self._spot(int(stretch), x, y, narrowing)
            if best is None or (spot.meters_away, spot.stretch) < (best.meters_away, best.stretch):
                best = spot
        return best if best and best.meters_away <= within_m else None

    def _spot(self, stretch: int, x: float, y: float, narrowing: float) -> Spot:
        corners = slice(self._first[stretch], self._first[stretch] + self.corners[stretch])
        east, north = (self.x[corners] - x) * narrowing, self.y[corners] - y
        run, rise = np.diff(east), np.diff(north)
        squares = run * run + rise * rise
        shares = np.clip(-(east[:-1] * run + north[:-1] * rise) / np.maximum(squares, 1e-9), 0, 1)
        gap_east, gap_north = east[:-1] + shares * run, north[:-1] + shares * rise
        gaps, lengths = np.sqrt(gap_east * gap_east + gap_north * gap_north), np.sqrt(squares)
        leg = int(gaps.argmin())
        share = (lengths[:leg].sum() + shares[leg] * lengths[leg]) / (lengths.sum() or 1)
        # Rounded, so that stretches that meet at the nearest junction tie here as they do in a browser.
        return Spot(stretch, float(share), int(gaps[leg] * METERS_PER_UNIT * 100 + 0.5) / 100)

    def packed(self) -> bytes:
        """Gzipped, as it is stored and sent."""
        planes, sizes = [], {}
        for name in COLUMNS:
            values = getattr(self, name)
            values = np.diff(values, prepend=0) if name in SMOOTH else values
            folded = ((values << 1) ^ (values >> 63)).astype("<u4")
            width = (int(folded.max(initial=1)).bit_length() + 7) // 8
            planes.append(folded.view(np.uint8).reshape(-1, 4).T[:width].tobytes())
            sizes[name] = (len(values), width)
        header = self.header.model_copy(update={"columns": sizes}).model_dump_json().encode()
        return gzip.compress(
            b"".join([SIGNATURE, struct.pack("<I", len(header)), header, *planes]), 6, mtime=0
        )

    @classmethod
    def unpacked(cls, packed: bytes) -> "Network":
        content = gzip.decompress(packed)
        at = len(SIGNATURE) + 4
        (length,) = struct.unpack_from("<I", content, len(SIGNATURE))
        header = Header.model_validate_json(content[at : at + length])
        at += length
        columns = {}
        for name, (count, width) in header.columns.items():
            folded = np.zeros(count, np.int64)
            for plane in range(width):
                folded |= np.frombuffer(content, np.uint8, count, at).astype(np.int64) << 8 * plane
                at += count
            values = (folded >> 1) ^ -(folded & 1)
            columns[name] = np.cumsum(values) if name in SMOOTH else values
        return cls(header, **columns)
