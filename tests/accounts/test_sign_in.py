import re
import time

import pytest
from allauth.mfa.totp.internal.auth import TOTP, format_hotp_value, generate_totp_secret, hotp_value
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection
from django.test import Client

from ems_field.accounts.models import SignIn
from tests.support.cast import PASSWORD


def sign_in(client, username="kern-medic", password=PASSWORD, **options):
    return client.post("/accounts/login/", {"username": username, "password": password}, **options)


def is_signed_in(client):
    return client.get("/api/v1/push").status_code == 200


def test_a_medic_signs_in_through_the_page(kern, open_page):
    page = open_page(None, "/accounts/login/?next=/accounts/password/change/")
    page.fill("[name=username]", "Kern-Medic")
    page.fill("[name=password]", PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_url(re.compile(r":\d+/accounts/password/change/"))


def test_guessing_locks_out_the_guesser_and_not_the_medic(kern, settings):
    settings.PROXY_COUNT = 1
    guesser, tablet = Client(), Client()
    for attempt in range(settings.AXES_FAILURE_LIMIT):
        forged = {"X-Forwarded-For": f"198.51.100.{attempt}, 192.0.2.1"}
        sign_in(guesser, "KERN-medic" if attempt % 2 else "kern-medic", "wrong", headers=forged)
    assert sign_in(guesser, headers={"X-Forwarded-For": "192.0.2.1"}).status_code == 429
    assert not is_signed_in(guesser)
    sign_in(tablet, headers={"X-Forwarded-For": "192.0.2.2"})
    assert is_signed_in(tablet)


@pytest.mark.parametrize("username", ["", "a\0b", "x" * 5000])
def test_a_malformed_username_is_a_message_on_the_form(kern, client, username):
    assert sign_in(client, username).context["form"].errors


def test_a_password_is_reset_by_email_which_signs_out_other_devices(kern, client, mailoutbox):
    tablet = Client()
    sign_in(tablet)
    client.post("/accounts/password/reset/", {"email": kern.medic.email})
    form = client.get(re.search(r"http://\S+/key/\S+", mailoutbox[0].body)[0]).url
    client.post(form, dict.fromkeys(["password1", "password2"], "a-new-long-password"))
    sign_in(client, password="a-new-long-password")
    assert is_signed_in(client)
    assert not is_signed_in(tablet)


def test_staff_must_enrol_and_then_give_a_code_even_at_admins_own_sign_in(kern, client, settings):
    settings.REQUIRE_STAFF_TOTP = True
    sign_in(client, "kern-staff")
    assert not is_signed_in(client)
    enrolment = client.get("/admin/").url
    secret = client.get(enrolment).context["form"].secret

    def code(steps_ahead):
        return {"code": format_hotp_value(hotp_value(secret, int(time.time()) // 30 + steps_ahead))}

    client.post(enrolment, code(0))
    assert client.get("/admin/").status_code == 200

    later = Client()
    later.post("/admin/login/", {"username": "kern-staff", "password": PASSWORD})
    challenge = sign_in(later, "kern-staff").url
    later.post(challenge, {"code": "wrong"})
    assert not is_signed_in(later)
    later.post(challenge, code(1))
    assert later.get("/admin/").status_code == 200


def test_a_device_left_signed_in_asks_for_the_password_before_enrolling_an_app(kern, client):
    sign_in(client)
    session = client.session
    session["signed_in_at"] = "2020-01-01T00:00:00+00:00"
    session.save()
    assert client.get("/accounts/2fa/totp/activate/").url.startswith("/accounts/reauthenticate/")


def test_the_operator_lets_a_locked_out_administrator_back_in(kern, client, settings, capsys):
    TOTP.activate(kern.staff, generate_totp_secret())
    for _ in range(settings.AXES_FAILURE_LIMIT):
        sign_in(client, "kern-staff", "forgotten")
    call_command("reset_sign_in", "kern-staff")
    sign_in(client, "kern-staff", capsys.readouterr().out.split()[-1])
    assert is_signed_in(client)
    with pytest.raises(CommandError, match="no active account"):
        call_command("reset_sign_in", "nobody")


def test_staff_sign_out_one_lost_tablet_without_seeing_its_session_key(kern, client):
    lost, kept = Client(headers={"User-Agent": "Lost iPad"}), Client()
    sign_in(lost)
    sign_in(kept)
    client.force_login(kern.staff)
    listing = client.get("/admin/accounts/signin/").text
    assert "Lost iPad" in listing
    assert lost.session.session_key not in listing
    row = SignIn.objects.get(device="Lost iPad")
    client.post("/admin/accounts/signin/", {"action": "sign_out", "_selected_action": row.pk})
    assert (is_signed_in(lost), is_signed_in(kept)) == (False, True)


def test_a_tablet_in_use_renews_its_sign_in_once_a_day(kern, client, django_assert_num_queries):
    sign_in(client)
    session = client.session
    session["renewed_on"] = "2020-01-01"
    session.save()
    assert "sessionid" in client.get("/healthz").cookies
    with django_assert_num_queries(3):  # The session, the person with their region, and the page's own.
        assert "sessionid" not in client.get("/healthz").cookies


def test_a_renewal_that_meets_a_full_disk_is_a_503_and_signs_nobody_out(kern):
    def refuse_writes(execute, sql, *arguments):
        if sql.startswith("UPDATE"):
            raise OperationalError("database or disk is full")
        return execute(sql, *arguments)

    tablet = Client(raise_request_exception=False)
    sign_in(tablet)
    session = tablet.session
    session["renewed_on"] = "2020-01-01"
    session.save()
    with connection.execute_wrapper(refuse_writes):
        assert tablet.get("/api/v1/push").status_code == 503
    assert is_signed_in(tablet)


@pytest.mark.parametrize(("username", "hours"), [("kern-medic", 90 * 24), ("kern-staff", 12)])
def test_a_crews_sign_in_is_long_and_staffs_is_short(kern, client, username, hours):
    assert sign_in(client, username).cookies["sessionid"]["max-age"] == hours * 60 * 60
