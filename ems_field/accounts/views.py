"""Sign-in views that django-allauth lacks or that wrap its own: invitations and single sign-on."""

import logging

from allauth.account.utils import perform_login
from allauth.socialaccount.providers.openid_connect import views as oidc
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from requests import RequestException

from ems_field.accounts.forms import FirstPasswordForm
from ems_field.accounts.invitations import accept, open_invitation

logger = logging.getLogger(__name__)


def single_sign_on(request: HttpRequest, provider_id: str, *, is_returning: bool = False) -> HttpResponse:
    """django-allauth would answer with a 500 when the provider is away."""
    try:
        response: HttpResponse = (oidc.callback if is_returning else oidc.login)(request, provider_id)
    except RequestException:
        logger.exception("The OpenID Connect provider did not answer. Check EMS_FIELD_OIDC_URL")
        return render(request, "socialaccount/authentication_error.html", status=502)
    return response


@never_cache
@sensitive_post_parameters()
def welcome(request: HttpRequest, secret: str) -> HttpResponse:
    """Opening the link does not use it up, since mail scanners open links too."""
    if invitation := open_invitation(secret):
        form = FirstPasswordForm(
            data=request.POST if request.method == "POST" else None, user=invitation.person
        )
        if not form.is_valid():
            return render(request, "accounts/welcome.html", {"form": form})
        if accept(invitation=invitation, password=form.cleaned_data["password1"]):
            signed_in: HttpResponse = perform_login(request, invitation.person)
            return signed_in
    return render(request, "accounts/welcome.html", status=410)
