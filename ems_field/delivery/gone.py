"""Stops sending to a recipient that answers that it is gone, and tells supervisors of a webhook."""

from urllib.parse import urlsplit

from django.utils import timezone

from ems_field.agencies.models import Person
from ems_field.delivery.models import Channel, Delivery, PushSubscription, Webhook

TOPIC = "webhook_disabled"


def alert_tag(webhook: Webhook) -> str:
    return f"webhook-{webhook.pk}"


def _tell_supervisors(webhook: Webhook, refused: Delivery) -> None:
    body = {
        "title": "A dispatch system has stopped taking requests",
        # Only the host: the rest of an address can hold a secret.
        "body": f"{urlsplit(webhook.url).hostname} answered 410 Gone, so it is told of no request or "
        f"cancellation in {webhook.region}. Have dispatch work from the board, and see Webhooks in admin.",
        "url": "/",
        "tag": alert_tag(webhook),
    }
    supervisors = Person.objects.filter(region=webhook.region_id, is_supervisor=True, is_active=True)
    recipients = [(Channel.EMAIL, person.pk) for person in supervisors if person.email]
    recipients += [
        (Channel.PUSH, each.pk) for each in PushSubscription.objects.filter(person__in=supervisors)
    ]
    Delivery.objects.bulk_create(
        Delivery(request_id=refused.request_id, channel=channel, recipient=recipient, topic=TOPIC, body=body)
        for channel, recipient in recipients
    )


def stop_sending_to_recipient(delivery: Delivery) -> None:
    if delivery.channel == Channel.PUSH:
        PushSubscription.objects.filter(pk=delivery.recipient).delete()
        return
    active = Webhook.objects.filter(pk=delivery.recipient, is_active=True)
    # Of several messages refused together, only the one that switches it off tells anyone.
    if active.update(is_active=False, gone_at=timezone.now()):
        _tell_supervisors(Webhook.objects.get(pk=delivery.recipient), delivery)
