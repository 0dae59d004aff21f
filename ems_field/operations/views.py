"""What load balancers and monitors ask."""

from collections.abc import Iterator
from datetime import datetime

from django.conf import settings
from django.db.models import Count, Min
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from ems_field.agencies.models import Region
from ems_field.delivery.models import Delivery, Heartbeat, Status
from ems_field.missions.models import LIVE, Request, State

WORKER_DEAD_AFTER_S = 30
UNANSWERED = (State.AWAITING_APPROVAL, State.SUBMITTED, State.CANCEL_REQUESTED)


def _age_s(moment: datetime | None) -> float:
    return (timezone.now() - moment).total_seconds() if moment else 0


def _worker_is_up() -> bool:
    beat = Heartbeat.objects.first()
    return beat is not None and _age_s(beat.seen_at) < WORKER_DEAD_AFTER_S


@require_safe
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    # Raises when the database is away, which the error handler turns into a 503.
    Region.objects.exists()
    return JsonResponse({"status": "ok"})


@require_safe
@never_cache
def readiness(request: HttpRequest) -> HttpResponse:
    if _worker_is_up():
        return JsonResponse({"status": "ok"})
    detail = f"No worker has run in {WORKER_DEAD_AFTER_S} s. Webhooks, pushes and alerts are waiting."
    return JsonResponse({"status": "worker_down", "detail": detail}, status=503)


class StoredState(Collector):
    """Reads only the database, so every app process gives the same answer."""

    def collect(self) -> Iterator[GaugeMetricFamily]:
        yield GaugeMetricFamily("ems_field_worker_up", "1 while a worker is running.", int(_worker_is_up()))
        waiting = Delivery.objects.filter(status=Status.PENDING).aggregate(
            n=Count("pk"), at=Min("created_at")
        )
        yield GaugeMetricFamily("ems_field_pending_deliveries", "Messages not yet sent.", waiting["n"])
        yield GaugeMetricFamily(
            "ems_field_oldest_pending_delivery_seconds",
            "The longest a message has waited.",
            _age_s(waiting["at"]),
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
            since = requests.filter(state__in=UNANSWERED).aggregate(at=Min("state_at"))["at"]
            oldest.add_metric([slug], _age_s(since))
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
