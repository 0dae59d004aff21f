"""What each notation's reader hands to reading.py."""

from typing import NamedTuple

from ems_field.geo.point import Point


class Candidate(NamedTuple):
    """A point as written, not yet checked for range. Any doubt means a person must accept it."""

    point: Point
    doubts: tuple[str, ...] = ()
    may_be_swapped: bool = False

    def doubting(self, *doubts: str) -> "Candidate":
        return self._replace(doubts=(*self.doubts, *doubts))


class UnreadableError(Exception):
    """The message tells the person what to correct."""
