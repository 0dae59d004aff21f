import gzip
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from django.core.management import CommandError, call_command

from ems_field.delivery.outbound import LARGEST_ANSWER
from ems_field.positions.models import Feed, Sighting
from ems_field.tracking.feeds import claim, keep_polling, poll
from tests.support.positions import HEX, position_of, report
from tests.support.servers import eventually


class Service(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append((self.path, self.headers.get("api-auth")))
        if self.path == "/hang":
            self.server.closing.wait(120)
            return
        status, body, headers = self.server.answer
        self.send_response(status)
        for name, value in {"Content-Encoding": "gzip", **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(gzip.compress(body or json.dumps(report({})).encode()))

    def log_message(self, *message):
        pass


@pytest.fixture
def service():
    with ThreadingHTTPServer(("127.0.0.1", 0), Service) as server:
        server.asked, server.answer, server.closing = [], (200, None, {}), threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


@pytest.fixture
def feed(crew, service):
    call_command("add_feed", "--region", "kern", service.url + "/v2/hex/{hex}")
    return Feed.objects.get()


def test_a_service_is_asked_for_the_fleet_with_its_key(crew, service, feed):
    feed.key_header, feed.key = "api-auth", "k"
    poll(feed)
    assert service.asked == [(f"/v2/hex/{HEX}", "k")]
    assert position_of(crew.dispatcher)["latitude"] == 35.1
    assert Feed.objects.get().heard_at


@pytest.mark.parametrize(
    ("answer", "fault"),
    [
        ((500, None, {}), "answered 500"),
        ((302, None, {"Location": "/elsewhere"}), "answered 302"),
        ((200, b"<html>", {}), "not an aircraft.json"),
        ((200, b" " * (LARGEST_ANSWER + 1), {}), "over 5,000,000 bytes"),
        ((200, None, {"Content-Length": "99999"}), "No answer"),
        ((200, b'{"now": 1540539351, "aircraft": []}', {}), "data is old"),
        ((200, b'{"now": 9999999999, "aircraft": []}', {}), "clock"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failing_feed_says_why_and_recovers(service, feed, answer, fault):
    service.answer = answer
    poll(feed)
    assert fault in Feed.objects.get().fault
    assert (len(service.asked), Sighting.objects.count()) == (1, 0)
    service.answer = (200, None, {})
    poll(feed)
    assert (Feed.objects.get().fault, Sighting.objects.count()) == ("", 1)


def test_one_worker_asks_at_a_time_and_waits_when_told_to(service, feed, wait):
    assert (claim(feed), claim(feed), claim(Feed.objects.get())) == (True, False, False)
    service.answer = (429, None, {"Retry-After": "120"})
    poll(feed)
    wait(30)
    assert not claim(Feed.objects.get())
    wait(100)
    assert claim(Feed.objects.get())


def test_only_the_operator_points_a_feed_inside_the_network(crew, client, service, feed):
    client.force_login(crew.cast.staff)
    form = {"url": f"{service.url}/other", "every_s": 5, "is_active": "on"}
    assert "inside the server" in client.post(f"/admin/positions/feed/{feed.pk}/change/", form).text
    feed.set_by_operator = False
    poll(feed)
    assert "inside the server" in Feed.objects.get().fault
    assert service.asked == []
    for wrong in (["ftp://127.0.0.1/"], ["--every", "0", service.url]):
        with pytest.raises(CommandError):
            call_command("add_feed", "--region", "kern", *wrong)


def test_a_key_is_never_shown_and_never_follows_a_new_url(crew, client, settings, service, feed):
    settings.ALLOW_INTERNAL_ADDRESSES = True
    client.force_login(crew.cast.staff)
    page = f"/admin/positions/feed/{feed.pk}/change/"
    form = {"url": feed.url, "every_s": 5, "key_header": "api-auth"}
    client.post(page, {**form, "key": "hush-hush"})
    client.post(page, {**form, "every_s": 9})
    assert Feed.objects.values_list("key", "every_s").get() == ("hush-hush", 9)
    assert "hush-hush" not in client.get(page).text
    assert "Give the key" in client.post(page, {**form, "url": f"{service.url}/other"}).text


@pytest.mark.django_db(transaction=True)
def test_a_hung_feed_holds_up_no_other(crew, service):
    for path in ("/hang", "/aircraft.json"):
        call_command("add_feed", "--region", "kern", service.url + path)
    stop = threading.Event()
    worker = threading.Thread(target=keep_polling, args=[stop])
    worker.start()
    try:
        eventually(lambda: Feed.objects.exclude(heard_at=None).exists())
        assert Sighting.objects.exists()
        assert not Feed.objects.get(url__endswith="hang").fault
    finally:
        stop.set()
        worker.join()
        service.closing.set()
        eventually(lambda: Feed.objects.get(url__endswith="hang").fault)
