"""Health checks and metrics, for load balancers and monitors."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.db.models import Max, Min, QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from ems_field.agencies.models import Region
from ems_field.delivery.models import Delivery, Status, Webhook
from ems_field.missions.models import LIVE, Request, State
from ems_field.operations.ages import WORKER_DEAD_AFTER_S, age_s, last_backup_at, worker_is_up

UNANSWERED = (State.AWAITING_APPROVAL, State.SUBMITTED, State.CANCEL_REQUESTED)


def _longest_wait_s(waiting: QuerySet[Any], since: str) -> float:
    # The newest counts too, since it is the one that may lie in the future.
    ends = waiting.aggregate(oldest=Min(since), newest=Max(since)).values()
    return max((age_s(moment) for moment in ends if moment), default=0)


@require_safe
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    # Raises when the database is away, which the error handler turns into a 503.
    Region.objects.exists()
    return JsonResponse({"status": "ok"})


@require_safe
@never_cache
def readiness(request: HttpRequest) -> HttpResponse:
    if not Region.objects.exists():
        detail = "The database has no region, so nobody can sign in. Restore it, or run `ems-field setup`."
        return JsonResponse({"status": "not_set_up", "detail": detail}, status=503)
    if worker_is_up():
        return JsonResponse({"status": "ok"})
    detail = f"No worker has run in {WORKER_DEAD_AFTER_S} s. Webhooks, pushes and alerts are waiting."
    return JsonResponse({"status": "worker_down", "detail": detail}, status=503)


class StoredState(Collector):
    """Reads only the database, so every app process gives the same answer."""

    def collect(self) -> Iterator[GaugeMetricFamily]:
        yield GaugeMetricFamily("ems_field_worker_up", "1 while a worker is running.", int(worker_is_up()))
        yield GaugeMetricFamily(
            "ems_field_last_backup_age_seconds", "Since the last good backup.", age_s(last_backup_at())
        )
        gone = Webhook.objects.exclude(gone_at=None).count()
        yield GaugeMetricFamily("ems_field_disabled_webhooks", "Switched off by answering 410.", gone)
        waiting = Delivery.objects.filter(status=Status.PENDING)
        yield GaugeMetricFamily("ems_field_pending_deliveries", "Messages not yet sent.", waiting.count())
        yield GaugeMetricFamily(
            "ems_field_oldest_pending_delivery_seconds",
            "The longest a message has waited.",
            _longest_wait_s(waiting, "created_at"),
        )
        live = GaugeMetricFamily("ems_field_live_requests", "Unfinished requests.", labels=["region"])
        oldest = GaugeMetricFamily(
            "ems_field_oldest_unanswered_request_seconds",
            "The longest wait for a commander or a dispatcher.",
            labels=["region"],
        )
        for pk, slug in Region.objects.values_list("pk", "slug"):
            requests = Request.objects.filter(region=pk, drill=False)
            live.add_metric([slug], requests.filter(state__in=LIVE).count())
            oldest.add_metric([slug], _longest_wait_s(requests.filter(state__in=UNANSWERED), "state_at"))
        yield from (live, oldest)


@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    offered = request.headers.get("Authorization", "")
    if not (settings.METRICS_TOKEN and constant_time_compare(offered, f"Bearer {settings.METRICS_TOKEN}")):
        return JsonResponse({"detail": "Send EMS_FIELD_METRICS_TOKEN as a bearer token."}, status=401)
    registry = CollectorRegistry()
    registry.register(StoredState())
    return HttpResponse(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)
