"""Each sign-in and error page, reached as a person reaches it, and checked by axe in both themes."""

import re
import time

import pytest
from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.db import OperationalError
from playwright.sync_api import expect

from ems_field.demo import views as front
from tests.support.accessibility import assert_accessible
from tests.support.cast import PASSWORD

NEW_PASSWORD = "a-new-long-password"
PHONE = {"width": 360, "height": 740}


def see(page, heading):
    expect(page.get_by_role("heading", level=1)).to_have_text(heading)
    page.wait_for_load_state()
    expect(page.locator(".topbar .brand")).to_be_visible()
    assert_accessible(page)


def submit(page, button, **fields):
    for name, value in fields.items():
        page.fill(f"[name={name}]", value)
    with page.expect_navigation():
        page.locator("main").get_by_role("button", name=button, exact=True).click()


def follow(page, link):
    with page.expect_navigation():
        page.get_by_role("link", name=link, exact=True).click()


@pytest.fixture
def phone(kern, open_page):
    return open_page(None, "/accounts/login/?next=/accounts/2fa/", viewport=PHONE)


def test_a_forgotten_password_is_reset_and_the_link_works_once(kern, phone, mailoutbox):
    submit(phone, "Sign in", username="kern-medic", password="forgotten")
    expect(phone.locator(".alert")).to_contain_text("username or password is wrong")
    see(phone, "Sign in")
    follow(phone, "Forgot your password?")
    see(phone, "Reset your password")
    submit(phone, "Email me a link", email=kern.medic.email)
    see(phone, "Check your email")
    assert "kern-medic" in mailoutbox[0].body
    phone.goto(link := re.search(r"http://\S+", mailoutbox[0].body)[0])
    submit(phone, "Save the password", password1="short", password2="short")
    see(phone, "Choose a new password")
    submit(phone, "Save the password", password1=NEW_PASSWORD, password2=NEW_PASSWORD)
    see(phone, "Your password is changed")
    phone.goto(link)
    expect(phone.get_by_role("link", name="Get a new link")).to_be_visible()
    see(phone, "Choose a new password")


def test_a_person_changes_their_password_and_signs_out(phone):
    submit(phone, "Sign in", username="kern-dispatcher", password=PASSWORD)
    follow(phone, "Change your password")
    see(phone, "Change your password")
    submit(phone, "Save the password", oldpassword=PASSWORD, password1=NEW_PASSWORD, password2=NEW_PASSWORD)
    see(phone, "Your account")
    phone.goto("/accounts/logout/")
    see(phone, "Sign out")
    submit(phone, "Sign out")
    see(phone, "Sign in")


def test_staff_enrol_an_authenticator_and_sign_in_with_a_recovery_code(phone, settings):
    settings.REQUIRE_STAFF_TOTP = True
    phone.goto("/admin/")
    submit(phone, "Sign in", username="kern-staff", password=PASSWORD)
    see(phone, "Set up an authenticator app")
    code = format_hotp_value(hotp_value(phone.inner_text("#key"), int(time.time()) // 30))
    submit(phone, "Turn it on", code=code)
    see(phone, "Recovery codes")
    spare = phone.locator(".codes code").first.inner_text()
    for path, heading in {
        "2fa/": "Your account",
        "2fa/totp/deactivate/": "Remove your authenticator app",
        "2fa/recovery-codes/generate/": "Make new recovery codes",
        "2fa/reauthenticate/": "Confirm that it is you",
        "reauthenticate/": "Confirm that it is you",
    }.items():
        phone.goto(f"/accounts/{path}")
        see(phone, heading)
    phone.get_by_role("button", name="Sign out").click()
    submit(phone, "Sign in", username="kern-staff", password=PASSWORD)
    submit(phone, "Sign in", code="0")
    see(phone, "Enter your code")
    submit(phone, "Sign in", code=spare)
    expect(phone).to_have_url(re.compile("/admin/$"))


def test_single_sign_on_says_what_went_wrong(provider, phone):
    see(phone, "Sign in")
    provider.claims |= {"email": "stranger@example.org", "email_verified": True}
    submit(phone, "Sign in with your agency account")
    see(phone, "Not for this account")
    provider.is_down = True
    phone.goto("/accounts/login/")
    submit(phone, "Sign in with your agency account")
    see(phone, "Single sign-on did not work")
    phone.goto("/accounts/oidc/cancelled/")
    see(phone, "Single sign-on was cancelled")


def test_each_refusal_has_a_page_that_says_what_to_do(kern, phone, settings):
    phone.context.clear_cookies()
    submit(phone, "Sign in", username="kern-medic", password=PASSWORD)
    see(phone, "That page had expired")

    phone.goto("/accounts/login/?next=/dispatch/")
    submit(phone, "Sign in", username="kern-medic", password=PASSWORD)
    see(phone, "Not for this account")
    assert phone.goto("/nowhere/").status == 404
    see(phone, "Not found")
    assert phone.goto("/accounts/login/?" + "a&" * (settings.DATA_UPLOAD_MAX_NUMBER_FIELDS + 1)).status == 400
    see(phone, "Not understood")

    kern.region.people.filter(role="commander").update(is_active=False)
    phone.context.clear_cookies()
    phone.goto("/accounts/login/")
    submit(phone, "Sign in", username="kern-commander", password=PASSWORD)
    see(phone, "This account is switched off")
    phone.goto("/accounts/login/")
    for _ in range(settings.AXES_FAILURE_LIMIT):
        submit(phone, "Sign in", username="kern-medic", password="wrong")
    see(phone, "Too many attempts")


@pytest.mark.parametrize(("fault", "status"), [(OperationalError, 503), (KeyError, 500)])
def test_a_fault_has_a_page_that_says_to_use_the_radio(phone, monkeypatch, fault, status):
    def fail(*args):
        raise fault

    monkeypatch.setattr(front, "redirect", fail)
    assert phone.goto("/").status == status
    see(phone, "The server cannot answer")
    expect(phone.locator("main")).to_contain_text("radio")
    monkeypatch.undo()
    follow(phone, "Try again")
    expect(phone.get_by_role("heading", level=1)).to_have_text("Sign in")
