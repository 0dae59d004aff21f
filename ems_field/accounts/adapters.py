"""How django-allauth behaves here: staff make every account, and nobody signs themselves up."""

import logging
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from ems_field.agencies.models import Person

logger = logging.getLogger(__name__)

UNSAID = ("account/messages/logged_in.txt", "account/messages/logged_out.txt")


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def pre_authenticate(self, request: HttpRequest, **credentials: Any) -> None:
        """Allauth counts wrong passwords by username alone, which would let anyone lock a medic out."""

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


class SingleSignOnAdapter(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        if sociallogin.is_existing:
            return
        for address in sociallogin.email_addresses:
            people = Person.objects.filter(email__iexact=address.email, is_active=True)
            if address.verified and len(people) == 1:
                sociallogin.connect(request, people[0])
                return
        raise PermissionDenied("No single account here has that verified email address. Ask your EMS staff.")
