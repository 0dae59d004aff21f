from playwright.sync_api import expect

from ems_field.field.models import GroundDecision
from ems_field.refusals.models import Refusal
from tests.support.accessibility import assert_accessible
from tests.support.form import field, fill_obvious_trauma, open_form, reload_once_saved, tap
from tests.support.refusals import SIGNATURE, answer, show_capacity, sign, sign_sound_refusal
from tests.support.tablet import minutes_later, request_launch, stored, until

HAS_INK = (
    "canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean)"
)
OVERFLOW = "page => [page.scrollWidth - page.clientWidth, page.scrollHeight - page.clientHeight]"
PUT_DRAFT = """([key, draft]) => new Promise(resolve => {
  indexedDB.open("ems-field").onsuccess = ({target: {result: database}}) => {
    const writing = database.transaction("drafts", "readwrite");
    writing.objectStore("drafts").put({...draft, savedAt: Date.now()}, key);
    writing.oncomplete = () => resolve(database.close());
  };
})"""
NOT_VALID = "Not a valid refusal. Call the base physician."


def assert_fits(page):
    """A tablet never scrolls, either way up, and a phone never sideways."""
    page.locator(".typeset").wait_for()
    for width, height in [(375, 667), (820, 1180), (1180, 820)]:
        page.set_viewport_size({"width": width, "height": height})
        sideways, down = page.locator(".refusal-page").evaluate(OVERFLOW)
        assert sideways == 0
        assert down == 0 or width == 375
    assert_accessible(page)


def recorded(page):
    tap(page, "Record refusal")
    expect(page.locator("[data-receipt]")).to_contain_text("received by the server")
    return Refusal.objects.get()


def test_each_step_fits_at_its_fullest_and_the_signer_reads_only_their_language(kern, open_page):
    page = open_form(open_page, kern.medic)
    field(page, "nature").fill("Rollover")
    field(page, "drill").evaluate("box => box.click()")
    fill_obvious_trauma(page)
    tap(page, "Refusal")
    tap(page, "Sign")
    expect(page.locator("[data-problem]")).to_have_text("Choose what is refused.")
    answer(page, "refused", "aircraft")
    answer(page, "language", "es")
    page.get_by_label("Patient's name").fill("Ana Peña")
    page.locator("[name=refusal-patient_age_years]").fill("15")
    expect(page.locator("[data-concerns]")).to_contain_text(f"{NOT_VALID}A minor with no guardian")
    answer(page, "refused_by", "guardian")
    expect(page.locator("[data-concerns]")).to_be_hidden()
    page.get_by_label("Guardian's name").fill("Luis Peña")
    tap(page, "Next: capacity")
    show_capacity(page)
    answer(page, "intoxicated", "yes")
    for step in ("Who", "Capacity", "Risks"):
        tap(page, step)
        expect(page.locator("[data-concerns]")).to_contain_text("Intoxicated")
        assert_fits(page)
    expect(page.locator("[data-risk-english]")).to_contain_text("By helicopter you would")

    tap(page, "Hand over to sign")
    tap(page, "Take a signature anyway")
    screen = page.locator("[data-refusal-form]")
    expect(screen).to_have_attribute("lang", "es")
    shown = screen.inner_text()
    assert not any(word in shown for word in ("refus", "Back", "Clear", "Sign", "Discard"))
    canvas = sign(page)
    assert_fits(page)
    page.set_viewport_size({"width": 500, "height": 900})
    page.wait_for_function("() => document.querySelector('canvas.signature').width < 500")
    assert canvas.evaluate(HAS_INK)
    tap(page, "Listo: devuelva la tableta")
    assert_fits(page)
    sign(page, "witness")

    refusal = recorded(page)
    assert_accessible(page)
    kept = refusal.circumstances
    assert kept["declaration"].startswith("Rechazo el traslado en helicóptero")
    assert all(words in shown for words in (kept["declaration"], kept["risk_statement"], "Luis Peña"))
    assert "as their parent or legal guardian" in kept["declaration_en"]
    minutes = round(kept["minutes_lost"])
    assert f"retrasa su atención unos {minutes} minutos" in kept["risk_statement"]
    assert f"delays your care by about {minutes} minutes" in kept["risk_statement_en"]
    scene = refusal.identifiers["scene"]
    assert (scene["latitude"], scene["nature"]) == (35.6, "Rollover")
    assert (refusal.request_id, len(refusal.identifiers["patient_signature"])) == (None, 1)
    assert (refusal.concerns[:2], refusal.drill) == (["Capacity not shown", "Intoxicated"], True)
    assert refusal.form_id is not None


def test_a_patient_with_gcs_7_cannot_refuse_and_it_is_still_recorded(kern, open_page):
    page = open_form(open_page, kern.medic)
    tap(page, "Patient")
    field(page, "gcs").fill("7")
    tap(page, "Place")
    request_launch(page)
    tap(page, "Patient refuses")
    expect(page.locator("[data-concerns]")).to_contain_text(f"{NOT_VALID}Capacity not shown · GCS 7")
    answer(page, "refused", "aircraft")
    tap(page, "Capacity")
    show_capacity(page)
    page.get_by_label("GCS now").fill("15")
    expect(page.locator("[data-concerns]")).to_be_hidden()
    page.get_by_label("GCS now").fill("51")
    tap(page, "Sign")
    expect(page.locator("[data-problem]")).to_contain_text("Give a GCS from 3 to 15")
    page.get_by_label("GCS now").clear()

    tap(page, "Sign")
    warning = page.get_by_role("dialog", name="Before anyone signs")
    expect(warning).to_contain_text(NOT_VALID)
    expect(warning).to_contain_text("The risks are not marked as explained")
    expect(page.locator("[data-signature=patient_signature]")).to_be_hidden()
    assert_accessible(page)
    tap(page, "Record it without a signature")
    tap(page, "Record refusal")
    expect(page.locator("[data-problem]")).to_contain_text("Get a signature")
    assert_fits(page)
    page.get_by_label("Why there is no signature").fill("Cannot hold a pen")
    refusal = recorded(page)
    expect(page.locator("[data-outcome]")).to_contain_text(NOT_VALID)
    expect(page.locator("[data-cancel-aircraft]")).to_be_hidden()
    assert refusal.concerns[:2] == ["Capacity not shown", "GCS 7"]
    assert "declaration" not in refusal.circumstances
    tap(page, "Back to the call")
    expect(page.locator("#status")).to_contain_text("Patient refusal recorded")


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
    tap(page, "New call")
    tap(page, "Refusal")
    tap(page, "Continue that refusal")
    expect(name).to_have_value("First Patient")
    tap(page, "Discard this refusal")
    tap(page, "Discard it")
    until(page, lambda: len(stored(page, "drafts")) == 1)
    assert stored(page, "drafts")[0]["given"]["patient_name"] == "Second Patient"


def test_what_was_signed_does_not_change_afterwards(kern, open_page):
    page = open_form(open_page, kern.medic)
    fill_obvious_trauma(page)
    tap(page, "Refusal")
    sign_sound_refusal(page)
    tap(page, "Who")
    answer(page, "refused", "care")
    expect(page.locator("[data-problem]")).to_contain_text("must be signed again")
    tap(page, "Witness")
    expect(page.get_by_label("Why there is no signature")).to_be_visible()

    tap(page, "Who")
    sign_sound_refusal(page)
    signed_under = page.locator("[data-risk]").text_content()
    tap(page, "Close")
    tap(page, "Time")
    field(page, "ground_transport_min").fill("200")
    tap(page, "Refusal")
    assert recorded(page).circumstances["risk_statement"] == signed_under


def test_the_form_remembers_a_refusal_that_has_no_request(kern, open_page):
    page = open_form(open_page, kern.medic)
    fill_obvious_trauma(page)
    field(page, "gcs").fill("15")
    tap(page, "Refusal")
    sign_sound_refusal(page)
    recorded(page)
    tap(page, "Back to the call")
    reload_once_saved(page)
    expect(page.locator("#caveats")).to_have_text("Refusal of the aircraft recorded.")
    expect(page.locator("#guided .btn-primary")).to_have_text("Go by ground")
    tap(page, "Request launch")
    expect(page.get_by_role("dialog")).to_contain_text("This patient refused")
    tap(page, "Back")
    tap(page, "Go by ground")
    tap(page, "Patient refused")
    until(page, GroundDecision.objects.filter(reason="Patient refused").exists)
    tap(page, "Clear form")
    expect(page.locator("#caveats")).to_be_empty()


def test_a_refusal_of_all_transport_leads_to_neither_aircraft_nor_ambulance(kern, open_page):
    page = open_form(open_page, kern.medic)
    fill_obvious_trauma(page)
    field(page, "gcs").fill("15")
    tap(page, "Refusal")
    sign_sound_refusal(page, refused="transport")
    recorded(page)
    tap(page, "Back to the call")
    expect(page.locator("#guided .btn-primary")).to_have_text("Start a new call")
    tap(page, "Go by ground")
    tap(page, "Other")
    expect(page.locator("#caveats")).to_contain_text("The decision to go by ground came after it")


def test_a_draft_signed_in_1_0_0_opens_whole_and_gains_no_words_that_were_not_signed(kern, open_page):
    page = open_form(open_page, kern.medic)
    refusal_id = "b8f273ea-328e-4a04-bf25-ed006aaaac42"
    times = {"air_total_min": 66, "ground_total_min": 80, "saved_min": 14}
    given = {"refused": "aircraft", "refused_by": "patient", "language": "en", "patient_name": "Old Draft"}
    draft = {
        "id": refusal_id,
        "requestId": None,
        "signedOver": {"assessment": {"times": times}},
        "given": {**given, "understands": "true", "patient_age_years": "40", "patient_signature": SIGNATURE},
    }
    page.evaluate(PUT_DRAFT, [f"{kern.medic.username}/refusal/{refusal_id}", draft])
    page.reload()
    tap(page, "Open it")
    expect(page.locator("[data-concerns]")).to_contain_text("Intoxication not checked")
    refusal = recorded(page)
    kept = refusal.circumstances
    assert (str(refusal.pk), refusal.identifiers["patient_name"]) == (refusal_id, "Old Draft")
    assert refusal.identifiers["patient_signature"] == SIGNATURE
    assert (kept["understands"], kept["patient_age_years"], kept["minutes_lost"]) == (True, 40, 14)
    assert "declaration" not in kept
