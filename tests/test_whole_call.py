"""A medic, a commander and a dispatcher, each in a browser of their own."""

import pytest
from playwright.sync_api import expect

from ems_field.missions.models import Request
from tests.support.form import fill_obvious_trauma, open_form, send_launch, tap
from tests.support.refusals import sign
from tests.support.servers import eventually


@pytest.fixture
def lifted_off(kern, open_page):
    commander, dispatcher = open_page(kern.commander, "/command/"), open_page(kern.dispatcher, "/dispatch/")
    medic = open_form(open_page, kern.medic)
    fill_obvious_trauma(medic)
    send_launch(medic, "Ask the commander in the app")
    commander.get_by_role("button", name="Approve").click()
    dispatcher.get_by_role("button", name="Acknowledge").click()
    expect(dispatcher.get_by_role("button", name="Acknowledge")).to_have_count(0)
    closest = dispatcher.get_by_role("group", name="Demo 1")
    closest.get_by_label("ETA").fill("12")
    closest.get_by_role("button", name="Assign").click()
    dispatcher.get_by_role("button", name="Lifted off").click()
    expect(medic.locator("#status")).to_contain_text("Lifted off")
    expect(medic.locator("#status")).to_contain_text("Demo 1")
    return medic, dispatcher


def test_a_request_is_flown_to_completion(lifted_off):
    medic, dispatcher = lifted_off
    for step in ("Landed", "Left the scene", "Complete"):
        dispatcher.get_by_role("button", name=step).click()
        expect(medic.locator("#status")).to_contain_text(step)
    actions = [event.action for event in Request.objects.get(state="completed").events.all()]
    assert actions == ["create", "approve", "acknowledge", "assign", "lift_off", "land", "depart", "complete"]


def test_a_request_is_cancelled_after_a_signed_refusal(lifted_off, kern, open_page):
    medic, dispatcher = lifted_off
    tap(medic, "Patient refuses")
    medic.get_by_label("The aircraft only").check()
    medic.get_by_label("Patient's name").fill("Pat Example")
    sign(medic)
    tap(medic, "Record refusal")
    medic.get_by_role("button", name="Cancel the aircraft: patient refused").click()
    tap(medic, "Close")
    expect(medic.locator("#status")).to_contain_text("Not cancelled yet")

    confirm = dispatcher.get_by_role("button", name="Confirm")
    confirm.wait_for()
    assert "Pat Example" not in dispatcher.content()
    confirm.click()
    expect(medic.locator("#status")).to_contain_text("Cancellation confirmed")
    request = Request.objects.get()
    assert (request.state, request.cancel_reason, request.cancel_phase) == (
        "cancelled",
        "patient_refused",
        "en_route",
    )

    eventually(request.refusals.exists)
    case = open_page(kern.staff, f"/admin/missions/request/{request.pk}/change/")
    expect(case.locator("#content")).to_contain_text("Pat Example")
    expect(case.get_by_role("img", name="Signature")).to_be_visible()
