"""OpenID Connect, against a provider on loopback."""

from urllib.parse import parse_qs, urlsplit

import pytest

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
