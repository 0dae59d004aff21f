import json
import logging
from datetime import timedelta

from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from ems_field.delivery.models import Heartbeat
from ems_field.delivery.worker import do_chores
from ems_field.missions.models import Request
from ems_field.operations.logs import JsonFormatter


def test_readiness_and_metrics_show_a_dead_worker_and_the_oldest_unanswered_request(crew, client, settings):
    settings.METRICS_TOKEN = "scraper"
    request_id = crew.submitted()

    def read():
        text = client.get("/metrics", headers={"Authorization": "Bearer scraper"}).text
        values = {family.name: family.samples[0].value for family in text_string_to_metric_families(text)}
        waited_min = values["ems_field_oldest_unanswered_request_seconds"] // 600 * 10
        return client.get("/readyz").status_code, values["ems_field_worker_up"], waited_min

    long_ago = timezone.now() - timedelta(minutes=10)
    Request.objects.update(state_at=long_ago)
    Heartbeat.objects.create(pk=1, seen_at=long_ago)
    assert read() == (503, 0, 10)
    crew.dispatcher.act(request_id, "acknowledge")
    do_chores()
    assert read() == (200, 1, 0)


def test_a_log_line_names_the_fault_but_not_the_data_in_it(caplog):
    try:
        int("Jane Doe")
    except ValueError:
        logging.getLogger("ems_field").exception("Failed at %s", "/accounts/password/reset/key/1-secret/")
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
