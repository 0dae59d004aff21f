import json

import pytest

from ems_field.dispatch.zones import import_zones, zone_at
from ems_field.errors import RefusedError
from ems_field.geo.point import Point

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
        (b"<?xml version='1.0'?><kml/>", "KML"),
        (b'{"features": [],\n}', "not JSON: .* line"),
        (b"[]", "not a GeoJSON FeatureCollection"),
        (file_of(feature(), feature(shape="MultiLineString")), "Feature 2: it is not a Polygon"),
        (file_of(feature([[x * 1e5, y * 1e5] for x, y in RING])), "Feature 1: .*WGS 84"),
        (file_of(feature(RING[:-1])), "Feature 1: a ring ends where it starts"),
        (file_of({**feature(), "properties": None}), "Feature 1 needs a “zone”"),
    ],
)
def test_a_bad_zone_file_is_refused_with_its_cause(kern, content, cause):
    with pytest.raises(RefusedError, match=cause):
        import_zones(region=kern.region, geojson=content)
