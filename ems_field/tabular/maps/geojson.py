import json
import re
from collections.abc import Iterator
from typing import Any

from ems_field.tabular.grids import decode, unreadable
from ems_field.tabular.maps.feature import Allowance, Feature
from ems_field.tabular.maps.projections import to_degrees

IN_DEGREES = re.compile(r"(?i)(CRS:?8[34]|\b4326|\b4269|\b4979)$")


def _document(content: bytes) -> object:
    text = decode(content, unit="Line")
    Allowance().spend(elements=text.count("[") + text.count("{"))
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise unreadable(f"The file is not JSON: {error}.") from error
    except (ValueError, RecursionError) as error:
        raise unreadable(
            "The file's JSON is nested too deeply, or holds a number that is too long."
        ) from error


def _members(document: object) -> list[object]:
    match document:
        case {"type": "Topology"}:
            raise unreadable("This is TopoJSON. Export it as GeoJSON.")
        case {"geometryType": _} | {"features": [{"attributes": _}, *_]}:
            raise unreadable("This is Esri JSON. Export it as GeoJSON.")
        case {"features": [*members]}:
            return members
        case [{"geometry": _} as first, *others]:
            return [first, *others]
        case {"geometry": _}:
            return [document]
        case {"type": _, "coordinates": _}:
            return [{"geometry": document}]
    raise unreadable("The file is JSON, but not a GeoJSON FeatureCollection.")


def _declared_system(document: object) -> int | None:
    """GeoJSON is now always in degrees, but QGIS and ArcGIS still write the older `crs` member."""
    match document:
        case {"crs": {"properties": {"name": str(name)}}} if not IN_DEGREES.search(name.strip()):
            if code := re.search(r"(?i)EPSG\W.*?\b(\d{4,6})$", name.strip()[:200]):
                return int(code[1])
            raise unreadable(f"The coordinate system “{name[:80]}” is not known. Export it as WGS 84.")
    return None


def _feature(member: Any) -> Feature:
    match member:
        case {"properties": dict(given)}:
            pass
        case {"geometry": _}:
            given = {}
        case _:
            raise ValueError("it is not a GeoJSON feature")
    feature = Feature(
        {name: str(value) for name, value in given.items() if isinstance(value, str | int | float)}
    )
    feature.add(member.get("geometry"))
    return feature


def geojson_features(content: bytes) -> Iterator[Feature]:
    document = _document(content)
    members, system = _members(document), _declared_system(document)
    convert = to_degrees(system) if system else None
    for number, member in enumerate(members, 1):
        try:
            feature = _feature(member)
            if convert:
                convert(feature)
        except ValueError as error:
            raise unreadable(f"Feature {number}: {error}.") from error
        except (RecursionError, OverflowError) as error:
            raise unreadable(f"Feature {number}: its geometry is not GeoJSON.") from error
        yield feature
