from tests.support.form import tap

SIGNATURE = [[[20, 150], [90, 40], [160, 160], [300, 60]]]
SOUND_REFUSAL = {
    "refused": "aircraft",
    "patient_name": "Pat <b>Example",
    "patient_age_years": 40,
    "refused_by": "patient",
    **dict.fromkeys(["understands", "appreciates", "reasons", "states_choice", "risks_explained"], True),
    "patient_signature": SIGNATURE,
    "witness_name": "Engine 4",
}


def sign(page, whose="patient"):
    canvas = page.locator(f"[data-signature={whose}_signature] canvas")
    canvas.hover(position={"x": 30, "y": 30})
    box = canvas.bounding_box()
    page.mouse.down()
    for x, y in [(90, 90), (150, 30), (220, 100)]:
        page.mouse.move(box["x"] + x, box["y"] + y, steps=4)
    page.mouse.up()
    return canvas


def answer(page, name, value):
    page.locator(f'[name="refusal-{name}"][value="{value}"]').check()


def show_capacity(page):
    for test in ("understands", "appreciates", "reasons", "states_choice"):
        answer(page, test, "true")
    answer(page, "intoxicated", "no")


def sign_sound_refusal(page, name="Pat Example", refused="aircraft"):
    """From the first step to the last, as a patient with capacity."""
    answer(page, "refused", refused)
    page.get_by_label("Patient's name").fill(name)
    tap(page, "Next: capacity")
    show_capacity(page)
    tap(page, "Next: risks")
    page.get_by_label("I explained these risks").check()
    tap(page, "Hand over to sign")
    sign(page)
    tap(page, "Done: hand the tablet back")
