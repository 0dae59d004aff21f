"""What every one of our own screens must pass."""

from axe_playwright_python.sync_playwright import Axe

# To preload imported stylesheets axe writes inline ones, which the content security policy reports.
EVERY_RULE = {"resultTypes": ["violations"], "preload": False}
WCAG_22_AA = EVERY_RULE | {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]}
END_FADES = "document.getAnimations().forEach(each => each instanceof CSSTransition && each.finish())"
SIDEWAYS = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


def assert_accessible(page):
    """In both themes, and with nothing off the side of the screen."""
    chosen = page.evaluate("document.documentElement.dataset.theme")
    for theme in ("day", "night"):
        page.evaluate("theme => { document.documentElement.dataset.theme = theme }", theme)
        page.evaluate(END_FADES)
        results = Axe().run(page, options=WCAG_22_AA)
        assert results.violations_count == 0, f"{theme}: {results.generate_report()}"
    page.evaluate("theme => { document.documentElement.dataset.theme = theme }", chosen)
    assert page.evaluate(SIDEWAYS) <= 0
