"""Which device a sign-in is on. One that is signed out gets no more notifications."""

from collections.abc import Collection
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from ems_field.accounts.models import Invitation, SignIn
from ems_field.agencies.models import Person, Token
from ems_field.delivery.models import PushSubscription
from ems_field.delivery.subscriptions import BROWSER, recognise_browser, unsubscribe


def describe_sign_in(*, request: HttpRequest, user: Person, **kwargs: Any) -> None:
    request.session["device"] = request.headers.get("User-Agent", "").replace("\0", "")[:200]
    request.session["signed_in_at"] = timezone.now().isoformat()
    request.session["renewed_on"] = timezone.now().date().isoformat()
    request.session["is_staff"] = user.is_staff
    request.session.set_expiry(None)
    recognise_browser(request)


def stop_notifications(*, request: HttpRequest, **kwargs: Any) -> None:
    unsubscribe(browser=request.session.get(BROWSER))


@transaction.atomic
def sign_out_devices(*, sign_ins: QuerySet[SignIn]) -> int:
    for sign_in in sign_ins:
        unsubscribe(browser=sign_in.get_decoded().get(BROWSER))
        # A subscription that names no browser may be this device's.
        PushSubscription.objects.filter(person=sign_in.person_id, browser="").delete()
    return sign_ins.delete()[0]


@transaction.atomic
def sign_out_everywhere(*, person: Person) -> None:
    """Also reaches a device whose sign-in has expired, which no list shows."""
    sign_out_devices(sign_ins=person.sign_ins.all())
    person.push_subscriptions.all().delete()


def end_access_of_inactive(
    *,
    instance: Person | None = None,
    created: bool = False,
    update_fields: Collection[str] | None = None,
    **kwargs: Any,
) -> None:
    """Runs after people are saved, and also before, for anyone who was made inactive some other way."""
    is_new = created or (instance is not None and instance.pk is None)
    if is_new or (update_fields is not None and "is_active" not in update_fields):
        return
    with transaction.atomic():
        Token.objects.filter(person__is_active=False, revoked_at=None).update(revoked_at=timezone.now())
        for model in (SignIn, PushSubscription, Invitation):
            model.objects.filter(person__is_active=False).delete()
