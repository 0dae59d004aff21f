"""A page that polls. The answer is empty until the region's record changes or a deadline passes.

What a board shows is named by a digest of all that it depends on, and the span of time in which it holds.
So any process can answer an unchanged poll without building the board.
"""

from collections.abc import Callable
from datetime import datetime
from hashlib import sha256

from django.db.models import BigIntegerField, Expression, QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.cache import patch_vary_headers

from ems_field.agencies.access import PageRequest
from ems_field.agencies.models import Aircraft
from ems_field.console.cards import ENDED_LISTED_FOR, Board
from ems_field.console.entries import Entry
from ems_field.console.rows import Drawn
from ems_field.missions.deadlines import steady_span
from ems_field.missions.selectors import region_revision
from ems_field.prepared import prepared
from ems_field.ui.assets import asset_url, build_digest

# Staff change these in admin, with no event.
SHOWN_OF_AIRCRAFT = (
    "name", "aircraft_class", "operator", "operator_phone", "base__name", "speed_kt", "range_limit_mi",
    "is_secondary", "is_available", "fault_at", "away_latitude", "away_longitude", "notes",
)  # fmt: skip


@prepared(BigIntegerField)
def _fleet_as_shown(region_id: Expression) -> QuerySet[Aircraft, tuple[object, ...]]:
    return Aircraft.objects.filter(region=region_id).values_list(*SHOWN_OF_AIRCRAFT)


class LiveBoard(Board):
    entries: list[Entry]
    queue: Drawn
    others: Drawn


def from_console(response: HttpResponse) -> HttpResponse:
    """Marks the answer as ours, so that the page never mistakes a captive portal's for it."""
    response["X-Console"] = "1"
    response["X-Build"] = build_digest()
    response["X-Now"] = f"{timezone.now().timestamp():.3f}"
    return response


def _still_holds(shown: str, digest: str, chosen: str, now: datetime) -> bool:
    try:
        was, open_id, since, until = shown.split("_")
        return was == digest and chosen in ("", open_id) and float(since) <= now.timestamp() < float(until)
    except ValueError:
        return False


def _span(board: LiveBoard, now: datetime) -> tuple[float, float]:
    moments = [moment for card in board.get("cards", ()) for moment in card.get("moments", ())]
    moments += [one.state_at + ENDED_LISTED_FOR for one in board.get("ended", ())]
    spans = [steady_span(moments, now), *(entry.span for entry in board.get("entries", ()))]
    return max(since for since, _ in spans), min(until for _, until in spans)


def live_page(
    request: PageRequest, folder: str, context: Callable[[], LiveBoard], depends_on: object = None
) -> HttpResponse:
    """`depends_on` is whatever else can change the board without an event."""
    region, now = request.region, timezone.now()
    sources = (region_revision(region), region.policy_version_id, _fleet_as_shown(region.pk), depends_on)
    digest = sha256(repr((request.user.pk, build_digest(), sources)).encode()).hexdigest()[:16]
    if request.htmx and _still_holds(
        request.GET.get("shown", ""), digest, request.GET.get("chosen", ""), now
    ):
        return from_console(HttpResponse(status=204))
    board = context()
    open_id = next((card["id"] for card in board.get("cards", ())), "")
    stamps = {
        "shown": "_".join(map(str, (digest, open_id, *_span(board, now)))),
        "now": f"{now.timestamp():.3f}",
        "ticker": asset_url("console/ticker.js"),
        "build": build_digest(),
        # Said, not done: a page that reloaded itself would lose what is typed and leave its alarm mute.
        "must_reload": bool(request.htmx) and request.GET.get("build") != build_digest(),
    }
    response = render(request, f"{folder}/{'board' if request.htmx else 'page'}.html", {**board, **stamps})
    patch_vary_headers(response, ["HX-Request"])
    return from_console(response)
