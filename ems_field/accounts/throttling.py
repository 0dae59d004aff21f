"""django-axes counts failures by username and address together, so nobody is locked out from afar."""

from typing import Any

from django.http import HttpRequest


def attempted_username(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    # Sign-in ignores case, so the count must too.
    return str((credentials or {}).get("username") or request.POST.get("username", "")).strip().lower()[:150]
