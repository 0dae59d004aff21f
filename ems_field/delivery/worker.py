"""The background worker, as steps that tests can call."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Collection
from concurrent.futures import Future
from datetime import timedelta

from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from ems_field.delivery.gone import stop_sending_to_recipient
from ems_field.delivery.models import Channel, Delivery, Heartbeat, Status
from ems_field.delivery.outbound import SendError
from ems_field.delivery.queueing import escalate_unanswered
from ems_field.delivery.schedule import RETRY_AFTER_S as RETRY_AFTER_S
from ems_field.delivery.schedule import due_deliveries, pause_after
from ems_field.delivery.transports import PUSH_LIFETIME_S, TRANSPORTS, GoneError
from ems_field.prepared import prepared

logger = logging.getLogger(__name__)

POLL_S = 0.2
CHORES_EVERY_S = 3
LEASE = timedelta(seconds=15)
# A recipient that answers a byte at a time never trips a socket's timeout.
LONGEST_ATTEMPT_S = 60
GIVE_UP_AFTER = {
    Channel.WEBHOOK: timedelta(days=1),
    Channel.PUSH: timedelta(seconds=PUSH_LIFETIME_S),
    Channel.EMAIL: timedelta(hours=1),
}
# Each recipient has its own allowance, so a dead one delays nobody else. Cancellations have as much again.
AT_ONCE_PER_RECIPIENT = 4

# Other packages' loops. Each runs in its own thread, so that it never holds up a delivery.
SIDE_JOBS: set[Callable[[threading.Event], None]] = set()

Recipient = tuple[str, int]


@prepared()
def _any_pending() -> QuerySet[Delivery, int]:
    return Delivery.objects.filter(status=Status.PENDING).values_list("pk", flat=True)[:1]


def claim_due(busy: Counter[Recipient] | None = None) -> list[Delivery]:
    now, taken = timezone.now(), Counter(busy)
    claimed: list[Delivery] = []
    for delivery in due_deliveries(now) if _any_pending() else ():
        recipient = (delivery.channel, delivery.recipient)
        allowance = AT_ONCE_PER_RECIPIENT * (2 if delivery.is_urgent else 1)
        unclaimed = Delivery.objects.filter(pk=delivery.pk, status=Status.PENDING, due_at=delivery.due_at)
        if taken[recipient] < allowance and unclaimed.update(due_at=now + LEASE, pause=LEASE):
            taken[recipient] += 1
            claimed.append(delivery)
    return claimed


def _renew_leases(deliveries: Collection[Delivery]) -> None:
    if deliveries:
        held = Delivery.objects.filter(pk__in=[each.pk for each in deliveries])
        held.update(due_at=timezone.now() + LEASE, pause=LEASE)


def _start_sending(delivery: Delivery) -> Future[None]:
    """Its thread never touches the database, so any number of them can wait on their recipients."""
    sent = Future[None]()
    try:
        send = TRANSPORTS[Channel(delivery.channel)](delivery)
    except DatabaseError:
        raise
    except Exception as fault:
        sent.set_exception(fault)
        return sent

    def send_and_report() -> None:
        try:
            send()
        except Exception as fault:
            sent.set_exception(fault)
        else:
            sent.set_result(None)

    # Not a pool's thread, which would keep a stopping worker waiting on a hung recipient.
    threading.Thread(target=send_and_report, daemon=True).start()
    return sent


def attempt(delivery: Delivery) -> None:
    _record_attempt(delivery, _start_sending(delivery).exception())


def _record_attempt(delivery: Delivery, fault: BaseException | None) -> None:
    channel, status, outcome = Channel(delivery.channel), Status.SENT, "Delivered"
    if fault:
        if not isinstance(fault, SendError):
            logger.error("Delivery %s met an unexpected fault", delivery.message_id, exc_info=fault)
        is_final = isinstance(fault, SendError) and fault.is_permanent
        is_stale = timezone.now() - delivery.created_at > GIVE_UP_AFTER[channel]
        status, outcome = Status.FAILED if is_final or is_stale else Status.PENDING, str(fault)[:300]
    pause = pause_after(delivery, fault.retry_after_s if isinstance(fault, SendError) else 0)
    with transaction.atomic():
        if isinstance(fault, GoneError):
            stop_sending_to_recipient(delivery)
        delivery.attempts.create(outcome=outcome)
        Delivery.objects.filter(pk=delivery.pk, status=Status.PENDING).update(
            status=status, tries=F("tries") + 1, due_at=timezone.now() + pause, pause=pause
        )


def do_chores() -> None:
    escalate_unanswered()
    Heartbeat.objects.update_or_create(pk=1, defaults={"seen_at": timezone.now()})


def run(stop: threading.Event) -> None:
    for job in SIDE_JOBS:
        threading.Thread(target=job, args=[stop], daemon=True).start()
    sending: dict[Delivery, tuple[Future[None], float]] = {}
    chores_due = 0.0
    while not stop.wait(POLL_S):
        try:
            for delivery, (sent, started) in list(sending.items()):
                if sent.done() or time.monotonic() - started > LONGEST_ATTEMPT_S:
                    # Dropped first: if this cannot be stored, its lease runs out and the rest go on.
                    del sending[delivery]
                    _record_attempt(
                        delivery, sent.exception() if sent.done() else SendError("No whole answer")
                    )
            for delivery in claim_due(Counter((each.channel, each.recipient) for each in sending)):
                if delivery not in sending:
                    sending[delivery] = _start_sending(delivery), time.monotonic()
            if time.monotonic() >= chores_due:
                chores_due = time.monotonic() + CHORES_EVERY_S
                _renew_leases(sending)
                do_chores()
        except DatabaseError:
            logger.warning("The worker is waiting for the database")
            connection.close()
            stop.wait(1)
    connection.close()
