"""Hospitals, landing sites and bases."""

import re
from collections import defaultdict
from collections.abc import Hashable
from functools import cached_property, partial
from itertools import product

from django import forms

from ems_field.agencies.imports import site_values as words
from ems_field.agencies.imports.choices import OptionsForm
from ems_field.agencies.imports.importer import Importer, SkipRowError, Values
from ems_field.agencies.imports.namesakes import Listing, site_names
from ems_field.agencies.imports.site_positions import check_far_point, may_be_a_slip, written_point
from ems_field.agencies.imports.site_values import Listed, trauma_levels
from ems_field.agencies.imports.territory import Territory
from ems_field.agencies.models import Site, SiteKind
from ems_field.geo.point import Point, distance_mi
from ems_field.geo.reading import Area
from ems_field.tabular.formats import MAP_FORMATS, format_of
from ems_field.tabular.grids import STRUCK, tidy, too_large
from ems_field.tabular.maps.reading import MapRow, read_map
from ems_field.tabular.reading import MAX_ROWS, Layout, Row, RowError, Table, name_key
from ems_field.tabular.values import yes_or_no

# Release 1.0.0 had `trauma_levels` here.
__all__ = ["EXPORTED", "SiteImporter", "trauma_levels"]

CAPABILITIES = ("burn", "stroke", "stemi", "helipad")
EXPORTED = (
    *("name", "kind", "latitude", "longitude", "elevation_ft", "county", "phone", "trauma_level"),
    *("pediatric_level", *CAPABILITIES, "notes", "source", "source_date", "is_active"),
)
MOVE_WORTH_A_WARNING_MI = 1
SAME_CAMPUS_MI = 0.1
WORLD_LIST_ROWS = 100_000
LONGEST = {"notes": 300, "source": 200}
KINDS = {kind.value: str(kind.label) for kind in SiteKind}
CLOSED, NO_EMERGENCY = "Closed", "No emergency department"


class SiteOptionsForm(OptionsForm):
    within_mi = forms.FloatField(
        label="Only within this many miles of the region", required=False, min_value=0
    )
    kind = forms.ChoiceField(
        label="Kind, for rows that give none", required=False, choices=[("", "Not stated"), *KINDS.items()]
    )


class OutOfUseError(SkipRowError):
    """Crews must not be sent there, so a stored site that the row describes is withdrawn."""

    def __init__(self, reason: str, listing: Listing) -> None:
        super().__init__(reason)
        self.listing = listing


def _cell(point: Point) -> tuple[int, int]:
    """A hundredth of a degree each way, so that two long lists are not compared pair by pair."""
    return round(point.latitude * 100), round(point.longitude * 100)


def _sounds_medical(row: Row) -> bool:
    said = f"{row.cells.get('name', '')} {row.cells.get('symbol', '')}"
    return bool(words.SOUNDS_MEDICAL.search(said)) and not words.SOUNDS_LIKE_A_PAD.search(said)


class SiteImporter(Importer[Site]):
    layout = Layout(
        {
            "name": "site_name facility_name hospital_name arpt_name airport_name title "
            "site facility hospital",
            "kind": "site_kind site_type facility_type hospital_type site_type_code type",
            "latitude": "lat latitude_deg lat_dd lat_decimal arp_latitude_dd arp_latitude y",
            "longitude": "lon long lng longitude_deg lon_dd long_dd long_decimal arp_longitude_dd "
            "arp_longitude x",
            "coordinates": "coords position gps lat_lon lat_long usng mgrs wkt",
            "elevation_ft": "elevation_feet elevation elev_ft elev arp_elevation",
            "elevation_m": "elevation_meters elev_m ele",
            "county": "county_name county_parish",
            "town": "city municipality city_town",
            "code": "ident arpt_id loc_id location_id facility_id provider_id",
            "phone": "telephone phone_number telephone_number",
            "emergency": "emergency_services emergency_department has_ed",
            "specialty": "naics_desc",
            "trauma_level": "trauma adult_trauma_level adult_trauma trauma_center_level trauma_designation "
            "trauma_center",
            "pediatric_level": "pediatric_trauma_level pediatric_trauma pediatric_trauma_center "
            "peds_trauma_level peds_trauma peds_level",
            **{name: f"{name}_center {name}_receiving_center {name}_receiving" for name in CAPABILITIES},
            "symbol": "sym marker_symbol",
            "notes": "remarks description desc comments",
            "source": "",
            "source_date": "sourced_on eff_date effective_date",
            "is_active": "active status arpt_status airport_status_code",
        },
        required=[["name"], ["latitude", "coordinates"], ["longitude", "coordinates"]],
        most_rows=WORLD_LIST_ROWS,
    )
    date_columns = ("source_date",)
    formats = "CSV, TSV, XLSX, GPX, KML, KMZ, GeoJSON or a zipped shapefile"
    options_form = SiteOptionsForm
    _listings: dict[int, Listing | RowError | SkipRowError] = {}

    def table(self, content: bytes, layout: Layout) -> Table:
        return (
            read_map(content, layout) if format_of(content) in MAP_FORMATS else super().table(content, layout)
        )

    def stored_records(self) -> dict[Hashable, Site]:
        return {(tidy(site.name).lower(), site.kind): site for site in self.region.sites.all()}

    def new_record(self) -> Site:
        return Site(region=self.region, source=self.file_name[:200])

    @cached_property
    def _area(self) -> Area | None:
        return self.region.area

    @cached_property
    def _territory(self) -> Territory:
        return Territory(self.region)

    def _point(self, row: Row) -> Point:
        if isinstance(row, MapRow) and not row.feature.points:
            raise SkipRowError(f"It is {row.feature.shape}")
        point, within_mi = written_point(row), self.options.get("within_mi")
        far_from = self._area if self._area and not self._area.holds(point) else None
        if isinstance(within_mi, float) and round(self._territory.miles_to(point), 3) > within_mi:
            # Skipped, not refused: it may be a local site with a lost minus sign, or a real one abroad.
            if far_from and may_be_a_slip(point, far_from):
                raise SkipRowError(f"Far from {self.region}, unless a sign is wrong or the axes are swapped")
            origin = self.region if self.region.outline else f"the center of {self.region}"
            raise SkipRowError(f"More than {within_mi:g} mi from {origin}")
        if far_from:
            check_far_point(row, far_from)
        return point

    def _listed_kind(self, row: Row) -> str | None:
        is_faa = name_key(row.titles.get("kind", "")) == "sitetypecode"
        return self.meaning(row, "kind", words.faa_site_type if is_faa else words.site_kind, KINDS)

    def _states_emergency_care(self, row: Row) -> bool:
        return bool(row.get("emergency", yes_or_no) or self._levels(row, warn=False))

    def _unstated_kind(self, row: Row, name: str, point: Point) -> str:
        known = [kind for kind in KINDS if Listing(name, kind, point).stored_matches(self.stored)]
        if chosen := self.options.get("kind"):
            return str(chosen)
        if len(known) > 1:
            raise row.fault("kind", f"several sites are named “{name}”, so a kind is needed.")
        if known:
            return known[0]
        is_pad = words.SOUNDS_LIKE_A_PAD.search(name)
        if not is_pad and (self._states_emergency_care(row) or row.get("emergency", bool)):
            return SiteKind.HOSPITAL
        if _sounds_medical(row) or (self._may_list_hospitals and not is_pad):
            raise SkipRowError("It has no kind, and may be a hospital with no emergency department")
        self.warn(row, f"{name} has no kind, and is taken as: landing site.", is_routine=True)
        return SiteKind.LANDING_SITE

    def _listing(self, row: Row) -> Listing:
        point, listed = self._point(row), self._listed_kind(row)
        name, town, code = row.need("name", str), row.get("town", str) or "", row.get("code", str) or ""
        listing = partial(Listing, name, point=point, town=town, code=code.lstrip("'"))
        if listed == Listed.NOT_FOR_HELICOPTERS:
            raise SkipRowError("A seaplane base, or a field for balloons, gliders or ultralights")
        if listed == Listed.CLOSED:
            raise OutOfUseError(CLOSED, listing(SiteKind.LANDING_SITE))
        kind = listed or self._unstated_kind(row, name, point)
        found = listing(kind if kind in KINDS else SiteKind.HOSPITAL)
        if row.get("is_active", words.site_status) == "closed":
            raise OutOfUseError(CLOSED, found)
        if found.kind == SiteKind.HOSPITAL:
            if listed == Listed.NO_EMERGENCY or row.get("emergency", yes_or_no) is False:
                raise OutOfUseError(NO_EMERGENCY, found)
            if listed == Listed.SPECIALTY and not self._states_emergency_care(row):
                raise SkipRowError("A specialty hospital, with no emergency department stated")
        return found

    def prepare(self, rows: list[Row]) -> None:
        self._may_list_hospitals = 2 * sum(map(_sounds_medical, rows)) >= len(rows)
        self._listings, self._rows_judged = {}, {row.number: row for row in rows}
        for row in rows:
            try:
                self._listings[row.number] = self._listing(row)
            except (RowError, SkipRowError) as verdict:
                self._listings[row.number] = verdict.with_traceback(None)
        listings = [each for each in self._listings.values() if isinstance(each, Listing)]
        if len(listings) > MAX_ROWS:
            raise too_large(f"{MAX_ROWS:,} sites", "Cut it to a distance from the region.")
        self._names = site_names(listings, self.stored, self.region.center)
        self._in_use = {(name.lower(), listing.kind) for listing, name in self._names.items()}

    def _withdrawal(self, row: Row, verdict: OutOfUseError) -> tuple[Hashable, Values]:
        """Withdraws the stored site, unless another row has it in use: an old pad may share its name."""
        for miles, name in sorted(verdict.listing.stored_matches(self.stored)):
            key = (name.lower(), verdict.listing.kind)
            if miles < MOVE_WORTH_A_WARNING_MI and key not in self._in_use and self.stored[key].is_active:
                self.warn(row, f"{name} will no longer be offered to crews. {verdict}.")
                return key, {"is_active": False}
        raise verdict

    def _levels(self, row: Row, *, warn: bool = True) -> dict[str, int]:
        levels: dict[str, int] = {}
        for column in ("trauma_level", "pediatric_level"):
            try:
                found = row.get(column, trauma_levels) or {}
            except RowError:
                if warn:
                    self.warn(
                        row, f"“{row.cells[column][:80]}” is not a trauma level, so it is left unknown."
                    )
                continue
            levels |= {column: min(found.values())} if found and column == "pediatric_level" else found
        return levels

    def _care(self, row: Row, *, is_new: bool) -> Values:
        """A hospital's trauma levels, and `is_active` false if it is new and may lack emergency care."""
        name, listed, levels = row.cells["name"], self._listed_kind(row), self._levels(row)
        says_adult = re.search(r"(?i)adult", row.cells.get("trauma_level", ""))
        if listed == Listed.CHILDRENS and levels.keys() == {"trauma_level"} and not says_adult:
            self.warn(row, f"{name} is a children's hospital, so its trauma level is taken as pediatric.")
            levels = {"pediatric_level": levels["trauma_level"]}
        if (
            not is_new
            or row.get("emergency", yes_or_no)
            or row.get("is_active", words.site_status) == "active"
        ):
            return {**levels}
        # A trauma level does not settle it: HIFLD gives a long-term hospital that of the one next door.
        sounds_specialized = words.SOUNDS_SPECIALIZED.search(f"{name} {row.cells.get('specialty', '')}")
        if sounds_specialized or (listed == Listed.MILITARY and not levels):
            self.warn(row, f"{name} may have no emergency department, so it is not offered to crews.")
            return {**levels, "is_active": False}
        if not levels and words.LICENSE_ONLY.search(row.cells.get("kind", "")):
            self.warn(
                row, f"the list does not say that {name} has an emergency department. Check that it has."
            )
        return {**levels}

    def _seems_withdrawn(self, row: Row) -> bool:
        """People retire a site with a line through it, or a word beside its name."""
        return bool(
            self.marks.get(row.number) == STRUCK
            or words.SOUNDS_WITHDRAWN.search(row.cells["name"])
            or words.SOUNDS_WITHDRAWN.fullmatch(row.cells.get("notes", "").strip(".!*() "))
        )

    def _text(self, row: Row, column: str) -> str | None:
        text = row.get(column, str)
        if text and len(text) > LONGEST[column]:
            self.warn(row, f"“{row.titles[column]}” is cut to {LONGEST[column]} characters.", is_routine=True)
            return text[: LONGEST[column] - 1].rstrip() + "…"
        return text

    def read(self, row: Row) -> tuple[Hashable, Values]:
        if row.number not in self._listings or self._rows_judged[row.number] is not row:
            self.prepare([row])
        listing = self._listings[row.number]
        if isinstance(listing, OutOfUseError):
            return self._withdrawal(row, listing)
        if not isinstance(listing, Listing):
            raise listing
        name, point = self._names[listing], listing.point
        key = (name.lower(), listing.kind)
        stored, elevation = self.stored.get(key), row.get("elevation_ft", words.feet)
        values: Values = {
            "name": name,
            "kind": listing.kind,
            **point._asdict(),
            "elevation_ft": row.get("elevation_m", partial(words.feet, unit="m"))
            if elevation is None
            else elevation,
            **{column: row.get(column, str) for column in ("county", "phone")},
            **{column: self._text(row, column) for column in LONGEST},
            **{column: row.get(column, yes_or_no) for column in CAPABILITIES},
            "source_date": row.get("source_date", words.source_day),
            # A list's “open” is left out, so that it cannot restore a site that staff withdrew.
            "is_active": {"active": True, "inactive": False}.get(
                row.get("is_active", words.site_status) or ""
            ),
            **(
                self._care(row, is_new=not stored) if listing.kind == SiteKind.HOSPITAL else self._levels(row)
            ),
        }
        if values["is_active"] is None and self._seems_withdrawn(row):
            if not stored:
                values["is_active"] = False
                self.warn(row, f"{name} seems to be out of use, so it is not offered to crews.")
            elif stored.is_active:
                self.warn(row, f"{name} seems to be out of use, and is still offered to crews. Check it.")
        if stored:
            miles = distance_mi(stored.point, point)
            if miles >= MOVE_WORTH_A_WARNING_MI:
                self.warn(row, f"{name} moves {miles:.1f} mi. Check which position is today's.")
            if miles and not values["source"]:
                # The old source and its date no longer vouch for the position.
                values["source"], stored.source_date = self.file_name[:200], None
        elif name.lower() != listing.name.lower():
            self.warn(row, f"another site is named {listing.name}, so this one is {name}.")
        if self._area and not self._area.holds(point) and self.options.get("within_mi") is None:
            far = "outside" if self.region.outline else "from the center of"
            self.warn(row, f"{name} lies far {far} {self.region}.", is_routine=True)
        return key, values

    @cached_property
    def _stored_hospitals(self) -> dict[tuple[int, int], list[Site]]:
        cells = defaultdict(list)
        for site in self.stored.values():
            if site.kind == SiteKind.HOSPITAL:
                cells[_cell(site.point)].append(site)
        return cells

    def finish(self, record: Site, row: Row, values: Values) -> None:
        if record.pk is not None or record.kind != SiteKind.HOSPITAL:
            return
        north, east = _cell(record.point)
        for cell in product((north - 1, north, north + 1), (east - 1, east, east + 1)):
            for other in self._stored_hospitals.get(cell, []):
                if distance_mi(other.point, record.point) < SAME_CAMPUS_MI:
                    self.warn(row, f"{record} is added beside {other}. If they are one, name them alike.")

    def fields_to_save(self, changed: list[str]) -> list[str]:
        return [*changed, "source_date"]
