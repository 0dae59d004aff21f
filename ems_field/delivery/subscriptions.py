"""Which browsers get a person's notifications.

A subscription outlives the sign-in that made it, since a supervisor's phone must ring after theirs has
expired. A lasting cookie therefore names the browser, and each of its sign-ins carries that name.
"""

from uuid import uuid4

from django.http import HttpRequest, HttpResponse

from ems_field.agencies.models import Person
from ems_field.delivery.models import PushSubscription

BROWSER = "ems_browser"
LONGEST_COOKIE_S = 400 * 24 * 60 * 60


def name_browser(request: HttpRequest, response: HttpResponse) -> str:
    """Blank for a program, which has no sign-in to end."""
    if not request.user.is_authenticated:
        return ""
    name = str(request.session.get(BROWSER) or uuid4().hex)
    request.session[BROWSER] = name
    response.set_cookie(
        BROWSER, name, LONGEST_COOKIE_S, secure=request.is_secure(), httponly=True, samesite="Lax"
    )
    return name


def recognise_browser(request: HttpRequest) -> None:
    name = request.COOKIES.get(BROWSER, "")
    if name.isalnum() and PushSubscription.objects.filter(browser=name).exists():
        request.session[BROWSER] = name


def subscribe(*, person: Person, browser: str, endpoint: str, keys: dict[str, str]) -> None:
    PushSubscription.objects.update_or_create(
        endpoint=endpoint, defaults={"person": person, "browser": browser, "keys": keys}
    )


def unsubscribe(*, browser: str | None) -> None:
    if browser:
        PushSubscription.objects.filter(browser=browser).delete()
