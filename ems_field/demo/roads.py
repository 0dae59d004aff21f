"""Gives the demo's Kern a schematic of its highways, through the same import as a real extract."""

import tempfile
import tomllib
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

from ems_field.agencies.models import Region
from ems_field.roads.selectors import stored_digest
from ems_field.roads.services import import_roads

SKETCH = Path(__file__).parent / "data/kern_roads.toml"


def _tag(element: Element, **tags: str) -> None:
    for key, value in tags.items():
        SubElement(element, "tag", k=key, v=value)


def _as_extract() -> ElementTree:
    sketch = tomllib.loads(SKETCH.read_text(encoding="utf-8"))
    named = sketch["towns"] | sketch["junctions"]
    extract = Element("osm", version="0.6")
    nodes: dict[tuple[float, float], Element] = {}

    def node(latitude: float, longitude: float, *_: str) -> Element:
        if (latitude, longitude) not in nodes:
            place = {"id": str(len(nodes) + 1), "lat": str(latitude), "lon": str(longitude)}
            nodes[latitude, longitude] = SubElement(extract, "node", place)
        return nodes[latitude, longitude]

    for name, (latitude, longitude, kind) in sketch["towns"].items():
        _tag(node(latitude, longitude), name=name, place=kind)
    for number, highway in enumerate(sketch["highways"], start=1):
        way = SubElement(extract, "way", id=str(number))
        for stop in highway.pop("through"):
            SubElement(way, "nd", ref=node(*(named[stop] if isinstance(stop, str) else stop)).attrib["id"])
        _tag(way, oneway="no", **highway)
    return ElementTree(extract)


def add_schematic_roads() -> None:
    """Roads that a visitor has uploaded stay."""
    region = Region.objects.get(slug="kern")
    if not stored_digest(region):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "kern.osm")
            _as_extract().write(path, encoding="utf-8")
            import_roads(region=region, path=path, name="The demo's schematic highways", is_schematic=True)
