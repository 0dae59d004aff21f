import pytest
from django.template import Context, Template
from playwright.sync_api import expect

from ems_field.ui.assets import offline_urls
from tests.support.form import choose, open_form, tap

DIGIT_WIDTHS = """async () => {
  const [face] = await document.fonts.load('20px "Source Sans 3"');
  const pen = document.createElement("canvas").getContext("2d");
  pen.font = `20px ${face.family}`;
  return [..."0123456789"].map(digit => pen.measureText(digit).width);
}"""
TYPEFACE = "getComputedStyle(document.querySelector('#send')).fontFamily"


def test_an_icon_is_drawn_inline_and_hidden_from_screen_readers():
    drawn = Template('{% icon "helicopter" %}').render(Context())
    assert drawn.startswith('<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=')


def test_an_icon_that_no_source_names_is_not_shipped():
    with pytest.raises(LookupError, match="'pizza' is not built"):
        Template('{% icon "pizza" %}').render(Context())


def test_the_form_works_before_its_typeface_comes_and_keeps_it_offline(open_page, kern):
    page = open_page(kern.medic, "about:blank", service_workers="block")
    held = []
    page.route("**/*.woff2", lambda route: held.append(route))
    page.goto("/field/", wait_until="domcontentloaded")
    expect(page.locator("#verdict")).not_to_be_empty()
    page.wait_for_function("() => performance.getEntriesByName('first-contentful-paint').length")
    choose(page, "scene", "safe")
    assert "Source Sans" not in page.evaluate(TYPEFACE)
    assert len(held) == 3
    for font in held:
        assert any(font.request.url.endswith(url) for url in offline_urls())
        font.continue_()
    page.unroute("**/*.woff2")
    page.wait_for_function(f"() => {TYPEFACE}.includes('Source Sans')")
    assert len(set(page.evaluate(DIGIT_WIDTHS))) == 1


def test_choosing_a_chip_moves_no_other(open_page, kern):
    page = open_form(open_page, kern.medic)
    tap(page, "Patient")
    chips = page.locator("#div_id_category .form-check-label")
    before = [chip.bounding_box() for chip in chips.all()]
    choose(page, "category", "trauma")
    assert [chip.bounding_box() for chip in chips.all()] == before
    assert len(before) == 2
