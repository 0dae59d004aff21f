from typing import Any

from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.http import HttpRequest
from django.utils import timezone


def _describe_sign_in(*, request: HttpRequest, user: Any, **kwargs: Any) -> None:
    request.session["device"] = request.headers.get("User-Agent", "").replace("\0", "")[:200]
    request.session["signed_in_at"] = timezone.now().isoformat()
    request.session["renewed_on"] = timezone.now().date().isoformat()
    request.session["is_staff"] = user.is_staff
    request.session.set_expiry(None)


class AccountsConfig(AppConfig):
    name = "ems_field.accounts"
    verbose_name = "Sign-in"

    def ready(self) -> None:
        user_logged_in.connect(_describe_sign_in)
