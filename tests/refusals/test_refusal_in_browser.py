from playwright.sync_api import expect

from ems_field.refusals.models import Refusal
from tests.support.form import fill_obvious_trauma, open_form, tap
from tests.support.refusals import sign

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
