"""A CAD that refuses, hangs, asks for time or has gone, and a clock that is set back."""

import json
import threading
from contextlib import contextmanager
from datetime import timedelta

import pytest
from django.utils import timezone
from django.utils.http import http_date

from ems_field.delivery import outbound, worker
from ems_field.delivery.models import Delivery, Webhook
from tests.delivery.test_alerts import subscribe
from tests.delivery.test_webhooks import add_webhook
from tests.support.boards import let_pass
from tests.support.receiver import Receiver
from tests.support.servers import eventually

pytestmark = pytest.mark.slow


def one_pass():
    for delivery in worker.claim_due():
        worker.attempt(delivery)


def heard(cad):
    told = [json.loads(body) for _, body in cad.received]
    return [(each["type"], each["data"]["state"], each["data"].get("superseded", False)) for each in told]


@contextmanager
def running_worker():
    stop = threading.Event()
    thread = threading.Thread(target=worker.run, args=[stop])
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def test_a_cancellation_and_its_reversal_pass_a_failing_message(crew, deliver_all):
    with Receiver((503, {"Retry-After": "600"})) as cad:
        add_webhook(cad.url)
        call = crew.submitted()
        one_pass()
        crew.dispatcher.act(call, "assign")
        one_pass()
        assert len(cad.received) == 1
        crew.medic.act(call, "cancel")
        one_pass()
        crew.medic.act(call, "continue")
        one_pass()
        deliver_all()
    assert heard(cad) == [
        ("request.submitted", "submitted", False),
        ("request.cancel_requested", "cancel_requested", False),
        ("request.assigned", "assigned", False),
        ("request.submitted", "assigned", True),
        ("request.assigned", "assigned", True),
    ]
    assert len({headers["webhook-id"] for headers, _ in cad.received}) == 4


def test_a_cancellation_overruled_during_an_outage_does_not_arrive_as_live(crew, deliver_all):
    with Receiver(200, 200, 500) as cad:
        add_webhook(cad.url)
        call = crew.submitted()
        crew.dispatcher.act(call, "assign")
        deliver_all()
        crew.medic.act(call, "cancel")
        one_pass()
        crew.medic.act(call, "continue")
        deliver_all()
    assert ("request.cancel_requested", "cancel_requested", False) not in heard(cad)[3:]
    assert {state for _, state, _ in heard(cad)[3:]} == {"assigned"}


@pytest.mark.django_db(transaction=True)
def test_a_cancellation_passes_hung_messages_and_none_is_sent_twice_at_once(crew, monkeypatch):
    monkeypatch.setattr(outbound, "TIMEOUT_S", 120)
    monkeypatch.setattr(worker, "SIDE_JOBS", set())
    monkeypatch.setattr(worker, "LEASE", timedelta(seconds=1))
    with Receiver(*["hang"] * worker.AT_ONCE_PER_RECIPIENT) as cad, running_worker():
        add_webhook(cad.url)
        calls = [crew.submitted() for _ in range(worker.AT_ONCE_PER_RECIPIENT)]
        eventually(lambda: len(cad.received) == len(calls))
        crew.medic.act(calls[0], "cancel")
        eventually(lambda: Delivery.objects.filter(status="sent").exists())
        assert [topic for topic, *_ in heard(cad)[len(calls) :]] == ["request.cancel_requested"]


@pytest.mark.django_db(transaction=True)
def test_an_answer_that_never_ends_is_given_up_and_tried_again(crew, monkeypatch):
    monkeypatch.setattr(outbound, "TIMEOUT_S", 120)
    monkeypatch.setattr(worker, "SIDE_JOBS", set())
    monkeypatch.setattr(worker, "LONGEST_ATTEMPT_S", 1)
    with Receiver("hang") as cad, running_worker():
        add_webhook(cad.url)
        crew.submitted()
        sent = eventually(lambda: Delivery.objects.filter(status="sent").first())
    assert sent.attempts.first().outcome == "No whole answer"


@pytest.mark.parametrize(
    ("asked", "least_s", "most_s"),
    [("120", 120, 120), ("in ten minutes", 500, 600), ("99999999", 900, 900), ("soon", 1, 1), ("-5", 1, 1)],
)
def test_retry_after_sets_the_pause(crew, asked, least_s, most_s):
    asked = http_date(timezone.now().timestamp() + 600) if asked == "in ten minutes" else asked
    with Receiver((429, {"Retry-After": asked})) as cad:
        add_webhook(cad.url)
        crew.submitted()
        one_pass()
    delivery = Delivery.objects.get()
    assert least_s <= round((delivery.due_at - delivery.attempts.get().at).total_seconds()) <= most_s + 5
    assert least_s <= delivery.pause.total_seconds() <= most_s


def test_410_switches_the_webhook_off_loudly_until_staff_deal_with_it(crew, client, deliver_all, mailoutbox):
    crew.cast.staff.is_supervisor = True
    crew.cast.staff.save()
    client.force_login(crew.cast.staff)
    with Receiver(410, 410) as cad:
        add_webhook(cad.url)
        crew.submitted()
        crew.submitted()
        deliver_all()
        crew.submitted()
        deliver_all()
    assert len(cad.received) == 1
    [email] = mailoutbox
    assert (email.to, "answered 410" in email.body) == ([crew.cast.staff.email], True)
    assert "answered 410 Gone" in client.get("/admin/delivery/webhook/").text
    client.post(
        f"/admin/delivery/webhook/{Webhook.objects.get().pk}/change/", {"url": cad.url, "is_active": "on"}
    )
    assert Webhook.objects.filter(is_active=True, gone_at=None).exists()
    assert email.subject == "A dispatch system has stopped taking requests"
    Delivery.objects.filter(channel="email").update(status="pending", due_at=timezone.now())
    deliver_all()
    assert mailoutbox[1].body.startswith("The webhook is switched on again. This alert was delayed")


@pytest.mark.parametrize("state", ["queued", "claimed", "failed once"])
@pytest.mark.parametrize("minutes", [5, 120])
def test_a_clock_set_back_strands_nothing(crew, monkeypatch, state, minutes):
    with Receiver(*([500] if state == "failed once" else [])) as cad:
        add_webhook(cad.url)
        call = crew.submitted()
        {"queued": list, "claimed": worker.claim_due, "failed once": one_pass}[state]()
        crew.medic.act(call, "cancel")
        let_pass(monkeypatch, minutes=-minutes)
        one_pass()
        one_pass()
    assert set(Delivery.objects.values_list("status", flat=True)) == {"sent"}


def test_a_push_does_not_wait_for_a_failing_one_nor_give_way_to_it(crew, deliver_all, settings):
    settings.ALLOW_INTERNAL_ADDRESSES = True
    with Receiver((503, {"Retry-After": "300"})) as service:
        decrypt = subscribe(crew.dispatcher, service.url)
        call = crew.submitted()
        one_pass()
        crew.medic.act(call, "cancel")
        one_pass()
        assert len(service.received) == 2
        deliver_all()
    launch, cancellation = (decrypt(body)["title"] for _, body in service.received)
    assert launch != cancellation
