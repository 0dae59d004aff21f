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


def sign(page):
    canvas = page.locator("canvas.signature").first
    canvas.hover(position={"x": 30, "y": 30})
    box = canvas.bounding_box()
    page.mouse.down()
    for x, y in [(90, 90), (150, 30), (220, 100)]:
        page.mouse.move(box["x"] + x, box["y"] + y, steps=4)
    page.mouse.up()
    return canvas
