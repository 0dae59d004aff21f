import gzip
import zipfile

import pytest

from ems_field.errors import RefusedError
from ems_field.tabular.maps.reading import read_map
from ems_field.tabular.reading import read_table
from tests.support.map_files import kml, office_file, shapefile_parts, zipped
from tests.tabular.test_tables import LAYOUT, workbook

PARTS = shapefile_parts({"A": (-118.5, 35.5)})


def without(ending):
    return zipped({name: part for name, part in PARTS.items() if not name.endswith(ending)})


@pytest.mark.parametrize("read", [read_table, read_map])
@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"%PDF-1.7\n\0", "a PDF"),
        (b"<!DOCTYPE html><html><table>", "a web page"),
        (b'<?xml version="1.0"?><Workbook>', "Excel 2003 XML"),
        (gzip.compress(b"name,size"), "a compressed archive"),
        (zipped({"list.csv": "name,size"}), "unpacked first"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "a Word document"),
        (zipped({"META-INF/manifest.xml": ""}), "OpenDocument"),
        (office_file("sites-lz.kmz")[:-30], "incomplete zip"),
        (PARTS["gis/layer.shp"], "one part of a shapefile"),
    ],
    ids=range(9),
)
def test_a_refusal_names_the_true_format(read, content, name):
    with pytest.raises(RefusedError, match=f"This is .*{name}"):
        read(content, LAYOUT)


def test_a_map_is_no_table_and_a_table_is_no_map():
    with pytest.raises(RefusedError, match="This is a KMZ file"):
        read_table(office_file("sites-lz.kmz"), LAYOUT)
    with pytest.raises(RefusedError, match="This is an Excel workbook"):
        read_map(workbook([]), LAYOUT)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (without(".prj"), "not in degrees and has no layer.prj"),
        (without(".dbf"), "has no layer.dbf"),
        (zipped(PARTS | {"gis/layer.prj": "LOCAL"}), "coordinate system is not known"),
        (zipped(PARTS | {"gis/layer.shp": PARTS["gis/layer.shp"][:110]}), "damaged"),
        (zipped({"doc.kml": kml("")}, zipfile.ZIP_BZIP2), "unusual compression"),
        (kml("\n<Placemark>"), "KML file is damaged: .*line 2"),
        (b'<!DOCTYPE kml [<!ENTITY a "a">]><kml>&a;</kml>', "declares a document type"),
        (b'{"type": "Topology"}', "TopoJSON"),
        (b'{"features": [{"attributes": {}}]}', "Esri JSON"),
        (b'{"features": [{"geometry": 7}]}', "Feature 1: its geometry"),
        (b"[" * 100_000, "nested too deeply"),
    ],
    ids=range(11),
)
def test_a_broken_map_is_refused_with_its_cause(content, cause):
    with pytest.raises(RefusedError, match=cause):
        read_map(content, LAYOUT)
