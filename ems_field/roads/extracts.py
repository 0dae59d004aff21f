"""Reads the roads and towns out of an OpenStreetMap extract."""

from array import array
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import osmium
from osmium.osm import Location, Node, Way

from ems_field.roads import limits
from ems_field.roads.limits import UnusableExtractError
from ems_field.roads.network import Town
from ems_field.roads.tags import HIGHWAYS, LONGEST_NAME, TOWN_RANKS, Road, is_obstacle, is_shut_gate, road_of

COMPRESSED = {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2"}


@dataclass
class Extract:
    """The points of every road, one road after another. `x` and `y` are in ten-millionths of a degree."""

    roads: list[Road] = field(default_factory=list)
    sizes: "array[int]" = field(default_factory=lambda: array("q"))
    nodes: "array[int]" = field(default_factory=lambda: array("q"))
    x: "array[int]" = field(default_factory=lambda: array("q"))
    y: "array[int]" = field(default_factory=lambda: array("q"))
    obstacles: list[int] = field(default_factory=list)
    shut_gates: list[int] = field(default_factory=list)
    towns: list[Town] = field(default_factory=list)
    bounds: tuple[float, float, float, float] | None = None

    def add_road(self, road: Road, points: list[tuple[int, int, int]]) -> None:
        """Each point is its node's id, x and y."""
        if len(points) > 1:
            self.roads.append(road)
            self.sizes.append(len(points))
            for column, values in zip((self.nodes, self.x, self.y), zip(*points, strict=True), strict=True):
                column.extend(values)
        if len(self.nodes) > limits.MOST_ROAD_POINTS:
            raise UnusableExtractError(
                f"The roads have over {limits.MOST_ROAD_POINTS:,} points. {limits.CUT_IT_DOWN}"
            )


def _format_of(path: Path) -> str:
    """By its content, since a download is often renamed."""
    with path.open("rb") as file:
        opening = file.read(2000)
    if b"OSMHeader" in opening[:20]:
        return "pbf"
    if b"<osm" in opening or b"<\0o\0s\0m" in opening:
        return "osm"
    if opening[:2] in COMPRESSED:
        return COMPRESSED[opening[:2]]
    raise UnusableExtractError("This is not an OpenStreetMap extract. Give an .osm.pbf or .osm file.")


def _add_node(extract: Extract, node: Node) -> None:
    tags = dict(node.tags)
    if "barrier" in tags and is_obstacle(tags):
        extract.obstacles.append(node.id)
    elif "barrier" in tags and is_shut_gate(tags):
        extract.shut_gates.append(node.id)
    if tags.get("place") in TOWN_RANKS and tags.get("name") and node.location.valid():
        name, rank = tags["name"][:LONGEST_NAME], TOWN_RANKS[tags["place"]]
        extract.towns.append(Town(name=name, latitude=node.lat, longitude=node.lon, rank=rank))


def _drawn_places(file: osmium.io.File) -> dict[int, Location]:
    """The locations of nodes drawn in an editor, whose negative ids osmium's own index leaves out."""
    nodes = osmium.FileProcessor(file, osmium.osm.NODE)
    return {node.id: node.location for node in nodes if isinstance(node, Node) and node.id < 0}


def _add_way(extract: Extract, way: Way, drawn: Callable[[], dict[int, Location]]) -> None:
    if road := road_of(dict(way.tags)):
        points: list[tuple[int, int, int]] = []
        for node in way.nodes:
            place = node.location if node.ref >= 0 else drawn().get(node.ref, Location())
            if place.valid():
                points.append((node.ref, place.x, place.y))
            else:  # The road leaves the extract here, and may come back.
                extract.add_road(road, points)
                points = []
        extract.add_road(road, points)


def read_extract(path: Path) -> Extract:
    if not path.is_file():
        raise UnusableExtractError("There is no such file.")
    limits.check_size(path.stat().st_size, limits.LARGEST_FILE)
    extract = Extract()
    drivable = osmium.filter.TagFilter(*(("highway", kind) for kind in HIGHWAYS))
    notable = osmium.filter.KeyFilter("barrier", "place")
    file = osmium.io.File(str(path.resolve()), _format_of(path))
    drawn = cache(lambda: _drawn_places(file))
    try:
        # The places of all nodes first, because some services write a file's ways before its nodes.
        places = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        places.ignore_errors()
        nodes = osmium.FileProcessor(file, osmium.osm.NODE).with_filter(places).with_filter(notable)
        if (box := nodes.header.box()).valid():
            extract.bounds = (box.bottom_left.lat, box.bottom_left.lon, box.top_right.lat, box.top_right.lon)
        for node in nodes:
            assert isinstance(node, Node)
            _add_node(extract, node)
        for way in osmium.FileProcessor(file, osmium.osm.WAY).with_filter(drivable).with_filter(places):
            assert isinstance(way, Way)
            _add_way(extract, way, drawn)
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise UnusableExtractError(f"The extract is damaged or cut short: {error}") from error
    if not extract.roads:
        raise UnusableExtractError(
            "The extract holds no roads that a vehicle can drive, or lacks their nodes."
        )
    return extract
