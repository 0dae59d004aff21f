"""A medic's tablet behind a link that a test can break."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.form import tap
from tests.support.proxy import FaultyProxy

STORED = """store => new Promise(resolve => {
  indexedDB.open("ems-field").onsuccess = ({target: {result: database}}) => {
    database.transaction(store).objectStore(store).getAll().onsuccess = ({target}) => {
      database.close();
      resolve(target.result);
    };
  };
})"""
PLACE = "[name='location.description']"
WITH_DISPATCH = "Not yet seen by dispatch"


@pytest.fixture
def link(live_server, transactional_db):
    with FaultyProxy(live_server.url) as proxy:
        yield proxy


@pytest.fixture
def tablet(link, open_page, kern):
    page = open_page(kern.medic, "/field/", base_url=link.url)
    page.evaluate("""new Promise(resolve => {
      navigator.serviceWorker.addEventListener("controllerchange", resolve);
      if (navigator.serviceWorker.controller) resolve();
      setTimeout(resolve, 30000);
    })""")
    assert page.evaluate("navigator.serviceWorker.controller !== null")
    return page


def stored(page, store):
    return page.evaluate(STORED, store)


def until(page, condition):
    for _ in range(900):
        if condition():
            return
        page.wait_for_timeout(100)
    raise AssertionError("It never happened.")


def minutes_later(page, minutes):
    page.clock.set_system_time(datetime.now(UTC) + timedelta(minutes=minutes))


def headline(page):
    return expect(page.locator("#status-headline"))


def request_launch(page, place="Hwy 178", commander="Approved in person"):
    page.fill(PLACE, place)
    page.click("#send")
    tap(page, commander)
    expect(page.locator("#status")).to_be_visible()


def joined_page(open_page, medic, **options):
    """A fresh tablet, on the one live call of the medic's account."""
    page = open_page(medic, "/field/", **options)
    tap(page, "Join it")
    expect(page.locator("#status")).to_be_visible()
    return page
