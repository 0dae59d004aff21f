"""Two servers on one database, as behind a load balancer."""

from uuid import uuid4

import pytest
import requests

from tests.support.cast import PASSWORD
from tests.support.served_medic import add_medic
from tests.support.servers import POSTGRES_URL, Installation, eventually

WRONG_CODES_ALLOWED = 5


@pytest.fixture
def machines(installation, tmp_path):
    installation.env["EMS_FIELD_SECRET_KEY"] = uuid4().hex + uuid4().hex
    (tmp_path / "second").mkdir()
    with Installation(tmp_path / "second", "") as second:
        second.env = installation.env
        yield installation, second


def post(browser, url, **form):
    browser.get(url)
    return browser.post(url, {"csrfmiddlewaretoken": browser.cookies["csrftoken"], **form})


def test_either_machine_serves_any_call_and_they_share_the_count_of_wrong_codes(machines):
    first, second = machines
    put = add_medic(first)
    first.python(
        "from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret\n"
        f"staff = Person.objects.create_user('staff', '', '{PASSWORD}')\n"
        "TOTP.activate(staff, generate_totp_secret())"
    )
    first.start()
    second.start()

    with requests.Session() as guesser:
        post(guesser, f"{first.url}/accounts/login/", username="staff", password=PASSWORD)
        for _ in range(WRONG_CODES_ALLOWED):
            assert "Incorrect code" in post(guesser, f"{first.url}/accounts/2fa/authenticate/", code="0").text
        assert "Too many attempts" in post(guesser, f"{second.url}/accounts/2fa/authenticate/", code="0").text

    with requests.Session() as tablet:
        post(tablet, f"{first.url}/accounts/login/", username="medic", password=PASSWORD)
        request_id = uuid4()
        assert put(request_id, at=first).status_code == 201
        first.kill()
        assert put(request_id, at=second).status_code == 200
        assert tablet.get(f"{second.url}/api/v1/requests/{request_id}").json()["state"] == "submitted"
    eventually(lambda: second.get("/readyz").ok)
    if POSTGRES_URL:
        assert not (first.folder / "data").exists()
