"""Files as mapping tools export them."""

import io
import zipfile
from pathlib import Path

import shapefile
from pyproj import CRS, Transformer

OFFICE_FILES = Path(__file__).parents[1] / "cases" / "files"
STATE_PLANE_FEET = 2229  # California zone 5, which Kern County uses.


def office_file(name):
    return (OFFICE_FILES / name).read_bytes()


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def kml(body):
    return f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2">{body}</kml>'.encode()


def shapefile_parts(shapes, field="NAME", epsg=STATE_PLANE_FEET, encoding="utf-8"):
    """`shapes` gives each name a position, or a list of rings, in degrees."""
    project = Transformer.from_crs(4326, epsg, always_xy=True).transform
    files = {ending: io.BytesIO() for ending in ("shp", "shx", "dbf")}
    with shapefile.Writer(**files, encoding=encoding) as writer:
        writer.field(field, "C")
        for name, shape in shapes.items():
            if isinstance(shape[0], list):
                writer.poly([[project(*corner) for corner in ring] for ring in shape])
            else:
                writer.point(*project(*shape))
            writer.record(name)
    parts = {f"gis/layer.{ending}": file.getvalue() for ending, file in files.items()}
    return parts | {"gis/layer.prj": CRS.from_epsg(epsg).to_wkt("WKT1_ESRI")}
