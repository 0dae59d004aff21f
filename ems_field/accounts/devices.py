"""Which device a sign-in is on. One that is signed out gets no more notifications."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from ems_field.accounts.models import SignIn
from ems_field.agencies.models import Person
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
        # One that names no browser may be this device's.
        PushSubscription.objects.filter(person=sign_in.person_id, browser="").delete()
    return sign_ins.delete()[0]


@transaction.atomic
def sign_out_everywhere(*, person: Person) -> None:
    """Also reaches a device whose sign-in has expired, which no list shows."""
    sign_out_devices(sign_ins=person.sign_ins.all())
    person.push_subscriptions.all().delete()
