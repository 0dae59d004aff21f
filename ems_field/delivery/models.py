"""Where messages go, the messages waiting to go, and each try."""

import base64
import secrets
import uuid
from datetime import timedelta

from django.db import models
from django.utils import timezone

from ems_field.agencies.models import Person, Region
from ems_field.missions.models import Request


def new_webhook_secret() -> str:
    return "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()


class Webhook(models.Model):
    region = models.ForeignKey(Region, models.PROTECT, related_name="webhooks")
    url = models.CharField("URL", max_length=500)
    secret = models.CharField(max_length=80, default=new_webhook_secret, editable=False)
    is_active = models.BooleanField("active", default=True)
    # Only an address given on the server's own command line may lie inside its network.
    set_by_operator = models.BooleanField(default=False, editable=False)
    # When it last answered 410, which switched it off. Cleared once staff have dealt with it.
    gone_at = models.DateTimeField(null=True, editable=False)

    def __str__(self) -> str:
        return self.url


class PushSubscription(models.Model):
    person = models.ForeignKey(Person, models.CASCADE, related_name="push_subscriptions")
    endpoint = models.CharField(max_length=1000, unique=True)
    keys = models.JSONField()
    browser = models.CharField(max_length=32, blank=True, db_index=True)

    def __str__(self) -> str:
        return f"A browser of {self.person}"


class Channel(models.TextChoices):
    WEBHOOK = "webhook"
    PUSH = "push"
    EMAIL = "email"


class Status(models.TextChoices):
    PENDING = "pending"
    SENT = "sent"
    FAILED = "failed"


class Delivery(models.Model):
    """One message to one recipient. `schedule.py` orders those with the same request and `recipient`."""

    message_id = models.UUIDField(default=uuid.uuid4, unique=True)
    request = models.ForeignKey(Request, models.PROTECT, related_name="deliveries")
    channel = models.CharField(max_length=10, choices=Channel)
    # The id of a Webhook, a PushSubscription or a Person, by channel.
    recipient = models.BigIntegerField()
    topic = models.CharField(max_length=60)
    body = models.JSONField()
    status = models.CharField(max_length=10, choices=Status, default=Status.PENDING)
    tries = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    # A worker claims a delivery by moving this ahead, so one that dies leaves it to come due again.
    due_at = models.DateTimeField(default=timezone.now)
    # How far ahead `due_at` was when it was set.
    pause = models.DurationField(default=timedelta)

    class Meta:
        verbose_name_plural = "deliveries"
        indexes = [models.Index(fields=["status", "due_at"])]

    def __str__(self) -> str:
        return f"{self.topic} by {self.channel}"


class Attempt(models.Model):
    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="attempts")
    at = models.DateTimeField(default=timezone.now)
    outcome = models.CharField(max_length=300)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.outcome


class Heartbeat(models.Model):
    """The one row that any live worker keeps fresh."""

    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"A worker ran at {self.seen_at}"
