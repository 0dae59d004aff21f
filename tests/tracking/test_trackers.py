import re
from datetime import datetime, timedelta
from urllib.parse import urlencode

import pytest
from django.test import Client
from django.utils import timezone

from ems_field.positions.models import Tracker
from ems_field.positions.trackers import give_secret
from tests.support.positions import position_of

URL = "/tracking/osmand"
HERE = {"lat": 35.1, "lon": -118.5}


@pytest.fixture
def device():
    return Client(enforce_csrf_checks=True)


@pytest.fixture
def secret(crew):
    return give_secret(Tracker(aircraft=crew.cast.aircraft[0]))


@pytest.mark.parametrize("way", ["get", "post_query", "form", "untyped_form", "json"])
def test_each_form_of_the_protocol_in_its_own_units(crew, device, secret, way):
    query = urlencode({"id": secret, **HERE, "speed": 100, "bearing": 45, "altitude": 900, "batt": 80})
    coords = {"latitude": 35.1, "longitude": -118.5, "speed": 51.44, "heading": 45, "accuracy": 5}
    body = {"device_id": secret, "location": {"timestamp": timezone.now().isoformat(), "coords": coords}}
    answer = {
        "get": lambda: device.get(f"{URL}?{query}"),
        "post_query": lambda: device.post(f"{URL}?{query}"),
        "form": lambda: device.post(URL, query, "application/x-www-form-urlencoded"),
        "untyped_form": lambda: device.post(URL, query, "text/plain"),
        "json": lambda: device.post(URL, body, "application/json"),
    }[way]()
    assert (answer.status_code, answer.content) == (200, b"")
    position = position_of(crew.dispatcher)
    assert (position["longitude"], position["speed_kt"], position["track_deg"]) == (-118.5, 100, 45)


def test_a_device_may_have_another_unit_and_minus_one_is_unknown(crew, device, secret):
    Tracker.objects.update(speed_unit="km/h")
    device.get(URL, {"deviceid": secret, "location": "35.1,-118.5", "speed": 185.2, "heading": -1})
    position = position_of(crew.dispatcher)
    assert (position["latitude"], position["speed_kt"], position["track_deg"]) == (35.1, 100, None)


@pytest.mark.parametrize(
    "written",
    [
        lambda at: int(at.timestamp()),
        lambda at: int(at.timestamp() * 1000),
        datetime.isoformat,
        lambda at: f"{at:%Y-%m-%d %H:%M:%S}",
    ],
)
def test_a_trackers_position_is_fresh_for_five_minutes_from_its_own_time(crew, device, secret, wait, written):
    at = timezone.now().replace(microsecond=0) - timedelta(minutes=2)
    device.get(URL, {"id": secret, **HERE, "timestamp": written(at)})
    position = position_of(crew.dispatcher)
    assert (datetime.fromisoformat(position["at"]), position["is_stale"]) == (at, False)
    wait(181)
    assert position_of(crew.dispatcher)["is_stale"]


@pytest.mark.parametrize(
    ("sent", "status"),
    [
        ({"valid": "false"}, 200),
        ({"lat": 0, "lon": 0}, 200),
        ({"lat": "", "lon": ""}, 200),
        ({"accuracy": 3000}, 200),
        ({"timestamp": "9999-12-31T23:59:59-12:00"}, 200),
        ({"timestamp": 0}, 200),
        ({"timestamp": "noon"}, 422),
        ({"lat": 95}, 422),
        ({"lat": "nan"}, 422),
        ({"lon": ""}, 422),
    ],
)
def test_a_useless_report_moves_nothing_and_admin_says_why(crew, device, secret, sent, status):
    assert device.get(URL, {"id": secret, **HERE, **sent}).status_code == status
    assert position_of(crew.dispatcher) is None
    assert Tracker.objects.get().fault
    device.get(URL, {"id": secret, **HERE})
    assert not Tracker.objects.get().fault


@pytest.mark.parametrize("body", ["{", "[]", b"{\xff"])
def test_broken_json_is_refused(db, device, body):
    assert device.post(URL, body, "application/json").status_code == 422


def test_staff_give_a_secret_once_and_can_end_it(crew, outsiders, client, device):
    def secret_from(answer):
        return re.search(r"identifier to <code>(\w+)", answer.text)[1]

    def status(secret):
        return device.get(URL, {"id": secret, **HERE}).status_code

    client.force_login(crew.cast.staff)
    pages, form = "/admin/positions/tracker/", {"speed_unit": "kt", "is_active": "on"}
    client.post(f"{pages}add/", {**form, "aircraft": outsiders.aircraft[0].pk})
    assert not Tracker.objects.exists()
    first = secret_from(
        client.post(f"{pages}add/", {**form, "aircraft": crew.cast.aircraft[0].pk}, follow=True)
    )
    tracker = Tracker.objects.get()
    assert first not in client.get(f"{pages}{tracker.pk}/change/").text + tracker.digest
    assert [status(each) for each in (first, "", "Demo 1", crew.dispatcher.token)] == [200, 403, 403, 403]
    action = {"action": "replace_secret", "_selected_action": tracker.pk}
    second = secret_from(client.post(pages, action, follow=True))
    assert (status(first), status(second)) == (403, 200)
    Tracker.objects.update(is_active=False)
    assert status(second) == 403
