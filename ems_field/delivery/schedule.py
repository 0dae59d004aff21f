"""Which deliveries go next, and how long one that failed waits."""

from datetime import datetime, timedelta
from typing import TypedDict

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Value
from django_stubs_ext import WithAnnotations

from ems_field.delivery.models import Channel, Delivery, Status

RETRY_AFTER_S = (1, 2, 4, 8, 15, 30, 60)
LONGEST_RETRY_AFTER_S = 15 * 60
STOPS_A_FLIGHT = ("request.cancel_requested", "request.cancelled", "request.aborted")
# How long a cancellation lets the messages before it arrive first.
ORDER_KEPT_FOR = timedelta(seconds=2)
# Machines that share a database disagree a little about the time.
CLOCKS_AGREE_WITHIN = timedelta(seconds=10)


class Urgency(TypedDict):
    is_urgent: bool


def pause_after(delivery: Delivery, asked_s: float = 0) -> timedelta:
    """`asked_s` is the recipient's Retry-After."""
    usual_s = RETRY_AFTER_S[min(delivery.tries, len(RETRY_AFTER_S) - 1)]
    return timedelta(seconds=max(usual_s, min(asked_s, LONGEST_RETRY_AFTER_S)))


def due_deliveries(now: datetime) -> "QuerySet[WithAnnotations[Delivery, Urgency]]":
    """Most pressing first. `is_urgent` marks a webhook that stops a flight, or follows one that did."""
    queue = Delivery.objects.filter(
        request=OuterRef("request"), channel=OuterRef("channel"), recipient=OuterRef("recipient")
    )
    earlier = queue.filter(status=Status.PENDING, id__lt=OuterRef("id"))
    is_urgent = Exists(queue.filter(topic__in=STOPS_A_FLIGHT, id__lte=OuterRef("id")))
    # Further off than the pause it was given, so the clock has been set back since.
    is_stranded = Q(due_at__gt=Value(now + CLOCKS_AGREE_WITHIN) + F("pause"))
    has_waited = ~Q(created_at__range=(now - ORDER_KEPT_FOR, now + CLOCKS_AGREE_WITHIN))
    # A notification replaces the one before it on the screen, so it need not wait either.
    may_overtake = Q(is_urgent=True) | Q(channel=Channel.PUSH)
    return (
        Delivery.objects.filter(Q(due_at__lte=now) | is_stranded, status=Status.PENDING)
        .annotate(is_urgent=is_urgent)
        .filter(~Exists(earlier) | (may_overtake & (has_waited | Exists(earlier.filter(tries__gt=0)))))
        .order_by("-is_urgent", "tries", "id")
    )


def sent_since(delivery: Delivery) -> QuerySet[Delivery]:
    """The later messages that have overtaken this one."""
    return Delivery.objects.filter(
        request=delivery.request_id,
        channel=delivery.channel,
        recipient=delivery.recipient,
        id__gt=delivery.pk,
        status=Status.SENT,
    )
