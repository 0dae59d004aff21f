"""Reads a mapping tool's export as a table: a row for each feature, and a column for each property."""

from collections.abc import Iterator
from dataclasses import dataclass

from ems_field.tabular.formats import Format, format_of
from ems_field.tabular.grids import check_size, decode, too_large, unreadable
from ems_field.tabular.maps.archives import kmz_features, shapefile_features
from ems_field.tabular.maps.feature import Allowance, Feature, at_most_max_rows
from ems_field.tabular.maps.geojson import geojson_features
from ems_field.tabular.maps.markup import gpx_features, kml_features
from ems_field.tabular.reading import Header, Layout, Row, Table, name_key
from ems_field.tabular.workbook_limits import MAX_COLUMNS


@dataclass(frozen=True, kw_only=True)
class MapRow(Row):
    feature: Feature

    @property
    def place(self) -> str:
        return f"Feature {self.number}"


def _features(content: bytes) -> Iterator[Feature]:
    match found := format_of(content):
        case Format.GEOJSON:
            return geojson_features(content)
        case Format.GPX:
            return gpx_features(content)
        case Format.KML:
            return kml_features(content, Allowance())
        case Format.KMZ:
            return kmz_features(content)
        case Format.SHAPEFILE:
            return shapefile_features(content)
        case Format.TEXT:
            decode(content, unit="Line")  # An empty or binary file is refused as that.
    raise unreadable(f"This is {found.value}. Choose GeoJSON, KML, KMZ or a zipped shapefile.")


def read_map(content: bytes, layout: Layout) -> Table:
    """Features need not share their properties, so each is matched to the layout by itself."""
    check_size(content)
    rows: list[Row] = []
    examples: dict[str, str] = {}
    located: dict[tuple[str, ...], dict[str, str]] = {}
    for number, feature in enumerate(at_most_max_rows(_features(content)), 1):
        given = {title: text for title, text in feature.properties.items() if text and name_key(title)}
        if (names := tuple(given)) not in located:
            located[names] = {column: names[place] for column, place in layout.locate(list(names)).items()}
            examples |= {title: text for title, text in given.items() if title not in examples}
            if len(examples) > MAX_COLUMNS:
                raise too_large(f"{MAX_COLUMNS} columns")
        titles = located[names]
        rows.append(
            MapRow(
                number, {column: given[title] for column, title in titles.items()}, titles, feature=feature
            )
        )
    used = {title for titles in located.values() for title in titles.values()}
    header = Header(
        examples, {column: title for titles in located.values() for column, title in titles.items()}
    )
    return Table(rows, [title for title in examples if title not in used], header)
