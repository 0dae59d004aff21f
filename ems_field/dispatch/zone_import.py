"""Replaces a region's map zones with those in a mapping tool's export."""

from collections import Counter
from collections.abc import Callable, Hashable
from functools import cached_property

from django import forms
from django.db import transaction
from pydantic import ValidationError

from ems_field.agencies.imports.importer import Change, Importer, SkipRowError, Values
from ems_field.agencies.imports.territory import Territory
from ems_field.agencies.models import Region
from ems_field.dispatch.models import Zone
from ems_field.dispatch.zone_drawing import zone_drawing
from ems_field.geo.point import Outline, rings
from ems_field.geo.shapes import MultiPolygon, Polygon
from ems_field.tabular.grids import too_large, unreadable
from ems_field.tabular.maps.reading import MapRow, read_map
from ems_field.tabular.reading import Layout, Row, RowError, Table, name_key

# Every request that dispatch starts is tested against each corner.
MOST_CORNERS = 200_000
SLIPS: dict[str, Callable[[float, float], list[float]]] = {
    "A minus sign seems to be missing from its longitudes.": lambda x, y: [-x, y],
    "Its latitudes and longitudes seem to be swapped.": lambda x, y: [y, x],
}


def zone_names(region: Region) -> list[str]:
    triage = region.policy.dispatch.triage
    return list(dict.fromkeys(cell.zone for cell in triage.matrix)) if triage else []


def _zone_key(text: str) -> str:
    return name_key(text).removesuffix("s").removesuffix("zone")


def _geometry(row: MapRow) -> Outline:
    polygons = row.feature.polygons
    try:
        if len(polygons) == 1:
            return {
                "type": "Polygon",
                "coordinates": Polygon(type="Polygon", coordinates=polygons[0]).coordinates,
            }
        checked = MultiPolygon(type="MultiPolygon", coordinates=polygons)
        return {"type": "MultiPolygon", "coordinates": checked.coordinates}
    except ValidationError as error:
        fault = error.errors()[0]
        cause = fault["msg"].removeprefix("Value error, ")
        if fault["type"] != "value_error":
            cause = "each of its rings must be four or more pairs of numbers"
        raise RowError(f"{row.place}: {cause}.") from error


class ZoneImporter(Importer[Zone]):
    layout = Layout({"zone": "zone_name zone_type", "name": "title label", "folder": "layer"}, required=[])
    formats = "GeoJSON, KML, KMZ or a zipped shapefile"
    guidance = (
        "Each area's zone, name or folder must be one of the policy's zones, or you can pick its zone in the "
        "preview. The file replaces every zone of the region."
    )
    # No way to skip a faulty area: the zones left would look whole.
    options_form = forms.Form

    def table(self, content: bytes, layout: Layout) -> Table:
        if not self._names:
            raise unreadable(
                f"{self.region} has no zones to import, as its policy has no call-triage matrix."
            )
        return read_map(content, layout)

    def stored_records(self) -> dict[Hashable, Zone]:
        return {zone.pk: zone for zone in self.region.dispatch_zones.defer("geometry")}

    def new_record(self) -> Zone:
        return Zone(region=self.region)

    def name_of(self, row: Row) -> str:
        return row.cells.get("name") or row.cells.get("zone", "")

    @cached_property
    def _names(self) -> dict[str, str]:
        return {name: name for name in zone_names(self.region)}

    @cached_property
    def _territory(self) -> Territory:
        return Territory(self.region)

    def _named(self, text: str) -> str:
        for key in (name_key, _zone_key):
            if len(found := [name for name in self._names if key(name) == key(text)]) == 1:
                return found[0]
        raise ValueError(f"is not one of: {', '.join(self._names)}")

    def _zone(self, row: Row) -> str:
        given = [column for column in self.layout.columns if row.get(column, str)]
        if not given:
            choices = ", ".join(self._names)
            raise RowError(f"{row.place} needs a “zone” property. This region's zones: {choices}.")

        def is_known(column: str) -> bool:
            text = row.cells[column]
            return bool(self.choices.meaning(column, text)) or _zone_key(text) in map(_zone_key, self._names)

        column = "zone" if "zone" in given else next(filter(is_known, given), given[0])
        return self.meaning(row, column, self._named, self._names) or ""

    def _check_place(self, row: Row, geometry: Outline) -> None:
        if self._territory.touches(geometry):
            return
        for slip, mended in SLIPS.items():
            outlines = [[[mended(*corner) for corner in ring]] for ring in rings(geometry)]
            if self._territory.touches({"type": "MultiPolygon", "coordinates": outlines}):
                raise RowError(f"{row.place} does not touch {self.region}. {slip}")
        raise SkipRowError(f"Outside {self.region}")

    def read(self, row: Row) -> tuple[Hashable, Values]:
        assert isinstance(row, MapRow)
        if not row.feature.polygons:
            raise SkipRowError(f"It is {row.feature.shape}")
        geometry = _geometry(row)
        self._corners += sum(map(len, rings(geometry)))
        if self._corners > MOST_CORNERS:
            raise too_large(f"{MOST_CORNERS:,} corners", "Simplify its areas.")
        self._check_place(row, geometry)
        return row.number, {"name": self._zone(row), "geometry": geometry}

    def changed_records(self, rows: list[Row]) -> list[Zone]:
        self._corners = 0
        self._zones: list[Zone] = []
        for row in rows:
            with self.judging(row):
                self._zones.append(zone := Zone(region=self.region, **self.read(row)[1]))
                own_name = self.name_of(row)[:160]
                name = (
                    zone.name
                    if name_key(own_name) in ("", name_key(zone.name))
                    else f"{zone.name}: {own_name}"
                )
                self.outcome.changes.append(Change(row.number, name, True, []))
        self.settle_faults()
        if not self._zones:
            reasons = Counter(each.reason for each in self.outcome.skipped)
            lines = [f"{count} skipped. {reason}." for reason, count in reasons.items()]
            raise unreadable("\n".join([f"No area touches {self.region}, so the stored zones stay.", *lines]))
        self.outcome.replaced = len(self.stored)
        for name in self._names:
            if all(zone.name != name for zone in self._zones):
                loss = ", so the stored one goes" if name in map(str, self.stored.values()) else ""
                self.outcome.warnings.append(f"The file has no {name}{loss}.")
        return self._zones

    def drawing(self) -> str:
        return zone_drawing(self.region, self._zones, list(self._names))

    @transaction.atomic
    def save(self, records: list[Zone]) -> None:
        self.region.dispatch_zones.all().delete()
        Zone.objects.bulk_create(records)
