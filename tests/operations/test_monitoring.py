import json
import logging
import math
from datetime import timedelta
from smtplib import SMTPRecipientsRefused

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from ems_field.delivery.models import Delivery, Heartbeat, Webhook
from ems_field.delivery.worker import attempt, do_chores
from ems_field.missions.models import Request
from ems_field.operations.logs import JsonFormatter
from ems_field.operations.models import Backup
from tests.support.boards import let_pass


def test_readiness_and_metrics_show_a_dead_worker_and_the_oldest_unanswered_request(crew, client, settings):
    request_id = crew.submitted()

    def read():
        values = gauges(client, settings)
        waited_min = values["oldest_unanswered_request_seconds"] // 600 * 10
        return client.get("/readyz").status_code, values["worker_up"], waited_min

    long_ago = timezone.now() - timedelta(minutes=10)
    Request.objects.update(state_at=long_ago)
    Heartbeat.objects.create(pk=1, seen_at=long_ago)
    assert read() == (503, 0, 10)
    crew.dispatcher.act(request_id, "acknowledge")
    do_chores()
    assert read() == (200, 1, 0)


def gauges(client, settings):
    settings.METRICS_TOKEN = "scraper"
    text = client.get("/metrics", headers={"Authorization": "Bearer scraper"}).text
    return {
        each.name.removeprefix("ems_field_"): each.samples[0].value
        for each in text_string_to_metric_families(text)
    }


def test_a_clock_set_back_hides_no_dead_worker_wait_or_missing_backup(crew, client, settings, monkeypatch):
    Webhook.objects.create(region=crew.cast.region, url="https://cad.example/")
    crew.submitted()
    do_chores()
    Backup.objects.create()
    let_pass(monkeypatch, hours=-2)
    found = gauges(client, settings)
    assert (client.get("/readyz").status_code, found["worker_up"]) == (503, 0)
    assert {value for name, value in found.items() if name.endswith("_seconds")} == {math.inf}
    do_chores()
    assert client.get("/readyz").status_code == 200


def test_admin_and_the_metrics_show_the_last_backup_and_a_disabled_webhook(kern, outsiders, client, settings):
    def read():
        page = client.get("/admin/").text
        return page, "check the nightly backup" in page, gauges(client, settings)["last_backup_age_seconds"]

    client.force_login(kern.staff)
    page, is_warned, age = read()
    assert ("No backup is on record" in page, is_warned, age) == (True, True, math.inf)
    for hours, is_overdue in ((30, True), (3, False)):
        Backup.objects.create(made_at=timezone.now() - timedelta(hours=hours))
        page, is_warned, age = read()
        assert ("Last good backup" in page, is_warned, age // 3600) == (True, is_overdue, hours)

    for count, region in enumerate((outsiders.region, kern.region), 1):
        Webhook.objects.create(region=region, is_active=False, gone_at=timezone.now())
        assert gauges(client, settings)["disabled_webhooks"] == count
        for path in ("/admin/", "/admin/missions/request/"):
            assert ("told of no requests" in client.get(path).text) == (region == kern.region)


def test_staff_and_the_operator_are_told_plainly_when_there_is_no_mail_server(
    kern, client, settings, mailoutbox
):
    client.force_login(kern.staff)
    assert "No mail server" not in client.get("/admin/").text
    call_command("sendtestemail", "it@example.org")
    assert mailoutbox[0].to == ["it@example.org"]
    settings.EMAIL_BACKEND = "ems_field.operations.mail.NoMailServer"
    assert "supervisors get no email" in client.get("/admin/").text
    with pytest.raises(CommandError, match="No email was sent: No mail server is set up"):
        call_command("sendtestemail", "it@example.org")


def test_a_log_line_names_the_fault_but_not_the_data_in_it(caplog):
    try:
        int("Jane Doe")
    except ValueError:
        logging.getLogger("ems_field").exception(
            "Failed at %s and %s", "/accounts/password/reset/key/1-secret/", "/accounts/welcome/secret/"
        )
    line = JsonFormatter().format(caplog.records[0])
    assert json.loads(line)["error"] == "ValueError"
    assert "Jane" not in line
    assert "secret" not in line


def test_the_content_security_policy_admits_only_the_regions_tile_host(kern, client):
    kern.region.tile_url = "https://tiles.example.org/{z}/{x}/{y}.png"
    kern.region.save()
    assert "tiles.example.org" not in client.get("/healthz")["Content-Security-Policy"]
    client.force_login(kern.medic)
    directives = client.get("/healthz")["Content-Security-Policy"].split("; ")
    assert [line.split()[0] for line in directives if "https://tiles.example.org" in line] == ["img-src"]


def test_an_empty_database_is_not_ready(db, client):
    do_chores()
    answer = client.get("/readyz")
    assert (answer.status_code, answer.json()["status"]) == (503, "not_set_up")


def test_admins_first_page_names_whatever_is_not_getting_through(crew, outsiders, client):
    def first_page(cast=crew.cast):
        client.force_login(cast.staff)
        return client.get("/admin/").text

    region = crew.cast.region
    assert "worker is not running" in first_page()
    do_chores()
    Webhook.objects.create(region=region, url="https://cad.example/")
    region.people.filter(role="dispatcher").update(is_supervisor=True)
    request_id = crew.submitted()
    assert "banner danger" not in first_page()

    Delivery.objects.update(tries=3)
    Delivery.objects.get().attempts.create(outcome="HTTP 401")
    mail = {"request_id": request_id, "channel": "email", "recipient": crew.cast.dispatcher.pk, "body": {}}
    Delivery.objects.create(**mail, status="failed")
    region.feeds.create(url="https://adsb.example/", fault="No answer.")
    told = first_page()
    assert "Webhooks are not reaching https://cad.example/.</strong> HTTP 401" in told
    assert "Emails are not reaching Desk 3 (kern-dispatcher@example.org)" in told
    assert "No positions are coming from https://adsb.example/" in told
    listed = client.get("/admin/delivery/delivery/").text
    assert all(words in listed for words in ("HTTP 401", "kern-dispatcher@example.org"))
    assert ".example" not in first_page(outsiders)

    Delivery.objects.filter(channel="webhook").update(status="sent")
    Delivery.objects.create(**mail, status="sent")
    assert "not reaching" not in first_page()


def test_an_alert_says_whose_request_it_is_and_why_a_mailbox_refused_it(crew, monkeypatch):
    def refuse(subject, body, sender, recipients):
        raise SMTPRecipientsRefused({recipients[0]: (550, b"no such user")})

    monkeypatch.setattr("ems_field.delivery.transports.send_mail", refuse)
    crew.cast.region.people.filter(role="staff").update(is_supervisor=True)
    crew.submitted()
    let_pass(monkeypatch, minutes=2)
    do_chores()
    attempt(alert := Delivery.objects.get())
    assert "The request is from Medic 12. The scene is about" in alert.body["body"]
    assert alert.attempts.get().outcome == "The mail server answered 550: no such user"
