"""The background worker, as steps that tests can call."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future
from datetime import timedelta

from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.db.models import Exists, F, OuterRef
from django.utils import timezone

from ems_field.delivery.models import Channel, Delivery, Heartbeat, PushSubscription, Status
from ems_field.delivery.outbound import SendError
from ems_field.delivery.queueing import escalate_unanswered
from ems_field.delivery.transports import PUSH_LIFETIME_S, TRANSPORTS, GoneError

logger = logging.getLogger(__name__)

POLL_S = 0.2
CHORES_EVERY_S = 3
LEASE = timedelta(seconds=15)
RETRY_AFTER_S = (1, 2, 4, 8, 15, 30, 60)
GIVE_UP_AFTER = {
    Channel.WEBHOOK: timedelta(days=1),
    Channel.PUSH: timedelta(seconds=PUSH_LIFETIME_S),
    Channel.EMAIL: timedelta(hours=1),
}
# Each recipient has its own allowance, so a dead one delays nobody else.
AT_ONCE_PER_RECIPIENT = 4

# Other packages' loops. Each runs in its own thread, so that it never holds up a delivery.
SIDE_JOBS: set[Callable[[threading.Event], None]] = set()

Recipient = tuple[str, int]


def claim_due(busy: Counter[Recipient] | None = None) -> list[Delivery]:
    now, taken = timezone.now(), Counter(busy)
    pending = Delivery.objects.filter(status=Status.PENDING)
    earlier = pending.filter(
        request=OuterRef("request"),
        channel=OuterRef("channel"),
        recipient=OuterRef("recipient"),
        id__lt=OuterRef("id"),
    )
    claimed = []
    for delivery in pending.filter(~Exists(earlier), due_at__lte=now).order_by("tries", "id"):
        recipient = (delivery.channel, delivery.recipient)
        unclaimed = pending.filter(pk=delivery.pk, due_at=delivery.due_at)
        if taken[recipient] < AT_ONCE_PER_RECIPIENT and unclaimed.update(due_at=now + LEASE):
            taken[recipient] += 1
            claimed.append(delivery)
    return claimed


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
        if isinstance(fault, GoneError) and channel == Channel.PUSH:
            PushSubscription.objects.filter(pk=delivery.recipient).delete()
        is_final = isinstance(fault, SendError) and fault.is_permanent
        is_stale = timezone.now() - delivery.created_at > GIVE_UP_AFTER[channel]
        status, outcome = Status.FAILED if is_final or is_stale else Status.PENDING, str(fault)[:300]
    wait = timedelta(seconds=RETRY_AFTER_S[min(delivery.tries, len(RETRY_AFTER_S) - 1)])
    with transaction.atomic():
        delivery.attempts.create(outcome=outcome)
        Delivery.objects.filter(pk=delivery.pk, status=Status.PENDING).update(
            status=status, tries=F("tries") + 1, due_at=timezone.now() + wait
        )


def do_chores() -> None:
    escalate_unanswered()
    Heartbeat.objects.update_or_create(pk=1, defaults={"seen_at": timezone.now()})


def run(stop: threading.Event) -> None:
    for job in SIDE_JOBS:
        threading.Thread(target=job, args=[stop], daemon=True).start()
    sending: dict[Future[None], Delivery] = {}
    chores_due = 0.0
    while not stop.wait(POLL_S):
        try:
            for finished in [each for each in sending if each.done()]:
                # Dropped first: if this cannot be stored, its lease runs out and the rest go on.
                _record_attempt(sending.pop(finished), finished.exception())
            for delivery in claim_due(Counter((each.channel, each.recipient) for each in sending.values())):
                sending[_start_sending(delivery)] = delivery
            if time.monotonic() >= chores_due:
                chores_due = time.monotonic() + CHORES_EVERY_S
                do_chores()
        except DatabaseError:
            logger.warning("The worker is waiting for the database")
            connection.close()
            stop.wait(1)
    connection.close()
