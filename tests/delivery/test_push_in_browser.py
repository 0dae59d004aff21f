"""From the button to the notification. Only the browser maker's push service is stood in for."""

import json

import pytest
from playwright.sync_api import expect

from ems_field.delivery.models import PushSubscription
from ems_field.delivery.transports import push_public_key
from ems_field.missions.models import Request
from tests.support.browsers import session_cookie
from tests.support.push import browser_keys
from tests.support.receiver import Receiver

SHOWN = """async () => {
  const registration = await navigator.serviceWorker.getRegistration("/push/");
  return (await registration.getNotifications()).map(({ title, body, data }) => [title, body, data]);
}"""
WATCH_SHOWING = """() => {
  const show = registration.showNotification.bind(registration);
  self.showing = new Promise((done, fail) => {
    setTimeout(fail, 30000, "No notification was shown");
    registration.showNotification = (...given) => show(...given).then(done);
  });
}"""


def stand_in_for_the_push_service(page, subscription):
    page.add_init_script(f"""
      const unsubscribe = async () => localStorage.removeItem("subscribed");
      const subscription = {{...{json.dumps(subscription)}, unsubscribe}};
      PushManager.prototype.subscribe = async (options) => {{
        const earlier = localStorage.getItem("subscribed");
        if (earlier && earlier !== JSON.stringify(options)) throw new DOMException("", "InvalidStateError");
        localStorage.setItem("subscribed", JSON.stringify(options));
        return subscription;
      }};
      PushManager.prototype.getSubscription = async () => localStorage.getItem("subscribed") && subscription;
    """)
    page.reload()


def deliver_to_service_worker(page, data):
    devtools, registrations = page.context.new_cdp_session(page), []
    devtools.on(
        "ServiceWorker.workerRegistrationUpdated", lambda told: registrations.extend(told["registrations"])
    )
    devtools.send("ServiceWorker.enable")
    while not registrations:
        page.wait_for_timeout(50)
    [registration, *_] = registrations
    origin = registration["scopeURL"].removesuffix("/push/")
    message = {"origin": origin, "registrationId": registration["registrationId"], "data": data}
    [worker] = [each for each in page.context.service_workers if "push" in each.url]
    worker.evaluate(WATCH_SHOWING)
    devtools.send("ServiceWorker.deliverPushMessage", message)
    # Asked too soon, Chromium takes a notification that is not yet on screen for a dismissed one.
    worker.evaluate("() => self.showing")
    page.wait_for_timeout(1000)
    for _ in range(300):
        if shown := page.evaluate(SHOWN):
            return shown
        page.wait_for_timeout(100)
    return []


@pytest.fixture
def service(settings):
    settings.ALLOW_INTERNAL_ADDRESSES = True
    with Receiver() as receiver:
        yield receiver


def test_a_commander_subscribes_and_the_service_worker_shows_the_push(crew, open_page, service, deliver_all):
    keys, decrypt = browser_keys()
    page = open_page(crew.cast.commander, "/command/", permissions=["notifications"])
    stand_in_for_the_push_service(page, {"endpoint": service.url, "keys": keys})
    page.get_by_role("button", name="Notify this device").click()
    expect(page.get_by_role("button", name="Notifications on")).to_be_visible()
    assert json.loads(page.evaluate("localStorage.subscribed")) == {
        "userVisibleOnly": True,
        "applicationServerKey": crew.commander.client.get("/api/v1/push").json()["public_key"],
    }
    crew.medic.create(nature="Rollover")
    deliver_all()
    [(_, body)] = service.received
    made = Request.objects.get().created_at.astimezone(crew.cast.region.zone)
    assert deliver_to_service_worker(page, json.dumps(decrypt(body))) == [
        ["A helicopter request needs the commander", f"Launch of {made:%H:%M}. Awaiting IC approval.", "/"]
    ]
    page.reload()
    expect(page.get_by_role("button", name="Notifications on")).to_be_visible()


def test_a_supervisor_subscribes_from_admin_and_an_unreadable_push_still_shows(kern, open_page, service):
    page = open_page(kern.staff, "/admin/delivery/delivery/", permissions=["notifications"])
    stand_in_for_the_push_service(page, {"endpoint": service.url, "keys": browser_keys()[0]})
    page.get_by_role("link", name="Notify this device").click()
    page.wait_for_url("**/notifications/")
    page.get_by_role("button", name="Notify this device").click()
    expect(page.get_by_role("button", name="Notifications on")).to_be_visible()
    assert PushSubscription.objects.get().person == kern.staff
    assert deliver_to_service_worker(page, "?") == [["EMS Field", "Open the app for news of a request.", "/"]]


def test_a_device_subscribes_again_after_a_new_secret_key(kern, open_page, service, settings, live_server):
    page = open_page(kern.commander, "/command/", permissions=["notifications"])
    stand_in_for_the_push_service(page, {"endpoint": service.url, "keys": browser_keys()[0]})
    page.get_by_role("button", name="Notify this device").click()
    expect(page.get_by_role("button", name="Notifications on")).to_be_visible()
    page.goto("about:blank")
    earlier, settings.SECRET_KEY = push_public_key(), "another key " * 5
    page.context.add_cookies([session_cookie(kern.commander, live_server.url)])
    page.goto("/command/")
    expect(page.get_by_role("button", name="Notifications on")).to_be_visible()
    key = json.loads(page.evaluate("localStorage.subscribed"))["applicationServerKey"]
    assert key == push_public_key() != earlier


def test_a_blocked_permission_says_what_to_do(kern, open_page):
    page = open_page(kern.commander, "/command/", permissions=[])
    page.get_by_role("button", name="Notify this device").click()
    expect(page.get_by_text("Notifications are blocked")).to_be_visible()
    assert not PushSubscription.objects.exists()
