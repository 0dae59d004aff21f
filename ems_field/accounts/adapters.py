"""How django-allauth behaves here: staff make every account, and nobody signs themselves up."""

import logging
from datetime import datetime, timedelta
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.http import HttpRequest
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone

from ems_field.accounts.throttling import forget_failures_in_the_future
from ems_field.agencies.models import Person

logger = logging.getLogger(__name__)

NO_ACCOUNT = "No single account here has that verified email address. Ask your EMS staff."
JUST_SIGNED_IN = timedelta(minutes=10)
UNSAID = ("account/messages/logged_in.txt", "account/messages/logged_out.txt")


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    error_messages = DefaultAccountAdapter.error_messages | {
        "username_password_mismatch": "The username or password is wrong.",
        "too_many_login_attempts": "Too many attempts. Wait five minutes.",
    }

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return reverse("mfa_index")

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def is_reauthentication_required(self, *, app: str, **kwargs: Any) -> bool:
        """A recent sign-in is enough. Otherwise staff with only single sign-on could never enrol an app."""
        since = self.request.session.get("signed_in_at")
        if since and abs(timezone.now() - datetime.fromisoformat(since)) < JUST_SIGNED_IN:
            return False
        return bool(super().is_reauthentication_required(app=app, **kwargs))

    def pre_authenticate(self, request: HttpRequest, **credentials: Any) -> None:
        """Allauth counts wrong passwords by username alone, which would let anyone lock a medic out."""
        forget_failures_in_the_future()

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        # The page must look the same either way, or it would tell which addresses have accounts.
        try:
            super().send_mail(template_prefix, email, context)
        except OSError:
            logger.exception("An account email was not sent. Check EMS_FIELD_EMAIL_URL")

    def add_message(
        self, request: HttpRequest, level: int, message_template: str | None = None, *args: Any, **kwargs: Any
    ) -> None:
        if message_template not in UNSAID:
            super().add_message(request, level, message_template, *args, **kwargs)


def _verified_address(told: dict[str, Any]) -> str | None:
    """Entra ID sends no `email_verified`. With `xms_edov`, the domain's owner vouches for the address."""
    sources = [told.get("userinfo") or {}, told.get("id_token") or {}]
    if any(str(claims.get("email_verified")).lower() == "false" for claims in sources):
        return None
    for claims in sources:
        proofs = {str(claims.get(name)).lower() for name in ("email_verified", "xms_edov")}
        if claims.get("email") and proofs & {"true", "1"}:
            return str(claims["email"])
    return None


class SingleSignOnAdapter(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def on_authentication_error(
        self,
        request: HttpRequest,
        provider: object,
        error: str | None = None,
        exception: Exception | None = None,
        extra_context: object = None,
    ) -> None:
        if exception:
            logger.error(
                "The provider gave no usable token. Check EMS_FIELD_OIDC_SECRET, which may have expired, "
                "EMS_FIELD_OIDC_CLIENT_ID and this machine's clock",
                exc_info=exception,
            )

    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        if sociallogin.is_existing:
            return
        if address := _verified_address(sociallogin.account.extra_data):
            people = Person.objects.filter(email__iexact=address, is_active=True)
            if len(people) == 1:
                sociallogin.connect(request, people[0])
                return
        else:
            logger.warning("The provider sent no verified address. For Entra ID, add the claim xms_edov")
        # django-allauth would swallow a PermissionDenied, and with it the reason.
        raise ImmediateHttpResponse(render(request, "403.html", {"exception": NO_ACCOUNT}, status=403))
