import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from ems_field.dispatch.zones import import_zones, zone_at
from ems_field.errors import RefusedError
from ems_field.geo.point import Point
from tests.support.map_files import kml, office_file, shapefile_parts, zipped

RING = [[-119, 35], [-118, 35], [-118, 36], [-119, 36], [-119, 35]]


def feature(ring=RING, shape="Polygon", **properties):
    properties = properties or {"zone": "Stand-by zone", "note": "Peña"}
    return {"type": "Feature", "properties": properties, "geometry": {"type": shape, "coordinates": [ring]}}


def file_of(*features, encoding="utf-8"):
    return json.dumps({"features": features}, ensure_ascii=False).encode(encoding)


@pytest.mark.parametrize(
    "content",
    [
        *(file_of(feature(), encoding=encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252")),
        file_of(feature(ZONE=" STANDBY ZONE")),
        file_of(feature([[*position, float("nan")] for position in RING])),
        json.dumps(feature()).encode(),
    ],
)
def test_a_zone_file_is_read_as_mapping_programs_save_it(kern, content):
    import_zones(region=kern.region, geojson=content)
    assert zone_at(kern.region, Point(35.5, -118.5)) == "Stand-by zone"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"<?xml version='1.0'?><kml/>", "no marker and no area"),
        (office_file("zones-lost-minus.geojson"), "Feature 1 does not touch .* minus sign"),
        (file_of(feature(), feature([[-x, y] for x, y in RING])), "Feature 2 does not touch"),
        (file_of(feature([[x + 30, y] for x, y in RING])), "No area touches .*\n1 skipped. Outside"),
        (b'{"features": [],\n}', "not JSON: .* line"),
        (b"[]", "not a GeoJSON FeatureCollection"),
        (file_of(feature(shape="MultiLineString")), "1 skipped. It is a line"),
        (file_of(feature([[x * 1e5, y * 1e5] for x, y in RING])), "Feature 1: .*WGS 84"),
        (file_of(feature(RING[:-1])), "Feature 1: a ring ends where it starts"),
        (file_of({**feature(), "properties": None}), "Feature 1 needs a “zone”"),
    ],
)
def test_a_bad_zone_file_is_refused_with_its_cause(kern, content, cause):
    import_zones(region=kern.region, geojson=file_of(feature()))
    with pytest.raises(RefusedError, match=cause):
        import_zones(region=kern.region, geojson=content)
    assert zone_at(kern.region, Point(35.5, -118.5)) == "Stand-by zone"


def kml_ring(ring):
    return f"<LinearRing><coordinates>{' '.join(f'{x},{y},0' for x, y in ring)}</coordinates></LinearRing>"


HOLE = [[-118.6, 35.4], [-118.4, 35.4], [-118.4, 35.6], [-118.6, 35.6], [-118.6, 35.4]]
IN_A_FOLDER = kml(
    "<Folder><name>Standby zones</name><Placemark><name>East</name><Polygon>"
    f"<outerBoundaryIs>{kml_ring(RING)}</outerBoundaryIs><innerBoundaryIs>{kml_ring(HOLE)}</innerBoundaryIs>"
    "</Polygon></Placemark></Folder>"
)


@pytest.mark.parametrize(
    "content",
    [
        IN_A_FOLDER,
        zipped({"doc.kml": IN_A_FOLDER}),
        zipped(shapefile_parts({"STANDBY": [RING[::-1], HOLE]}, field="ZONE")),
    ],
    ids=["KML", "KMZ", "shapefile"],
)
def test_an_export_keeps_its_holes(kern, content):
    import_zones(region=kern.region, geojson=content)
    assert [zone_at(kern.region, Point(north, -118.5)) for north in (35.2, 35.5)] == ["Stand-by zone", None]


def test_a_zone_that_surrounds_the_region_touches_it_and_a_neighbours_does_not(kern):
    kern.region.outline = {"type": "MultiPolygon", "coordinates": [[HOLE]]}
    neighbour = feature([[x + 0.3, y] for x, y in HOLE], zone="Response zone")
    import_zones(region=kern.region, geojson=file_of(neighbour, feature()))
    assert [zone.name for zone in kern.region.dispatch_zones.all()] == ["Stand-by zone"]


def test_the_page_previews_before_it_replaces(client, kern):
    import_zones(region=kern.region, geojson=file_of(feature()))
    client.force_login(kern.staff)
    file = SimpleUploadedFile("caltopo.json", office_file("zones-caltopo.geojson"))
    page = client.post("/dispatch/zones/", {"region": kern.region.pk, "file": file})
    for said in (
        "1 added, 1 removed, 1 skipped.",
        "Air zones (feature 1)",
        "no Stand-by zone, so the stored",
    ):
        assert said in page.text
    assert kern.region.dispatch_zones.get().name == "Stand-by zone"
    client.post("/dispatch/zones/", {"held": page.context["held"]})
    assert kern.region.dispatch_zones.get().name == "Response zone"
