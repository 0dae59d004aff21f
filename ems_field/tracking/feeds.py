"""The worker's polling of ADS-B feeds. Each has a thread, so a dead one holds up nothing else."""

import logging
import threading
from datetime import timedelta

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone
from pydantic import ValidationError

from ems_field.delivery.outbound import SendError, exchange
from ems_field.errors import RefusedError
from ems_field.positions.adsb import AdsbReport, take_adsb, with_transponders
from ems_field.positions.models import ADSB_FRESH_FOR, Feed
from ems_field.prepared import prepared

logger = logging.getLogger(__name__)

LOOK_EVERY_S = 0.5
LOOK_WITH_NO_FEEDS_S = 3
LONGEST_PAUSE_S = 300


@prepared()
def _active_feeds() -> QuerySet[Feed]:
    return Feed.objects.filter(is_active=True)


def claim(feed: Feed) -> bool:
    """True for the one worker that is to ask it now."""
    now = timezone.now()
    if feed.asked_at and -LONGEST_PAUSE_S <= (now - feed.asked_at).total_seconds() < feed.every_s:
        return False
    return bool(Feed.objects.filter(pk=feed.pk, asked_at=feed.asked_at).update(asked_at=now))


def _report_from(feed: Feed, addresses: list[str]) -> AdsbReport:
    headers = {"Accept": "application/json", "Accept-Encoding": "gzip", "User-Agent": "EMS Field"}
    if feed.key_header and feed.key:
        headers[feed.key_header] = feed.key
    allow_internal = feed.set_by_operator or settings.ALLOW_INTERNAL_ADDRESSES
    url = feed.url.replace("{hex}", ",".join(addresses))
    answer = exchange(url, None, headers, allow_internal=allow_internal)
    if answer.status != 200:
        raise SendError(f"It answered {answer.status}.", retry_after_s=answer.retry_after_s)
    try:
        return AdsbReport.model_validate_json(answer.body)
    except ValidationError as error:
        raise SendError("The answer is not an aircraft.json, or a v2 service's.") from error


def poll(feed: Feed) -> None:
    """Asks once, and notes on the feed how that went."""
    addresses = [aircraft.icao_hex.lower() for aircraft in with_transponders(feed.region_id)]
    row = Feed.objects.filter(pk=feed.pk)
    if not addresses:
        row.update(fault="No aircraft in the region has an ICAO address.")
        return
    try:
        report = _report_from(feed, addresses)
        take_adsb(feed.region_id, report)
    except (SendError, RefusedError) as fault:
        row.update(fault=str(fault)[:300])
        if isinstance(fault, SendError) and fault.retry_after_s:
            row.update(asked_at=timezone.now() + timedelta(seconds=min(fault.retry_after_s, LONGEST_PAUSE_S)))
        return
    now = timezone.now()
    is_old = report.made_at < now - ADSB_FRESH_FOR
    row.update(
        heard_at=now, fault="Its data is old: it has stopped, or its clock is wrong." if is_old else ""
    )


def _poll_and_close(feed: Feed) -> None:
    try:
        poll(feed)
    except Exception:
        logger.exception("ADS-B feed %s could not be read", feed.pk)
    finally:
        connection.close()


def keep_polling(stop: threading.Event) -> None:
    asking: dict[int, threading.Thread] = {}
    while not stop.is_set():
        feeds = []
        try:
            asking = {key: thread for key, thread in asking.items() if thread.is_alive()}
            feeds = _active_feeds()
            for feed in feeds:
                if feed.pk not in asking and claim(feed):
                    asking[feed.pk] = threading.Thread(target=_poll_and_close, args=[feed], daemon=True)
                    asking[feed.pk].start()
        except DatabaseError:
            connection.close()
        stop.wait(LOOK_EVERY_S if feeds else LOOK_WITH_NO_FEEDS_S)
    connection.close()
