"""Who is not getting what is sent to them."""

from datetime import timedelta

from django.db.models import Max, Q, QuerySet
from django.utils import timezone

from ems_field.agencies.models import Person, Region
from ems_field.delivery.models import Channel, Delivery, PushSubscription, Status, Webhook

# Fewer may be no more than a restart at the other end.
TRIES_BEFORE_FAILING = 3
FAILURE_SHOWN_FOR = timedelta(days=7)


def recipient_of(delivery: Delivery) -> str:
    if delivery.channel == Channel.EMAIL:
        person = Person.objects.filter(pk=delivery.recipient).first()
        return f"{person} ({person.email})" if person else "Removed"
    model = Webhook if delivery.channel == Channel.WEBHOOK else PushSubscription
    return str(model.objects.filter(pk=delivery.recipient).first() or "Removed")


def last_outcome(delivery: Delivery) -> str:
    return str(delivery.attempts.last() or "")


def failing_deliveries(regions: QuerySet[Region]) -> list[Delivery]:
    """For each webhook and mailbox in use, its newest failure, unless one after it was delivered."""
    webhooks = Webhook.objects.filter(region__in=regions, is_active=True)
    supervisors = Person.objects.filter(region__in=regions, is_active=True, is_supervisor=True)
    troubled = Delivery.objects.filter(
        Q(status=Status.FAILED) | Q(status=Status.PENDING, tries__gte=TRIES_BEFORE_FAILING),
        Q(channel=Channel.WEBHOOK, recipient__in=webhooks.values("pk"))
        | Q(channel=Channel.EMAIL, recipient__in=supervisors.values("pk")),
        due_at__gt=timezone.now() - FAILURE_SHOWN_FOR,
    )
    newest = troubled.values("channel", "recipient").annotate(last=Max("pk")).values("last")
    return [
        each
        for each in Delivery.objects.filter(pk__in=newest).order_by("pk")
        if each.status == Status.PENDING
        or not Delivery.objects.filter(
            channel=each.channel, recipient=each.recipient, status=Status.SENT, pk__gt=each.pk
        ).exists()
    ]
