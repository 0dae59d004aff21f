"""Small made-up OpenStreetMap extracts. A place is in kilometers east and north of an origin in Kern."""

import subprocess
from itertools import count
from math import cos, radians
from xml.etree.ElementTree import Element, ElementTree, SubElement

from ems_field.geo.point import Point
from ems_field.roads.building import build
from ems_field.roads.built import Order
from ems_field.roads.lookup import Roads
from ems_field.roads.network import Network
from tests.support.shared import ROOT

ORIGIN = Point(35.5, -118.5)
KM_PER_DEGREE = 111.195
# An average of 60 km/h, so a minute a kilometer.
MINUTE_A_KM = {"highway": "primary", "maxspeed": "71"}


def at(east, north):
    longitude = ORIGIN.longitude + east / KM_PER_DEGREE / cos(radians(ORIGIN.latitude))
    return Point(round(ORIGIN.latitude + north / KM_PER_DEGREE, 6), round(longitude, 6))


class Sketch:
    def __init__(self, ids=None):
        self.root, self.nodes, self.ids = Element("osm", version="0.6"), {}, ids or count(1)

    def node(self, place, /, **tags):
        if place not in self.nodes:
            latitude, longitude = map(str, at(*place))
            self.nodes[place] = Element("node", id=str(next(self.ids)), lat=latitude, lon=longitude)
            self.root.insert(len(self.nodes) - 1, self.nodes[place])
        self.nodes[place].extend([Element("tag", k=key, v=value) for key, value in tags.items()])
        return self

    def road(self, *places, **tags):
        way = SubElement(self.root, "way", id=str(next(self.ids)))
        for place in places:
            SubElement(way, "nd", ref=self.node(place).nodes[place].get("id"))
        way.extend([Element("tag", k=key, v=value) for key, value in (MINUTE_A_KM | tags).items() if value])
        return self

    def bounded(self, south_west, north_east):
        edges = map(str, [*at(*south_west), *at(*north_east)])
        self.root.insert(
            0, Element("bounds", dict(zip(["minlat", "minlon", "maxlat", "maxlon"], edges, strict=True)))
        )
        return self

    def written(self, folder):
        path = folder / "sketch.osm"
        ElementTree(self.root).write(path, encoding="utf-8")
        return path


def bay():
    """A highway round a bay 4 km wide and 30 km long, an island, and a town."""
    return (
        Sketch()
        .road((0, 0), (0, 10), (0, 20), (0, 30), (4, 30), (4, 0), ref="CA 155")
        .road((0, 0), (0, -20), name="Shore Road")
        .road((12, 0), (14, 0), name="Island Road")
        .node((0, 7), place="village", name="Kernville")
    )


BAY_HOSPITALS = {
    "Across the bay": at(4, 0),
    "Down the shore": at(0, -20),
    "Island": at(14, 0),
    "Far": at(90, 90),
}


def add_bay_hospitals(cast):
    cast.hospital.delete()
    for name, point in BAY_HOSPITALS.items():
        cast.region.sites.create(name=name, kind="hospital", trauma_level=2, helipad=True, **point._asdict())


def built_roads(path, hospitals):
    """With the file that a tablet gets."""
    content = build(Order(path, {str(point): point for point in hospitals})).content
    return Roads(Network.unpacked(content)), content


def browser_code():
    """The tablet's own code, as the global `roads`."""
    source = 'export * from "./static/roads/lookup.js"; export * from "./static/travel/times.js";'
    command = [ROOT / "node_modules/.bin/esbuild", "--bundle", "--global-name=roads"]
    return subprocess.check_output(command, input=source, cwd=ROOT, text=True)
