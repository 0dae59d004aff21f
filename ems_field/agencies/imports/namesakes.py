"""Tells sites of one name apart by where they are, so that a namesake never moves a stored site."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass

from ems_field.agencies.models import Site
from ems_field.geo.point import Point, distance_mi
from ems_field.tabular.grids import too_large

# A hospital that is rebuilt moves across its county, and no farther.
SAME_SITE_WITHIN_MI = 30
# Naming a group compares every pair in it.
MOST_NAMESAKES = 200
LONGEST_QUALIFIER = 40


@dataclass(frozen=True)
class Listing:
    """One row's site. `town` and `code` are empty where the list has none."""

    name: str
    kind: str
    point: Point
    town: str = ""
    code: str = ""

    @property
    def names(self) -> list[str]:
        """The names that it may go by, plainest first."""
        qualifiers = [self.town, self.code, *("{0:.{2}f}, {1:.{2}f}".format(*self.point, n) for n in (2, 5))]
        return [self.name, *(f"{self.name} ({each[:LONGEST_QUALIFIER]})" for each in qualifiers if each)]

    def is_same_site(self, other: "Listing") -> bool:
        is_alike = (self.town.lower(), self.code) == (other.town.lower(), other.code)
        return is_alike and distance_mi(self.point, other.point) <= SAME_SITE_WITHIN_MI

    def stored_matches(self, stored: Mapping[Hashable, Site]) -> list[tuple[float, str]]:
        """The distance and name of each stored site that this may be."""
        sites = [(stored.get((name.lower(), self.kind)), name) for name in self.names]
        found = [(distance_mi(s.point, self.point), name) for s, name in sites if s]
        return [(miles, name) for miles, name in found if miles <= SAME_SITE_WITHIN_MI]


def _name_group(group: list[Listing], stored: Mapping[Hashable, Site], center: Point) -> dict[Listing, str]:
    if len(group) > MOST_NAMESAKES:
        raise too_large(f"{MOST_NAMESAKES} sites named “{group[0].name[:80]}”")
    distinct: list[Listing] = []
    first_of = {}
    for listing in group:
        first_of[listing] = next((each for each in distinct if each.is_same_site(listing)), listing)
        if first_of[listing] is listing:
            distinct.append(listing)
    names: dict[Listing, str] = {}
    taken: set[str] = set()
    matches = [(*match, listing) for listing in distinct for match in listing.stored_matches(stored)]
    for _, name, listing in sorted(matches, key=lambda match: match[0]):
        if listing not in names and name.lower() not in taken:
            names[listing] = name
            taken.add(name.lower())
    # The one nearest the region is the one that crews mean by the plain name.
    for listing in sorted(distinct, key=lambda each: distance_mi(center, each.point)):
        if listing not in names:
            free = (
                n for n in listing.names if n.lower() not in taken and (n.lower(), listing.kind) not in stored
            )
            names[listing] = next(free, listing.names[-1])
            taken.add(names[listing].lower())
    return {listing: names[first] for listing, first in first_of.items()}


def site_names(listings: list[Listing], stored: Mapping[Hashable, Site], center: Point) -> dict[Listing, str]:
    """The name to store each listing under: that of the stored site it matches, or else an unused one."""
    groups = defaultdict(list)
    for listing in dict.fromkeys(listings):
        groups[listing.name.lower(), listing.kind].append(listing)
    return {
        listing: name
        for group in groups.values()
        for listing, name in _name_group(group, stored, center).items()
    }
