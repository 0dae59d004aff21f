"""Public lists and mapping tools' exports of sites. The rows are made up, under the real headers."""

import json
from datetime import date

import pytest
from django.core.management import CommandError

from ems_field.agencies.imports import sites as site_import
from ems_field.tabular import reading
from tests.support.map_files import kml, office_file, shapefile_parts, zipped

HIFLD = (
    "X,Y,OBJECTID,ID,NAME,ADDRESS,CITY,STATE,ZIP,ZIP4,TELEPHONE,TYPE,STATUS,POPULATION,COUNTY,"
    "COUNTYFIPS,COUNTRY,LATITUDE,LONGITUDE,NAICS_CODE,NAICS_DESC,SOURCE,SOURCEDATE,"
    "VAL_METHOD,VAL_DATE,WEBSITE,STATE_ID,ALT_NAME,ST_FIPS,OWNER,TTL_STAFF,BEDS,TRAUMA,HELIPAD\n"
)
PADS = "type,name,latitude_deg,longitude_deg,municipality\n"
RIDGE = (35.61234, -118.48765)


def hifld(name, kind="GENERAL ACUTE CARE", status="OPEN", trauma="NOT AVAILABLE"):
    return (
        f"-13243900.1,4215800.2,1,0001,{name},1 MAIN ST,BAKERSFIELD,CA,93301,NOT AVAILABLE,NOT AVAILABLE,"
        f"{kind},{status},-999,KERN,06029,USA,35.381,-118.972,622110,HOSPITALS,https://a.example/{'x' * 250},"
        f"2018/08/08 00:00:00+00,IMAGERY,2014/02/10 00:00:00,NOT AVAILABLE,1,NOT AVAILABLE,6,NON-PROFIT,-999,"
        f'-999,"{trauma}",NOT AVAILABLE\n'
    )


@pytest.fixture
def imported(kern, run_import):
    """Imports a file, and gives every site imported so far. `imported.said` is the last summary."""
    before = list(kern.region.sites.values_list("pk", flat=True))

    def run(content, *options):
        run.said = run_import("sites", "kern", content, *options)
        return {site.name: site for site in kern.region.sites.exclude(pk__in=before)}

    return run


def position(site):
    return pytest.approx((site.latitude, site.longitude), abs=1e-6)


def test_hifld_gives_only_hospitals_with_an_emergency_department(imported):
    imported(office_file("sites-hifld.csv"), "--preview")
    for said in (
        "2 skipped. No emergency department",
        "SAMPLE REHAB HOSPITAL (row 4)",
        "“TRH” is not a trauma",
    ):
        assert said in imported.said
    sites = imported(office_file("sites-hifld.csv"))
    assert imported.said == "3 added, 0 updated, 0 unchanged, 2 skipped."
    assert {name: (site.trauma_level, site.pediatric_level) for name, site in sites.items()} == {
        "SAMPLE GENERAL HOSPITAL": (2, None),
        "SAMPLE PLAINS HOSPITAL": (None, None),
        "SAMPLE CHILDRENS HOSPITAL": (None, None),
    }
    assert {(s.kind, s.source_date, s.is_active) for s in sites.values()} == {
        ("hospital", date(2018, 8, 8), True)
    }


def test_hifld_imports_with_every_column_and_type_that_it_publishes(imported):
    left_out = ("PSYCHIATRIC", "REHABILITATION", "LONG TERM CARE", "CHRONIC DISEASE", "SPECIAL", "WOMEN")
    rows = [
        hifld("GENERAL", trauma="LEVEL II, LEVEL III PEDIATRIC, LEVEL I REHAB"),
        hifld("KIDS", "CHILDREN", trauma="LEVEL I"),
        hifld("FORT", "MILITARY"),
        hifld("VALLEY BEHAVIORAL"),
        hifld("GONE", status="CLOSED"),
        *(hifld(f"OTHER {kind}", kind) for kind in left_out),
    ]
    sites = imported(HIFLD + "".join(rows))
    assert imported.said == "4 added, 0 updated, 0 unchanged, 7 skipped."
    assert {name: (s.trauma_level, s.pediatric_level, s.is_active) for name, s in sites.items()} == {
        "GENERAL": (2, 3, True),
        "KIDS": (None, 1, True),
        "FORT": (None, None, False),
        "VALLEY BEHAVIORAL": (None, None, False),
    }
    assert position(sites["GENERAL"]) == (35.381, -118.972)
    imported(HIFLD + "".join(rows))
    assert imported.said == "0 added, 0 updated, 4 unchanged, 7 skipped."


@pytest.mark.parametrize(
    "row", [hifld("MERCY", "PSYCHIATRIC"), hifld("MERCY", status="CLOSED")], ids=range(2)
)
def test_a_stored_hospital_is_withdrawn_unless_another_row_lists_it_in_use(imported, row):
    assert imported(HIFLD + hifld("MERCY"))["MERCY"].is_active
    assert imported(HIFLD + row + hifld("MERCY"))["MERCY"].is_active
    assert not imported(HIFLD + row)["MERCY"].is_active
    assert not imported(HIFLD + hifld("MERCY"))["MERCY"].is_active


def test_a_general_license_or_a_borrowed_trauma_level_is_no_emergency_department(imported):
    rows = [
        hifld("ELM SPECIALTY HOSPITAL", "NOT AVAILABLE", trauma="LEVEL I"),
        hifld("KIDS", "CHILDREN").replace(",HOSPITALS,", ',"CHILDREN\'S HOSPITALS, PSYCHIATRIC",'),
        hifld("FORT", "MILITARY", trauma="LEVEL I"),
        hifld("OAK"),
    ]
    imported(HIFLD + "".join(rows), "--preview")
    assert "does not say that OAK has an emergency department" in imported.said
    assert {name for name, site in imported(HIFLD + "".join(rows)).items() if site.is_active} == {
        "FORT",
        "OAK",
    }


def test_a_name_alone_makes_no_destination(imported):
    content = office_file("sites-hifld-type-removed.csv")
    assert imported(content) == {}
    assert imported.said == "0 added, 0 updated, 0 unchanged, 2 skipped."
    assert imported(content + b"ST ANNE,35.5,-118.5\n") == {}
    assert {name: site.is_active for name, site in imported(content, "--kind", "hospital").items()} == {
        "SAMPLE BEHAVIORAL HOSPITAL": False,
        "SAMPLE VALLEY HEALTHCARE DISTRICT": True,
    }


def test_cms_says_which_hospitals_take_emergencies(imported):
    other = b"050002,SAMPLE HILLS,Acute Care Hospitals,No,35.4,-118.9\n"
    sites = imported(office_file("sites-cms-kind.csv") + other)
    assert {name: site.kind for name, site in sites.items()} == {"SAMPLE RIVERS HEALTH": "hospital"}


def test_ourairports_closed_and_unsuitable_fields_are_skipped(imported):
    assert list(imported(office_file("sites-ourairports-types.csv"))) == ["Oak Flat Heliport"]
    assert imported.said == "1 added, 0 updated, 0 unchanged, 3 skipped."


@pytest.mark.parametrize(
    "content",
    [
        office_file("sites-faa-nasr.csv") + b"2025/05/15,C,1XX,KERN,LAKE,35.6,-118.4,2600,O\n"
        b"2025/05/15,A,2XX,KERN,SHUT,35.6,-118.3,2600,CI\n",
        "SiteNumber\tType\tLocationID\tEffectiveDate\tCounty\tFacilityName\tARPLatitude\tARPLatitudeS\t"
        "ARPLongitude\tARPElevation\tAirportStatusCode\n01.1*H\tHELIPORT\t'00XX\t5/15/2025\tKERN\t"
        "SAMPLE RIDGE\t35-36-44.4240N\t128204.4240N\t118-29-15.5400W\t2510\tO\n",
        "Site Id,Facility Type,Loc Id,Effective Date,County,Name,ARP Latitude DD,ARP Longitude DD,Elevation\n"
        "01.1*H,HELIPORT,00XX,05/15/2025,KERN,SAMPLE RIDGE,35.61234,-118.48765,2510.4\n",
    ],
    ids=["NASR", "5010", "ADIP"],
)
def test_the_faas_lists(imported, content):
    (site,) = imported(content).values()
    assert (site.name, site.kind, site.elevation_ft, site.county) == (
        "SAMPLE RIDGE",
        "landing_site",
        2510,
        "KERN",
    )
    assert (position(site), site.source_date) == (RIDGE, date(2025, 5, 15))


@pytest.mark.parametrize(("text", "feet"), [("765 m", 2510), ('"2,510 ft"', 2510), ("-999", None), ("0", 0)])
def test_an_elevation_may_name_its_unit(imported, text, feet):
    assert imported(f"name,lat,lon,elev\nPad,35.5,-118.5,{text}")["Pad"].elevation_ft == feet


def test_namesakes_are_told_apart_in_whatever_order_they_come(imported):
    header, near, far = office_file("sites-same-name.csv").decode().splitlines()
    expected = {"Mercy Sample Heliport": 35.3731, "Mercy Sample Heliport (Redding)": 40.572}
    for rows in ([far, near], [near, far], [far]):
        assert {name: s.latitude for name, s in imported("\n".join([header, *rows])).items()} == expected
    assert imported.said == "0 added, 0 updated, 1 unchanged."


def test_a_far_namesake_never_moves_a_stored_site(imported):
    imported(office_file("sites-namesake-1.csv"))
    for _ in range(2):
        assert {name: s.latitude for name, s in imported(office_file("sites-namesake-2.csv")).items()} == {
            "Memorial Sample Heliport": 35.3912,
            "Memorial Sample Heliport (41.88, -71.37)": 41.88,
        }


def test_of_two_near_namesakes_the_closer_is_the_stored_site(imported):
    imported(f"{PADS}heliport,Ranch,35.5,-118.5,\n")
    sites = imported(f"{PADS}heliport,Ranch,35.4,-118.6,Edison\nheliport,Ranch,35.5001,-118.5,Havilah\n")
    assert {name: site.latitude for name, site in sites.items()} == {"Ranch": 35.5001, "Ranch (Edison)": 35.4}


def test_a_list_is_cut_to_a_distance_from_the_regions_border(kern, imported):
    ring = [[-120, 35], [-118, 35], [-118, 36], [-120, 36], [-120, 35]]
    kern.region.outline = {"type": "MultiPolygon", "coordinates": [[ring]]}
    kern.region.save()
    # A degree of latitude is 69.1 miles.
    rows = PADS + "".join(f"heliport,At {north},{north},-119,\n" for north in (35.5, 36.7, 36.75, 48))
    assert list(imported(rows, "--within-mi", "0")) == ["At 35.5"]
    assert list(imported(rows, "--within-mi", "50")) == ["At 35.5", "At 36.7"]
    assert imported.said == "1 added, 0 updated, 1 unchanged, 2 skipped."
    with pytest.raises(CommandError, match="miles of the region: Enter a number"):
        imported(rows, "--within-mi", "far")


def test_a_list_of_the_world_imports_once_it_is_cut(imported, monkeypatch):
    for module in (reading, site_import):
        monkeypatch.setattr(module, "MAX_ROWS", 2)
    places = ("35.5,-118.5", "35.5,118.5", "48,2", "-33,151")
    rows = PADS + "".join(f"heliport,Pad {number},{place},\n" for number, place in enumerate(places))
    with pytest.raises(CommandError, match=r"2 sites\. Cut it to a distance"):
        imported(rows)
    imported(rows, "--within-mi", "50", "--preview")
    assert "unless a sign is wrong or the axes are swapped:\n  Pad 1 (row 3)" in imported.said
    assert list(imported(rows, "--within-mi", "50")) == ["Pad 0"]


WEB_MERCATOR = {
    "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}},
    "features": [
        {
            "properties": {"NAME": "Ridge Meadow LZ"},
            "geometry": {"type": "Point", "coordinates": [-13189984.86, 4247410.23]},
        }
    ],
}


@pytest.mark.parametrize(
    "content",
    [
        *(office_file(f"sites-lz.{ending}") for ending in ("gpx", "kmz", "geojson")),
        office_file("sites-lz.gpx").decode().encode("utf-16"),
        kml(
            "<Placemark><name>Ridge Meadow LZ</name><Point>"
            "<coordinates>\n-118.48765, 35.61234\n</coordinates></Point></Placemark>"
        ),
        zipped(shapefile_parts({"Ridge Meadow LZ": RIDGE[::-1]}) | {"__MACOSX/gis/._layer.shp": "x"}),
        json.dumps(WEB_MERCATOR),
    ],
    ids=["GPX", "KMZ", "GeoJSON", "UTF-16", "KML", "State Plane", "Web Mercator"],
)
def test_a_mapping_tools_marker_is_a_landing_site(imported, content):
    (site,) = imported(content).values()
    assert (site.name, site.kind, position(site), site.elevation_ft) == (
        "Ridge Meadow LZ",
        "landing_site",
        RIDGE,
        None,
    )


def test_a_gps_file_gives_its_elevation_in_metres_and_its_track_is_skipped(imported):
    content = office_file("sites-lz.gpx").replace(b"<name>", b"<ele>765.123</ele><desc>Wires N</desc><name>")
    (site,) = imported(content.replace(b"</gpx>", b"<trk><name>Drive</name></trk></gpx>")).values()
    assert (site.elevation_ft, site.notes) == (2510, "Wires N")
    assert imported.said.endswith("1 skipped.")


def test_a_kml_files_own_columns_are_read(imported):
    data = '<ExtendedData><SchemaData><SimpleData name="TYPE">{}</SimpleData></SchemaData></ExtendedData>'
    mark = "<Placemark><name>{}</name>{}<Point><coordinates>-118.5,35.5</coordinates></Point></Placemark>"
    marks = [
        mark.format(name, data.format(kind))
        for name, kind in (("A", "CRITICAL ACCESS"), ("B", "PSYCHIATRIC"))
    ]
    assert {name: site.kind for name, site in imported(kml("".join(marks))).items()} == {"A": "hospital"}


def test_a_marker_with_swapped_axes_is_refused(imported):
    with pytest.raises(CommandError, match=r"Feature 1: .*may mean 35.61234, -118.48765.*swapped"):
        imported(office_file("sites-lz.geojson").replace(b"-118.48765,35.61234", b"35.61234,-118.48765"))


def test_a_shapefiles_code_page_is_followed(imported):
    parts = shapefile_parts({"Peña": RIDGE[::-1]}, encoding="cp1252")
    assert (
        list(imported(zipped(parts))) == list(imported(zipped(parts | {"gis/layer.cpg": "1252"}))) == ["Peña"]
    )


def test_characters_that_a_database_cannot_hold_are_dropped(imported):
    content = office_file("sites-lz.geojson").replace(b"LZ", rb"LZ\u0000\ud800")
    assert list(imported(content)) == ["Ridge Meadow LZ"]
