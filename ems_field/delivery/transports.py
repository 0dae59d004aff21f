"""Each channel reads what a delivery needs, and returns a call that sends it without the database.

Either half may raise SendError.
"""

import json
import time
from collections.abc import Callable
from email.utils import parseaddr
from smtplib import SMTPRecipientsRefused

from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from django.conf import settings
from django.core.mail import send_mail
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.http import urlsafe_base64_encode
from py_vapid import Vapid
from standardwebhooks import Webhook as Signer

from ems_field.agencies.models import Person
from ems_field.delivery import outbound
from ems_field.delivery.late_alerts import notice_as_it_stands
from ems_field.delivery.models import Channel, Delivery, PushSubscription, Webhook
from ems_field.delivery.outbound import SendError
from ems_field.delivery.schedule import sent_since
from ems_field.missions.models import LIVE, State

Send = Callable[[], None]

PUSH_LIFETIME_S = 600
ORDERS_A_FLIGHT = set(LIVE) - {State.CANCEL_REQUESTED}


class GoneError(SendError):
    """The recipient says that it no longer exists."""


def _require_success(answer: outbound.Answer, *, gone: tuple[int, ...]) -> None:
    if answer.status in gone:
        raise GoneError(f"Answered {answer.status}", is_permanent=True)
    if not 200 <= answer.status < 300:
        raise SendError(f"Answered {answer.status}", retry_after_s=answer.retry_after_s)


def _as_it_stands(delivery: Delivery) -> dict[str, object]:
    """The stored body, changed only if acting on it now would launch or stop the wrong thing."""
    data, request = delivery.body["data"], delivery.request
    is_flying = request.state in ORDERS_A_FLIGHT
    has_ended = data["state"] in ORDERS_A_FLIGHT and not is_flying
    was_overruled = data["state"] == State.CANCEL_REQUESTED and is_flying
    is_outdated = (is_flying or data["state"] != request.state) and sent_since(delivery).exists()
    if not (has_ended or was_overruled or is_outdated):
        return dict(delivery.body)
    script = [f"Do not act on this. The request is now: {request.get_state_display().lower()}."]
    return {**delivery.body, "data": data | {"state": request.state, "superseded": True, "script": script}}


def _webhook(delivery: Delivery) -> Send:
    webhook = Webhook.objects.filter(pk=delivery.recipient, is_active=True).first()
    if webhook is None:
        raise SendError("The webhook is switched off or deleted.", is_permanent=True)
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
    return lambda: _require_success(
        outbound.exchange(webhook.url, body.encode(), headers, allow_internal=allow_internal), gone=(410,)
    )


def _push_key() -> ec.EllipticCurvePrivateKey:
    # Derived from the secret key, so that every process has it with nothing more to store.
    seed = salted_hmac("web push", "signing key", algorithm="sha256").digest()
    return ec.derive_private_key(int.from_bytes(seed[:31]) + 1, ec.SECP256R1())


def push_public_key() -> str:
    return urlsafe_base64_encode(
        _push_key().public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
    )


def _push(delivery: Delivery) -> Send:
    # Here, since it loads a whole HTTP client into every process that would never send a push.
    from pywebpush import WebPusher

    browser = PushSubscription.objects.filter(pk=delivery.recipient, person__is_active=True).first()
    if browser is None:
        raise SendError("The browser is no longer subscribed.", is_permanent=True)
    if sent_since(delivery).filter(body__tag=delivery.body["tag"]).exists():
        raise SendError("A later notification took its place.", is_permanent=True)
    service = outbound.parse_url(browser.endpoint)
    claims = {
        "aud": f"{service.scheme}://{service.netloc}",
        "exp": int(time.time()) + 3600,
        "sub": f"mailto:{parseaddr(settings.DEFAULT_FROM_EMAIL)[1]}",
    }
    headers = {
        **Vapid(_push_key(), conf={"no-strict": True}).sign(claims),
        "Content-Encoding": "aes128gcm",
        "TTL": str(PUSH_LIFETIME_S),
        "Urgency": "high",
    }
    pusher = WebPusher({"endpoint": browser.endpoint, "keys": browser.keys})
    body = pusher.encode(json.dumps(notice_as_it_stands(delivery)).encode())["body"]
    allow_internal = settings.ALLOW_INTERNAL_ADDRESSES
    return lambda: _require_success(
        outbound.exchange(browser.endpoint, body, headers, allow_internal=allow_internal), gone=(404, 410)
    )


def _email(delivery: Delivery) -> Send:
    address, notice = Person.objects.get(pk=delivery.recipient).email, notice_as_it_stands(delivery)

    def send() -> None:
        try:
            send_mail(notice["title"], notice["body"], None, [address])
        except SMTPRecipientsRefused as error:
            [(code, reason)] = error.recipients.values()
            raise SendError(f"The mail server answered {code}: {reason.decode(errors='replace')}") from error
        except OSError as error:
            raise SendError(f"The mail server did not take it: {error}") from error

    return send


TRANSPORTS = {Channel.WEBHOOK: _webhook, Channel.PUSH: _push, Channel.EMAIL: _email}
