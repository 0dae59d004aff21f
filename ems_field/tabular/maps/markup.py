"""KML and GPX. Both go through one parser that expands no entity, follows no link and counts as it reads."""

import html
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException  # type: ignore[import-untyped]
from defusedxml.ElementTree import DefusedXMLParser  # type: ignore[import-untyped]

from ems_field.tabular.grids import decode, too_large, unreadable
from ems_field.tabular.maps.feature import DEEPEST, Allowance, Coordinates, Feature

DECLARATION = re.compile(r"\s*<\?xml[^>]*>")
CODE_PAGE = re.compile(rb"(?i)\s*<\?xml[^>]*encoding=.(iso-8859-(?:[2-9]|1[03-6])|windows-125[013-8])\b")
# Google Earth writes this attribute without declaring its prefix.
SCHEMA_LOCATION = re.compile(r'\sxsi:schemaLocation="[^"<]*"')
LONGEST_DESCRIPTION = 5000
GPX_PROPERTIES = {
    "name": "name",
    "ele": "elevation_m",
    "desc": "description",
    "cmt": "comments",
    "sym": "symbol",
}


class _CountingBuilder(TreeBuilder):
    """Drops namespaces too, since each version of KML and GPX has its own and some files have none."""

    def __init__(self, allowance: Allowance) -> None:
        super().__init__()
        self.allowance, self.depth = allowance, 0

    def start(self, tag: str, attrs: dict[str, str], /) -> Element:
        self.allowance.spend(elements=1)
        self.depth += 1
        if self.depth > DEEPEST:
            raise too_large(f"{DEEPEST} levels of nesting")
        return super().start(tag.rpartition("}")[2], attrs)

    def end(self, tag: str, /) -> Element:
        self.depth -= 1
        return super().end(tag.rpartition("}")[2])


def _tree(content: bytes, allowance: Allowance, format_name: str) -> Element:
    declared = CODE_PAGE.match(content)
    text = content.decode(declared[1].decode(), "replace") if declared else decode(content, unit="Line")
    if declaration := DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    # Attributes are counted beforehand: the parser holds all of an element's before it reports any.
    Allowance().spend(elements=text.count("="))
    parser = DefusedXMLParser(target=_CountingBuilder(allowance), forbid_dtd=True)
    try:
        parser.feed(SCHEMA_LOCATION.sub("", text))
        root: Element = parser.close()
    except DefusedXmlException as error:
        raise unreadable(
            f"The {format_name} file declares a document type. Export it again without one."
        ) from error
    except ParseError as error:
        raise unreadable(f"The {format_name} file is damaged: {error}.") from error
    return root


def _number(text: str) -> float | str:
    """What is not a number is passed on, so that the fault can quote it."""
    try:
        return float(text)
    except ValueError:
        return text


def _without_markup(text: str) -> str:
    return html.unescape(re.sub(r"</?[A-Za-z][^<>]*>", " ", text[:LONGEST_DESCRIPTION]))


def gpx_features(content: bytes) -> Iterator[Feature]:
    for element in _tree(content, Allowance(), "GPX"):
        if element.tag in ("trk", "rte"):
            yield Feature({"name": element.findtext("name", "")}, other="a track or route")
        elif element.tag == "wpt":
            given = {name: text for tag, name in GPX_PROPERTIES.items() if (text := element.findtext(tag))}
            if _number(given.get("elevation_m", "")) == 0:  # What planning tools write for no elevation.
                del given["elevation_m"]
            # A hazard may be written in either, and a site has one note.
            if "description" in given and (comment := given.pop("comments", "")) not in given["description"]:
                given["description"] += f"; {comment}"
            if kind := element.findtext("type"):
                given["symbol"] = f"{given.get('symbol', '')} {kind}"
            yield Feature(given, points=[[_number(element.get(axis, "")) for axis in ("lon", "lat")]])


def _positions(element: Element, allowance: Allowance) -> list[Coordinates]:
    text = element.findtext(".//coordinates", "")
    allowance.spend(elements=text.count(",") // 2)
    tuples = ",".join(part.strip() for part in text.split(",")).split(maxsplit=text.count(","))
    # A longer tuple is two positions run together, or decimal commas: it is passed on whole, as a fault.
    return [[*map(_number, each.split(","))] if each.count(",") < 3 else [each[:80]] for each in tuples]


def _placemark(element: Element, folder: str, allowance: Allowance) -> Feature:
    given = {"name": element.findtext("name", ""), "folder": folder}
    given["description"] = _without_markup(element.findtext("description", ""))
    for data in (*element.iter("Data"), *element.iter("SimpleData")):
        given[data.get("name", "")] = data.findtext("value") or data.text or ""
    feature = Feature({name: text for name, text in given.items() if text.strip()})
    for point in element.iter("Point"):
        feature.points += _positions(point, allowance)
    for polygon in element.iter("Polygon"):
        rings = [
            *polygon.findall("outerBoundaryIs/LinearRing"),
            *polygon.findall("innerBoundaryIs/LinearRing"),
        ]
        feature.polygons.append([_positions(ring, allowance) for ring in rings])
    if any(each.tag in ("LineString", "LinearRing", "Track") for each in element.iter()):
        feature.other = "a line"
    return feature


def _kml_members(element: Element, folder: str, allowance: Allowance) -> Iterator[Feature]:
    if element.tag == "Placemark":
        yield _placemark(element, folder, allowance)
    elif element.tag in ("NetworkLink", "GroundOverlay"):
        what = "a link to another map" if element.tag == "NetworkLink" else "a picture"
        yield Feature({"name": element.findtext("name", "")}, other=what)
    else:
        name = element.findtext("name", folder)[:200] if element.tag == "Folder" else folder
        for child in element:
            yield from _kml_members(child, name, allowance)


def kml_features(content: bytes, allowance: Allowance) -> Iterator[Feature]:
    return _kml_members(_tree(content, allowance, "KML"), "", allowance)
