import socket
from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import psutil
import pytest
import requests

from tests.support.served_medic import add_medic
from tests.support.servers import eventually, has_ended


def sign_in(browser, url, password):
    browser.get(f"{url}/accounts/login/")
    form = {"username": "admin", "password": password, "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
    return browser.post(f"{url}/accounts/login/?next=/admin/", form)


def test_setup_then_serve_needs_no_configuration_and_looks_after_its_children(installation):
    password = installation.run("setup", "--region", "kern")
    installation.start()
    with requests.Session() as browser:
        assert sign_in(browser, installation.url, password).url == f"{installation.url}/admin/"
    eventually(lambda: installation.get("/readyz").ok)

    def workers():
        living = [child for child in installation.server.children() if not has_ended(child)]
        return [child for child in living if "worker" in child.cmdline()]

    [first] = workers()
    first.kill()
    eventually(lambda: workers() not in ([], [first]))

    family = installation.server.children(recursive=True)
    installation.server.kill()
    installation.server.wait()
    eventually(lambda: all(map(has_ended, family)))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("EMS_FIELD_DEBUG", "1"),
        ("EMS_FIELD_DEMO", "1"),
        ("EMS_FIELD_SECRET_KEY", "secret"),
        ("EMS_FIELD_PUBLIC_URL", "http://ems.example.org"),
        ("EMS_FIELD_PUBLIC_URL", "ems.example.org"),
        ("EMS_FIELD_SIGN_IN_DAYS", "many"),
        ("EMS_FIELD_DATA_DIR", "/dev/null/data"),
        ("DATABASE_URL", "nonsense"),
    ],
)
def test_serve_refuses_a_bad_setting_by_name(installation, name, value):
    assert name in installation.refusal("serve", "--port", installation.port, **{name: value})


def test_bad_mail_settings_are_named_and_keep_no_request_out(installation):
    installation.env["EMS_FIELD_EMAIL_URL"] = "smtp+tls://ems:one@localhost/two@127.0.0.1:587"
    installation.env["EMS_FIELD_EMAIL_FROM"] = "County EMS"
    installation.start()
    assert installation.get("/healthz").status_code == 200
    for name in ("EMS_FIELD_EMAIL_URL", "EMS_FIELD_EMAIL_FROM"):
        assert f"{name} is ignored" in installation.log.read_text()


def test_serve_refuses_a_demo_database(installation):
    installation.run("setup", "--region", "kern")
    installation.python("Region.objects.update(is_demo=True)")
    assert "demo database" in installation.refusal("serve", "--port", installation.port)


def test_a_port_in_use_is_a_plain_message(installation):
    with socket.create_server(("127.0.0.1", installation.port)):
        assert "already in use" in installation.refusal("serve", "--port", installation.port)


def test_a_web_process_outlives_its_idle_threads(installation):
    put = add_medic(installation)
    installation.env["GRANIAN_BLOCKING_THREADS_IDLE_TIMEOUT"] = "5"
    installation.start()
    with ThreadPoolExecutor(16) as callers:
        assert all(callers.map(put, [uuid4() for _ in range(48)]))
    web = max(installation.server.children(recursive=True), key=psutil.Process.num_threads)
    busiest = web.num_threads()
    eventually(lambda: has_ended(web) or web.num_threads() <= busiest - 3)
    assert put(uuid4())
    assert not has_ended(web), installation.log.read_text()
