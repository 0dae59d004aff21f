"""Sends one delivery over its channel, or raises SendError."""

import json
import time
from typing import Any

from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from django.conf import settings
from django.core.mail import send_mail
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.http import urlsafe_base64_encode
from py_vapid import Vapid
from pywebpush import WebPusher
from standardwebhooks import Webhook as Signer

from ems_field.agencies.models import Person
from ems_field.delivery import outbound
from ems_field.delivery.models import Channel, Delivery, PushSubscription, Webhook
from ems_field.delivery.outbound import SendError
from ems_field.missions.models import LIVE, State

PUSH_LIFETIME_S = 600
ORDERS_A_FLIGHT = set(LIVE) - {State.CANCEL_REQUESTED}


def _require_success(status: int, *, gone: tuple[int, ...]) -> None:
    if not 200 <= status < 300:
        raise SendError(f"Answered {status}", is_permanent=status in gone)


def _as_it_stands(delivery: Delivery) -> dict[str, Any]:
    """The stored body, changed only if it would pass for a live launch that has since ended."""
    data, request = delivery.body["data"], delivery.request
    if data["state"] not in ORDERS_A_FLIGHT or request.state in ORDERS_A_FLIGHT:
        return dict(delivery.body)
    script = [f"Do not act on this. The request is now: {request.get_state_display().lower()}."]
    return {**delivery.body, "data": data | {"state": request.state, "superseded": True, "script": script}}


def send_webhook(delivery: Delivery) -> None:
    webhook = Webhook.objects.filter(pk=delivery.recipient, is_active=True).first()
    if webhook is None:
        raise SendError("The webhook is switched off.", is_permanent=True)
    body, message_id, now = (
        json.dumps(_as_it_stands(delivery)),
        f"msg_{delivery.message_id.hex}",
        timezone.now(),
    )
    headers = {
        "Content-Type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Signer(webhook.secret).sign(message_id, now, body),
    }
    allow_internal = webhook.set_by_operator or settings.ALLOW_INTERNAL_ADDRESSES
    _require_success(
        outbound.post(webhook.url, body.encode(), headers, allow_internal=allow_internal), gone=(410,)
    )


def _push_key() -> ec.EllipticCurvePrivateKey:
    # Derived from the secret key, so that every process has it with nothing more to store.
    seed = salted_hmac("web push", "signing key", algorithm="sha256").digest()
    return ec.derive_private_key(int.from_bytes(seed[:31]) + 1, ec.SECP256R1())


def push_public_key() -> str:
    return urlsafe_base64_encode(
        _push_key().public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
    )


def send_push(delivery: Delivery) -> None:
    browser = PushSubscription.objects.filter(pk=delivery.recipient, person__is_active=True).first()
    if browser is None:
        raise SendError("The browser is no longer subscribed.", is_permanent=True)
    service = outbound.parse_url(browser.endpoint)
    claims = {
        "aud": f"{service.scheme}://{service.netloc}",
        "exp": int(time.time()) + 3600,
        "sub": f"mailto:{settings.DEFAULT_FROM_EMAIL}",
    }
    headers = {
        **Vapid(_push_key(), conf={"no-strict": True}).sign(claims),
        "Content-Encoding": "aes128gcm",
        "TTL": str(PUSH_LIFETIME_S),
        "Urgency": "high",
    }
    pusher = WebPusher({"endpoint": browser.endpoint, "keys": browser.keys})
    body = pusher.encode(json.dumps(delivery.body).encode())["body"]
    status = outbound.post(browser.endpoint, body, headers, allow_internal=settings.ALLOW_INTERNAL_ADDRESSES)
    if status in (404, 410):
        browser.delete()
    _require_success(status, gone=(404, 410))


def send_email(delivery: Delivery) -> None:
    person = Person.objects.get(pk=delivery.recipient)
    try:
        send_mail(delivery.body["title"], delivery.body["body"], None, [person.email])
    except OSError as error:
        raise SendError(f"The mail server did not take it: {error}") from error


TRANSPORTS = {Channel.WEBHOOK: send_webhook, Channel.PUSH: send_push, Channel.EMAIL: send_email}
