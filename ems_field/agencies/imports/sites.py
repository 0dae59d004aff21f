"""Hospitals, landing sites and bases."""

import re
from collections.abc import Hashable
from functools import cached_property

from ems_field.agencies.imports.importer import Importer, Values
from ems_field.agencies.models import Site, SiteKind
from ems_field.geo.point import Point, distance_mi
from ems_field.geo.reading import Area, read_coordinates
from ems_field.tabular.grids import tidy
from ems_field.tabular.reading import Layout, Row
from ems_field.tabular.values import day, one_of, whole_number, without_exponent, yes_or_no

CAPABILITIES = ("burn", "stroke", "stemi", "helipad")
EXPORTED = (
    *("name", "kind", "latitude", "longitude", "elevation_ft", "county", "phone", "trauma_level"),
    *("pediatric_level", *CAPABILITIES, "notes", "source", "source_date", "is_active"),
)
MOVE_WORTH_A_WARNING_MI = 1
DECIMAL = re.compile(r"[+-]?\d{1,3}(\.\d+)?")
LEVEL = re.compile(
    r"(?:(?P<before>adult|ped\w*) )?(?:level ?)?(?P<level>[iv]+|\d)(?:\.0)?(?: (?P<after>adult|ped\w*))?"
)

site_kind = one_of(
    {
        SiteKind.HOSPITAL: "general_acute_care critical_access children trauma_center military",
        SiteKind.LANDING_SITE: "landing_zone lz helipad heliport helispot airport small_airport "
        "medium_airport large_airport",
        SiteKind.BASE: "aircraft_base air_base helibase",
    }
)
_level = one_of({1: "i", 2: "ii", 3: "iii", 4: "iv", 5: "v"})


def trauma_levels(text: str) -> dict[str, int]:
    """Matches each level whole, because “LEVEL I” begins “LEVEL II” and “LEVEL IV”."""
    levels = {}
    if text.lower() in ("none", "no", "not designated"):
        return {}
    for part in re.split(r" ?[,;/] ?", text.lower()):
        match = LEVEL.fullmatch(part)
        if not match:
            raise ValueError("is not a level such as “Level II” or “Level I Adult, Level II Pediatric”")
        is_pediatric = (match["before"] or match["after"] or "").startswith("ped")
        levels["pediatric_level" if is_pediatric else "trauma_level"] = _level(match["level"])
    return levels


def _angle(text: str) -> str:
    return without_exponent(re.sub(r"^([+-]?\d+),(\d+)$", r"\1.\2", text.replace("−", "-")))


class SiteImporter(Importer[Site]):
    layout = Layout(
        {
            "name": "site_name facility_name hospital_name site facility hospital",
            "kind": "site_kind site_type facility_type type",
            "latitude": "lat latitude_deg lat_dd y",
            "longitude": "lon long lng longitude_deg lon_dd long_dd x",
            "coordinates": "coords position gps lat_lon lat_long usng mgrs",
            "elevation_ft": "elevation elev",
            "county": "",
            "phone": "telephone phone_number",
            "trauma_level": "trauma",
            "pediatric_level": "pediatric_trauma_level",
            **{name: f"{name}_center" for name in CAPABILITIES},
            "notes": "comments remarks",
            "source": "",
            "source_date": "sourced_on",
            "is_active": "active status",
        },
        required=[["name"], ["latitude", "coordinates"], ["longitude", "coordinates"]],
    )

    def stored_records(self) -> dict[Hashable, Site]:
        return {(tidy(site.name).lower(), site.kind): site for site in self.region.sites.all()}

    def new_record(self) -> Site:
        return Site(region=self.region, source=self.file_name[:200])

    @cached_property
    def _area(self) -> Area | None:
        return Area.of(self.region.outline, Point(*self.region.policy.center))

    def _point(self, row: Row) -> Point:
        column, text, point = "coordinates", row.get("coordinates", str), None
        latitude = row.get("latitude", bool)
        if text is None or latitude:
            column, angles = "latitude", [row.need(axis, _angle) for axis in ("latitude", "longitude")]
            text = ", ".join(angles)
            if all(map(DECIMAL.fullmatch, angles)):
                point = Point(*map(float, angles))
        if point is None:
            written = read_coordinates(text, None)
            if written.status != "ok" or written.latitude is None or written.longitude is None:
                raise row.fault(column, f"“{text}”: {written.message}")
            point = Point(written.latitude, written.longitude)
        if self._area is None or self._area.holds(point):
            return point
        likely = read_coordinates(text, self._area)
        if likely.latitude is None or likely.longitude is None:
            raise row.fault(column, f"“{text}”: {likely.message}")
        if self._area.holds(Point(likely.latitude, likely.longitude)):
            raise row.fault(
                column, f"“{text}” may mean {likely.latitude}, {likely.longitude}. {likely.message}"
            )
        self.warn(row, f"{row.cells['name']} lies far outside {self.region}.", is_routine=True)
        return point

    def _kind(self, row: Row, name: str) -> str:
        if kind := row.get("kind", site_kind):
            return kind
        known = [kind for kind in SiteKind if (name.lower(), kind) in self.stored]
        if len(known) > 1:
            raise row.fault("kind", f"several sites are named “{name}”, so a kind is needed.")
        if known:
            return known[0]
        sounds_medical = re.search(r"(?i)hospital|medical|trauma", name) or row.get("trauma_level", str)
        is_pad = re.search(r"(?i)heli(port|pad)|\bLZ\b", name)
        kind = SiteKind.HOSPITAL if sounds_medical and not is_pad else SiteKind.LANDING_SITE
        self.warn(row, f"{name} has no kind, and is taken as: {kind.label.lower()}.", is_routine=True)
        return kind

    def read(self, row: Row) -> tuple[Hashable, Values]:
        name, point = row.need("name", str), self._point(row)
        pediatric = row.get("pediatric_level", trauma_levels)
        values: Values = {
            "name": name,
            "kind": self._kind(row, name),
            "latitude": point.latitude,
            "longitude": point.longitude,
            "elevation_ft": row.get("elevation_ft", whole_number),
            **{column: row.get(column, str) for column in ("county", "phone", "notes", "source")},
            **(row.get("trauma_level", trauma_levels) or {}),
            **({"pediatric_level": min(pediatric.values())} if pediatric else {}),
            **{column: row.get(column, yes_or_no) for column in CAPABILITIES},
            "source_date": row.get("source_date", day),
            "is_active": row.get(
                "is_active", one_of({True: "yes y 1 open active", False: "no n 0 closed inactive"})
            ),
        }
        key = (name.lower(), values["kind"])
        if stored := self.stored.get(key):
            miles = distance_mi(Point(stored.latitude, stored.longitude), point)
            if miles >= MOVE_WORTH_A_WARNING_MI:
                self.warn(row, f"{name} moves {miles:.1f} mi. Check which position is today's.")
            if miles and not values["source"]:
                # The old source and its date no longer vouch for the position.
                values["source"], stored.source_date = self.file_name[:200], None
        return key, values

    def fields_to_save(self, changed: list[str]) -> list[str]:
        return [*changed, "source_date"]
