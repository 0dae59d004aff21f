"""The main job, with the medic, the commander and the dispatcher each in their own browser."""

import pytest
from playwright.sync_api import expect

from ems_field.missions.models import Request
from ems_field.refusals.models import Refusal
from tests.support.form import fill_obvious_trauma, open_form, send_launch, tap
from tests.support.refusals import sign_sound_refusal


def press(page, name):
    page.get_by_role("button", name=name).click()


@pytest.fixture
def airborne(kern, open_page):
    command, desk = open_page(kern.commander, "/command/"), open_page(kern.dispatcher, "/dispatch/")
    medic = open_form(open_page, kern.medic)
    fill_obvious_trauma(medic)
    send_launch(medic, "Ask the commander in the app")
    expect(command.locator(".verdict")).to_contain_text("Aircraft indicated")
    press(command, "Approve launch")
    press(desk, "Acknowledge")
    offer = desk.get_by_role("group", name="Demo 1")
    offer.get_by_label("ETA").fill("18")
    press(offer, "Assign")
    press(desk, "Lifted off")
    for page in (medic, command, desk):
        expect(page.get_by_text("En route").locator("visible=true").first).to_be_visible()
    return medic, desk


@pytest.mark.whole_call
def test_a_request_is_flown_to_completion(airborne):
    medic, desk = airborne
    for step in ("Landed", "Left the scene", "Complete"):
        press(desk, step)
    expect(medic.get_by_text("Completed").locator("visible=true").first).to_be_visible()
    assert list(Request.objects.get().events.values_list("action", flat=True)) == [
        "create", "approve", "acknowledge", "assign", "lift_off", "land", "depart", "complete",
    ]  # fmt: skip


@pytest.mark.whole_call
def test_a_request_is_cancelled_after_a_signed_refusal(airborne):
    medic, desk = airborne
    tap(medic, "Patient refuses")
    sign_sound_refusal(medic)
    tap(medic, "Record refusal")
    tap(medic, "Cancel the aircraft: patient refused")
    expect(desk.locator("[data-alarm]")).to_contain_text("Cancel Demo 1: Patient refused")
    expect(desk.locator("#cards")).to_contain_text("Patient refusal recorded")
    assert "Pat Example" not in desk.content()
    press(desk, "Confirm cancellation")
    expect(desk.get_by_text("No open requests")).to_be_visible()
    request = Request.objects.get()
    assert (request.state, request.cancel_phase) == ("cancelled", "en_route")
    assert Refusal.objects.get().request_id == request.pk
