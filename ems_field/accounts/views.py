"""Single sign-on, for when the provider is away. django-allauth would answer with a 500."""

import logging

from allauth.socialaccount.providers.openid_connect import views as oidc
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from requests import RequestException

logger = logging.getLogger(__name__)


def single_sign_on(request: HttpRequest, provider_id: str, *, is_returning: bool = False) -> HttpResponse:
    try:
        response: HttpResponse = (oidc.callback if is_returning else oidc.login)(request, provider_id)
    except RequestException:
        logger.exception("The OpenID Connect provider did not answer. Check EMS_FIELD_OIDC_URL")
        return render(request, "socialaccount/authentication_error.html", status=502)
    return response
