import gzip
from io import StringIO

import pytest
import requests
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from ems_field.field.estimates_api import Estimates
from ems_field.roads import limits
from ems_field.roads.models import RoadMap, Upload
from ems_field.roads.selectors import roads_source
from ems_field.roads.services import build_what_waits, import_roads
from tests.support.calls import Caller
from tests.support.road_maps import add_bay_hospitals, at, bay
from tests.support.servers import eventually

PAGE = "/admin/roads/roadmap/"


def estimates(cast, point):
    question = {"region": "kern", **point._asdict(), "facts": {"category": "trauma"}}
    return Caller(cast.dispatcher).send("post", "estimates", question).json()


def drives(cast):
    hospitals = estimates(cast, at(0, 0))["hospitals"]
    return [(each["name"], each["drive_min"], each["drive_source"]) for each in hospitals]


def upload(client, cast, content, name="bay.osm"):
    return client.post(
        PAGE, {"region": cast.region.pk, "file": SimpleUploadedFile(name, content)}, follow=True
    )


def test_imported_roads_choose_the_hospital_and_a_failed_import_leaves_them(kern, tmp_path):
    add_bay_hospitals(kern)
    before = estimates(kern, at(0, 0))
    assert (before["ground"]["hospital"], before["place"], before["roads"]) == ("Across the bay", None, None)

    call_command("import_roads", "--region=kern", bay().written(tmp_path), stdout=(said := StringIO()))
    assert "86 km of road, with times to 3 of 4 hospitals" in said.getvalue()
    assert "keep the straight-line estimate: Far." in said.getvalue()
    assert "no drive time from the rest: Island (" in said.getvalue()
    expected = [
        ("Down the shore", 20, "road"),
        ("Across the bay", 64, "road"),
        ("Far", 133, "straight_line"),
        ("Island", None, "no_road"),
    ]
    assert drives(kern) == expected
    answer = estimates(kern, at(-1.6, -5))
    assert Estimates(**answer).model_dump() == answer
    assert answer["ground"] == {"hospital": "Down the shore", "minutes": 27}
    assert answer["air"]["hospital"] == "Across the bay"
    assert answer["place"] == "1 mi off Shore Road, 8 mi south of Kernville"
    assert answer["roads"] == {"credit": "© OpenStreetMap contributors", "off_road_min": 12}

    with pytest.raises(CommandError, match=r"absent\.pbf: There is no such file"):
        call_command("import_roads", "--region=kern", tmp_path / "absent.pbf")
    assert drives(kern) == expected


def test_an_upload_is_built_in_the_background_and_follows_the_hospitals(kern, client, tmp_path):
    add_bay_hospitals(kern)
    client.force_login(kern.staff)
    assert "No roads yet" in client.get(PAGE).text
    assert "bay.osm is being built" in upload(client, kern, bay().written(tmp_path).read_bytes()).text
    build_what_waits()
    assert "3 of 4" in client.get(PAGE).text
    first = roads_source(kern.region)

    kern.region.sites.filter(name="Far").update(**at(0, 12)._asdict())
    assert ("Far", 13, "straight_line") in drives(kern)
    assert "the hospitals have changed" in client.get(PAGE).text
    build_what_waits()
    assert drives(kern)[0] == ("Far", 12, "road")
    assert roads_source(kern.region) != first

    built_at = RoadMap.objects.get().built_at
    upload(client, kern, b"<osm version='0.6'><node", "cut.osm")
    build_what_waits()
    page = client.get(PAGE).text
    assert "cut.osm: The extract is damaged or cut short" in page
    assert "The roads below stay in use" in page
    assert (RoadMap.objects.get().built_at, Upload.objects.count()) == (built_at, 0)
    assert drives(kern)[0] == ("Far", 12, "road")

    client.post(PAGE, {"region": kern.region.pk, "do": "remove"})
    assert {source for *_, source in drives(kern)} == {"straight_line"}


def test_an_upload_past_the_limit_or_for_another_region_is_refused(kern, outsiders, client, monkeypatch):
    client.force_login(kern.staff)
    assert "Select a valid choice" in upload(client, outsiders, b"<osm/>").text
    monkeypatch.setattr(limits, "LARGEST_UPLOAD", limits.MEGABYTE)
    assert "The file is 1.5 MB, and the limit is 1 MB" in upload(client, kern, bytes(1_500_000)).text
    assert not Upload.objects.exists()


def test_only_the_regions_own_people_download_or_remove_its_roads(kern, outsiders, client, tmp_path):
    stored = import_roads(region=kern.region, path=bay().written(tmp_path))
    url = roads_source(kern.region)["url"]
    assert client.get(url).status_code == 302
    client.force_login(outsiders.staff)
    client.post(PAGE, {"region": kern.region.pk, "do": "remove"})
    assert client.get(url).status_code == 404
    client.force_login(kern.medic)
    assert client.get(url, headers={"Accept-Encoding": "gzip"}).content == stored.content
    assert client.get(url).content == gzip.decompress(stored.content)
    assert "no-store" in client.get("/roads/kern?v=older")["Cache-Control"]


def test_the_running_demo_has_roads_and_its_worker_follows_a_new_hospital(installation):
    installation.start("demo")
    token = installation.run("token", "kern-dispatcher")

    def ask():
        question = {"region": "kern", "latitude": 35.7069, "longitude": -118.4562}
        return requests.post(
            f"{installation.url}/api/v1/estimates",
            json=question,
            timeout=60,
            headers={"Authorization": f"Bearer {token}"},
        ).json()

    answer = ask()
    assert answer["place"] == "Hwy 155, at Wofford Heights"
    assert answer["roads"]["credit"] == "Schematic demo roads, not for navigation"
    assert {each["drive_source"] for each in answer["hospitals"]} == {"road"}
    for_visitors = installation.get("/demo/kern/background").json()["roads"]["url"]
    assert installation.get(for_visitors).content.startswith(b"EMSROAD1")
    installation.python(
        "Region.objects.get(slug='kern').sites.create("
        "name='New', kind='hospital', latitude=35.7547, longitude=-118.4254)"
    )
    eventually(lambda: ask()["hospitals"][0]["drive_source"] == "road")
    assert ask()["hospitals"][0]["name"] == "New"


def test_dispatch_is_told_where_a_drive_came_from(kern, client, tmp_path):
    def advice(point):
        typed = {"position": f"{point.latitude:.6f}, {point.longitude:.6f}", "category": "trauma"}
        return client.post("/dispatch/new/advice/", typed).text

    add_bay_hospitals(kern)
    client.force_login(kern.dispatcher)
    assert "The drive is a straight line" in advice(at(-1.6, -5))
    import_roads(region=kern.region, path=bay().written(tmp_path))
    told = advice(at(-1.6, -5))
    assert "The drive is by road, with 12 min to reach a mapped road; closures are not known" in told
    assert "Looked up: 1 mi off Shore Road" in told
    assert "© OpenStreetMap contributors" in told


def test_an_extract_of_another_area_leaves_the_roads_in_use(kern, client, tmp_path):
    add_bay_hospitals(kern)
    import_roads(region=kern.region, path=bay().written(tmp_path))
    before = drives(kern)
    elsewhere = (
        b"<osm version='0.6'><node id='1' lat='42.5' lon='1.5'/><node id='2' lat='42.51' lon='1.5'/>"
        b"<way id='1'><nd ref='1'/><nd ref='2'/><tag k='highway' v='primary'/></way></osm>"
    )
    client.force_login(kern.staff)
    upload(client, kern, elsewhere, "elsewhere.osm")
    build_what_waits()
    assert "elsewhere.osm: The extract reaches none of the hospitals" in client.get(PAGE).text
    assert drives(kern) == before
