"""Signing a device out also stops its notifications, and no other device's."""

import pytest
from django.test import Client

from ems_field.accounts.models import SignIn
from ems_field.delivery.models import PushSubscription
from tests.support.cast import PASSWORD


def sign_in(device):
    device.post("/accounts/login/", {"username": "kern-medic", "password": PASSWORD})


def subscribed_device(name):
    device = Client(headers={"User-Agent": name})
    sign_in(device)
    body = {"endpoint": f"https://push.example.org/{name}", "keys": {"p256dh": "A" * 87, "auth": "A" * 22}}
    assert device.put("/api/v1/push", body, content_type="application/json").status_code == 200
    return device


def notified():
    return {browser.endpoint.rpartition("/")[2] for browser in PushSubscription.objects.all()}


@pytest.fixture
def lost(kern):
    subscribed_device("kept")
    return subscribed_device("lost")


def sign_out_the_lost_one(admin, staff):
    admin.force_login(staff)
    row = SignIn.objects.get(device="lost")
    admin.post("/admin/accounts/signin/", {"action": "sign_out", "_selected_action": row.pk})


def test_signing_out_a_lost_tablet_stops_its_notifications(kern, lost, client):
    sign_out_the_lost_one(client, kern.staff)
    assert notified() == {"kept"}


def test_a_subscription_outlives_its_sign_in_and_ends_with_the_next(kern, lost, client):
    SignIn.objects.filter(device="lost").delete()
    assert notified() == {"kept", "lost"}
    sign_in(lost)
    sign_out_the_lost_one(client, kern.staff)
    assert notified() == {"kept"}


def test_a_subscription_that_names_no_browser_ends_too(kern, lost, client):
    PushSubscription.objects.filter(endpoint__endswith="lost").update(browser="")
    sign_out_the_lost_one(client, kern.staff)
    assert notified() == {"kept"}


def test_signing_out_on_the_tablet_stops_its_notifications(lost):
    lost.post("/accounts/logout/")
    assert notified() == {"kept"}


@pytest.mark.parametrize(("is_own_staff", "left"), [(True, set()), (False, {"kept", "lost"})])
def test_a_persons_own_staff_sign_them_out_everywhere(kern, outsiders, lost, client, is_own_staff, left):
    SignIn.objects.filter(device="lost").delete()
    client.force_login(kern.staff if is_own_staff else outsiders.staff)
    client.post("/admin/agencies/person/", {"action": "sign_out_people", "_selected_action": kern.medic.pk})
    assert notified() == left
    assert kern.medic.sign_ins.exists() != is_own_staff
