"""The offline path in WebKitGTK, the nearest engine to an iPad's that runs here."""

import os
import shutil
import subprocess

import pytest
from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait
from selenium.webdriver.webkitgtk.service import Service

from ems_field.missions.models import Request
from tests.support.browsers import session_cookie
from tests.support.tablet import PLACE

DRIVER = shutil.which("WebKitWebDriver")
pytestmark = pytest.mark.skipif(
    not (DRIVER and shutil.which("Xvfb")), reason="needs webkit2gtk-driver and xvfb"
)


@pytest.fixture
def webkit(link):
    with subprocess.Popen(["Xvfb", "-displayfd", "1"], stdout=subprocess.PIPE, text=True) as screen:
        try:
            service = Service(DRIVER, env={**os.environ, "DISPLAY": f":{screen.stdout.readline().strip()}"})
            with webdriver.WebKitGTK(options=webdriver.WebKitGTKOptions(), service=service) as driver:
                yield driver
        finally:
            screen.terminate()


# Selenium raises this about its own code.
@pytest.mark.filterwarnings("ignore:setting remote_server_addr:DeprecationWarning")
def test_a_request_made_with_no_signal_survives_a_reload_and_goes_later(webkit, link, kern):
    def shown(selector, text=""):
        def find(driver):
            found = driver.find_elements("css selector", selector)
            return next((each for each in found if each.is_displayed() and text in each.text), None)

        return WebDriverWait(webkit, 60).until(find)

    webkit.get(f"{link.url}/accounts/login/")
    cookie = session_cookie(kern.medic, link.url)
    webkit.add_cookie({"name": cookie["name"], "value": cookie["value"], "path": "/"})
    webkit.get(f"{link.url}/field/")
    WebDriverWait(webkit, 60).until(
        lambda _: webkit.execute_script("return !!navigator.serviceWorker.controller")
    )

    link.always("drop_request")
    webkit.get(f"{link.url}/field/")
    shown(PLACE).send_keys("Hwy 178")
    shown("#send").click()
    shown("dialog[open] button", "Approved in person").click()
    shown("#status-headline", "NOT SENT")
    webkit.get(f"{link.url}/field/")
    shown("#status .script", "Hwy 178")
    assert not Request.objects.exists()

    link.always(None)
    shown("#status-headline", "Not yet seen by dispatch")
    assert Request.objects.get().incident.description == "Hwy 178"
