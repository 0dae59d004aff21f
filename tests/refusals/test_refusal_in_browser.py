from playwright.sync_api import expect

from ems_field.refusals.models import Refusal
from tests.support.form import field, fill_obvious_trauma, open_form, tap
from tests.support.refusals import sign
from tests.support.tablet import minutes_later, request_launch, stored, until

HAS_INK = (
    "canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean)"
)


def test_a_refusal_with_no_request_uses_this_patients_minutes_and_survives_rotation(kern, open_page):
    page = open_form(open_page, kern.medic)
    fill_obvious_trauma(page)
    tap(page, "Refusal")
    sheet = page.locator("#refusal")
    sheet.get_by_label("The aircraft only").check()
    sheet.get_by_label("Español").check()
    sheet.get_by_label("Age in years").fill("15")
    expect(sheet.locator("[data-concerns]")).to_contain_text("A minor needs a guardian")
    tap(page, "Record refusal")
    expect(sheet.get_by_role("alert")).to_contain_text("Get a signature")

    canvas = sign(page)
    page.set_viewport_size({"width": 500, "height": 900})
    page.wait_for_function("() => document.querySelector('canvas.signature').width < 500")
    assert canvas.evaluate(HAS_INK)
    tap(page, "Record refusal")
    expect(sheet.locator("[data-receipt]")).to_contain_text("received by the server")

    refusal = Refusal.objects.get()
    minutes = round(refusal.circumstances["minutes_lost"])
    assert f"retrasa su atención unos {minutes} minutos" in refusal.circumstances["risk_statement"]
    assert (refusal.request_id, len(refusal.identifiers["patient_signature"])) == (None, 1)


def test_an_unfinished_refusal_is_kept_apart_from_another_patients_and_asked_about_when_old(kern, open_page):
    page = open_form(open_page, kern.medic)
    name = page.get_by_label("Patient's name")
    tap(page, "Refusal")
    name.fill("First Patient")
    tap(page, "Close")
    request_launch(page)
    tap(page, "Patient refuses")
    expect(name).to_have_value("")
    name.fill("Second Patient")
    until(page, lambda: len(stored(page, "drafts")) == 2)
    minutes_later(page, 45)
    page.reload()
    expect(page.get_by_role("button", name="Open it")).to_have_count(2)
    tap(page, "Back to the form")
    tap(page, "Refusal")
    tap(page, "Continue that refusal")
    expect(name).to_have_value("First Patient")
    tap(page, "Discard this refusal")
    tap(page, "Discard it")
    until(page, lambda: len(stored(page, "drafts")) == 1)
    assert stored(page, "drafts")[0]["given"]["patient_name"] == "Second Patient"


def test_the_statement_that_was_signed_does_not_change_afterwards(kern, open_page):
    page = open_form(open_page, kern.medic)
    fill_obvious_trauma(page)
    tap(page, "Refusal")
    page.get_by_label("The aircraft only").check()
    sign(page)
    signed_under = page.locator("[data-risk]").inner_text()
    tap(page, "Close")
    field(page, "ground_transport_min").fill("200")
    tap(page, "Refusal")
    tap(page, "Record refusal")
    until(page, Refusal.objects.exists)
    assert Refusal.objects.get().circumstances["risk_statement"] == signed_under
