"""django-axes counts failures by username and address together, so nobody is locked out from afar."""

from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.db import connection
from django.http import HttpRequest
from django.utils import timezone


def attempted_username(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    # Sign-in ignores case, so the count must too.
    return str((credentials or {}).get("username") or request.POST.get("username", "")).strip().lower()[:150]


def forget_failures_in_the_future() -> None:
    """After the clock is set back, a five-minute lockout would last until it had caught up."""
    now = timezone.now()
    AccessAttempt.objects.filter(attempt_time__gt=now + settings.AXES_COOLOFF_TIME).delete()
    # django-allauth counts wrong codes in the shared cache, whose API cannot list its keys.
    table = connection.ops.quote_name(str(settings.CACHES["default"]["LOCATION"]))
    too_far = connection.ops.adapt_datetimefield_value(now + 2 * settings.AXES_COOLOFF_TIME)
    with connection.cursor() as cursor:
        cursor.execute(
            f"DELETE FROM {table} WHERE cache_key LIKE %s AND expires > %s", ["%:allauth:rl:%", too_far]
        )
