"""OpenID Connect, against a provider on loopback."""

from urllib.parse import parse_qs, urlsplit

import pytest
import requests

from ems_field.agencies.models import Person


def sign_on(client):
    state = parse_qs(urlsplit(client.post("/accounts/oidc/agency/login/").url).query)["state"][0]
    client.get("/accounts/oidc/agency/login/callback/", {"code": "code", "state": state})


@pytest.mark.parametrize(
    ("email", "verified", "is_let_in"),
    [
        ("kern-medic@example.org", True, True),
        ("kern-medic@example.org", False, False),
        ("x@example.org", True, False),
    ],
)
def test_only_an_existing_account_with_a_verified_address_gets_in(
    kern, client, provider, email, verified, is_let_in
):
    provider.claims |= {"email": email, "email_verified": verified}
    assert "Sign in with" in client.get("/accounts/login/").text
    sign_on(client)
    assert client.session.get("_auth_user_id") == (str(kern.medic.pk) if is_let_in else None)
    assert Person.objects.count() == 4


def test_staff_with_no_password_can_enrol_the_app_they_must_have(kern, client, provider, settings):
    settings.REQUIRE_STAFF_TOTP = True
    kern.staff.set_unusable_password()
    kern.staff.save()
    provider.claims |= {"email": kern.staff.email, "email_verified": True}
    sign_on(client)
    assert "Set up an authenticator app" in client.get("/admin/", follow=True).text


MEDIC, OTHER = "kern-medic@example.org", "x@example.org"


@pytest.mark.parametrize(
    ("userinfo", "id_token", "is_let_in"),
    [
        ({"email": MEDIC}, {"email": MEDIC, "xms_edov": True}, True),
        ({}, {"email": MEDIC.upper(), "xms_edov": "1"}, True),
        ({"email": MEDIC}, {"email": MEDIC, "email_verified": True}, True),
        ({"email": MEDIC}, {"email": MEDIC, "preferred_username": MEDIC}, False),
        ({"email": MEDIC}, {"email": MEDIC, "xms_edov": False}, False),
        ({"email": MEDIC}, {"email": OTHER, "xms_edov": True}, False),
        ({"email": MEDIC, "email_verified": False}, {"email": MEDIC, "xms_edov": True}, False),
        ({}, {"email": MEDIC, "xms_edov": True, "iss": "https://another.example/"}, False),
    ],
)
def test_entra_id_signs_in_only_an_address_that_its_domain_vouches_for(
    kern, client, provider, caplog, userinfo, id_token, is_let_in
):
    provider.claims, provider.id_token = provider.claims | userinfo, id_token
    sign_on(client)
    assert ("no usable token" in caplog.text) == ("iss" in id_token)
    assert client.session.get("_auth_user_id") == (str(kern.medic.pk) if is_let_in else None)


def test_an_issuer_may_end_in_a_slash(installation, provider):
    installation.env |= {"EMS_FIELD_OIDC_URL": f"{provider.url}/tenant/", "EMS_FIELD_OIDC_CLIENT_ID": "ems"}
    installation.run("setup", "--region", "kern", "--email", MEDIC)
    installation.start()
    provider.id_token = {"email": MEDIC, "xms_edov": True}
    with requests.Session() as browser:
        browser.get(f"{installation.url}/accounts/login/")
        form = {"csrfmiddlewaretoken": browser.cookies["csrftoken"]}
        landed = browser.post(f"{installation.url}/accounts/oidc/agency/login/", form)
    assert landed.url == f"{installation.url}/admin/"
