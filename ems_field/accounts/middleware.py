from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from ems_field.agencies.middleware import View
from ems_field.missions.api_json import error_answer


def renew_sign_in(get_response: View) -> View:
    """A tablet in use is never signed out. Renewing daily keeps polls from writing."""

    def middleware(request: HttpRequest) -> HttpResponse:
        today = timezone.now().date().isoformat()
        if request.user.is_authenticated and request.session.get("renewed_on") != today:
            request.session["renewed_on"] = today
        return get_response(request)

    return middleware


def require_staff_totp(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        is_required = settings.REQUIRE_STAFF_TOTP and request.user.is_staff
        if not is_required or request.path.startswith("/accounts/") or is_mfa_enabled(request.user):
            return get_response(request)
        if request.path.startswith("/api/"):
            return error_answer(403, "forbidden", "Set up an authenticator app first.")
        return redirect("mfa_activate_totp")

    return middleware
