import io
import json
import threading
import time

import pytest
from django.core.management import CommandError, call_command
from django.db.backends.signals import connection_created
from standardwebhooks import Webhook as Verifier

from ems_field.delivery import outbound, worker
from ems_field.delivery.models import Attempt, Delivery, Webhook
from tests.support.receiver import Receiver
from tests.support.servers import eventually

pytestmark = pytest.mark.slow


def add_webhook(url):
    printed = io.StringIO()
    call_command("add_webhook", "--region", "kern", url, stdout=printed)
    return printed.getvalue().splitlines()[-1]


def test_signed_messages_arrive_in_order_through_failures_hangs_and_redirects(crew, deliver_all, monkeypatch):
    monkeypatch.setattr(outbound, "TIMEOUT_S", 2)
    with Receiver(500, "hang", 307) as cad:
        secret = add_webhook(cad.url)
        request_id = crew.medic.create()
        crew.commander.act(request_id, "approve")
        crew.dispatcher.act(request_id, "assign")
        crew.dispatcher.act(request_id, "update_eta")
        deliver_all()
    types = [Verifier(secret).verify(body, headers)["type"] for headers, body in cad.received]
    assert types == ["request.submitted"] * 4 + ["request.assigned", "request.update_eta"]
    assert len({headers["webhook-id"] for headers, _ in cad.received[:4]}) == 1
    assert Attempt.objects.count() == 6


def test_a_launch_cancelled_during_an_outage_does_not_arrive_as_live(crew, deliver_all):
    with Receiver() as cad:
        add_webhook(cad.url)
        crew.medic.act(crew.submitted(), "cancel")
        deliver_all()
    launch, cancellation = (json.loads(body) for _, body in cad.received)
    assert (launch["data"]["state"], launch["data"]["superseded"]) == ("cancel_requested", True)
    assert cancellation["type"] == "request.cancel_requested"


def test_drills_and_requests_that_never_reached_dispatch_send_nothing(crew):
    add_webhook("http://127.0.0.1:9/hook")
    crew.submitted(drill=True)
    crew.submitted(withdrawn=True)
    crew.commander.act(crew.medic.create(), "deny")
    assert not Delivery.objects.exists()


def test_what_a_dead_worker_had_claimed_comes_due_again(crew, deliver_all):
    with Receiver() as cad:
        add_webhook(cad.url)
        crew.submitted()
        assert (len(worker.claim_due()), len(worker.claim_due())) == (1, 0)
        deliver_all()
    assert len(cad.received) == 1


@pytest.mark.django_db(transaction=True)
def test_a_hung_endpoint_delays_nobody_else(crew, monkeypatch):
    monkeypatch.setattr(outbound, "TIMEOUT_S", 120)
    stop, running_before = threading.Event(), set(threading.enumerate())
    with Receiver(*["hang"] * 50) as hung, Receiver() as healthy:
        add_webhook(hung.url)
        add_webhook(healthy.url)
        for _ in range(10):
            crew.submitted()
        threading.Thread(target=worker.run, args=[stop]).start()
        for _ in range(600):
            if len(healthy.received) == 10:
                break
            time.sleep(0.1)
        stop.set()
        assert len(healthy.received) == 10
        assert not Attempt.objects.exclude(outcome="Delivered").exists()
    for thread in set(threading.enumerate()) - running_before:
        thread.join(30)


@pytest.mark.django_db(transaction=True)
def test_many_messages_in_flight_share_one_database_connection(crew, monkeypatch):
    monkeypatch.setattr(worker, "SIDE_JOBS", set())
    stop, opened = threading.Event(), []

    def count(connection, **_):
        opened.append(connection)

    with Receiver() as cad:
        for number in range(30):
            add_webhook(f"{cad.url}/{number}")
        crew.submitted()
        connection_created.connect(count)
        running = threading.Thread(target=worker.run, args=[stop])
        running.start()
        try:
            eventually(lambda: Delivery.objects.filter(status="sent").count() == 30)
        finally:
            stop.set()
            running.join()
            connection_created.disconnect(count)
    assert (len(cad.received), len(opened)) == (30, 1)


@pytest.mark.django_db(transaction=True)
def test_an_attempt_that_cannot_be_stored_holds_up_no_other_message(crew, monkeypatch):
    monkeypatch.setattr(worker, "SIDE_JOBS", set())
    stop = threading.Event()
    running = threading.Thread(target=worker.run, args=[stop])
    with Receiver("hang") as cad:
        add_webhook(cad.url)
        crew.submitted()
        running.start()
        try:
            eventually(lambda: cad.received)
            Delivery.objects.all().delete()
            cad.closing.set()
            for count in (1, 2, 3):
                crew.submitted()
                eventually(lambda count=count: Delivery.objects.filter(status="sent").count() == count)
        finally:
            stop.set()
            running.join()


@pytest.mark.parametrize(
    "url", ["http://cad.example/hook", "ftp://127.0.0.1/", "https://", "https://a:b@cad.example/"]
)
def test_an_unfit_address_is_refused_with_the_reason(kern, url):
    with pytest.raises(CommandError, match="address"):
        add_webhook(url)


def test_an_address_set_in_admin_cannot_point_inside(crew, client, deliver_all, monkeypatch):
    monkeypatch.setattr(outbound, "resolve", lambda host: ["127.0.0.1"])
    client.force_login(crew.cast.staff)
    form = {"region": crew.cast.region.pk, "url": "https://cad.example/hook", "is_active": "on"}
    assert "inside the server" in client.post("/admin/delivery/webhook/add/", form).text
    with Receiver() as inside:
        Webhook.objects.create(region=crew.cast.region, url=inside.url)
        crew.submitted()
        deliver_all()
    assert (inside.received, Delivery.objects.get().status) == ([], "failed")


def test_staff_see_each_attempt_and_can_retry(crew, client, deliver_all):
    client.force_login(crew.cast.staff)
    with Receiver(410) as cad:
        add_webhook(cad.url)
        crew.submitted()
        deliver_all()
        failed = Delivery.objects.get(status="failed")
        assert "Answered 410" in client.get(f"/admin/delivery/delivery/{failed.pk}/change/").text
        client.post("/admin/delivery/delivery/", {"action": "retry", "_selected_action": failed.pk})
        deliver_all()
    assert Delivery.objects.get().status == "sent"
