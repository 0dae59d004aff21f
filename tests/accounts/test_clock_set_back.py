from datetime import timedelta

from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.test import Client
from django.utils import timezone

from tests.support.cast import PASSWORD


def test_lockouts_do_not_last_until_the_clock_has_caught_up(kern, monkeypatch):
    def sign_in(person, password=PASSWORD):
        device = Client()
        return device, device.post("/accounts/login/", {"username": person.username, "password": password})

    def wrong_code():
        return sign_in(kern.staff)[0].post("/accounts/2fa/authenticate/", {"code": "0"}).text

    TOTP.activate(kern.staff, generate_totp_secret())
    ahead = timezone.now() + timedelta(hours=2)
    with monkeypatch.context() as wrong_clock:
        for clock in ("django.utils.timezone.now", "axes.handlers.proxy.now", "axes.attempts.now"):
            wrong_clock.setattr(clock, lambda: ahead)
        wrong_clock.setattr("time.time", ahead.timestamp)
        for _ in range(10):
            sign_in(kern.medic, "wrong")
        assert sign_in(kern.medic)[1].status_code == 429
        assert "Too many attempts" in [wrong_code() for _ in range(6)][-1]
    assert sign_in(kern.medic)[1].status_code == 302
    assert "Incorrect code" in wrong_code()
