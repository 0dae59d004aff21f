import subprocess

import pytest

from ems_field.geo.reading import Reading, read_coordinates
from tests.support.shared import ROOT

MODULES = ("point", "formats", "sun", "reading", "map.entry")


@pytest.fixture(scope="session")
def geo_script():
    source = "".join(f'export * from "./static/geo/{name}.js";' for name in MODULES)
    command = [ROOT / "node_modules/.bin/esbuild", "--bundle", "--global-name=geo", "--loader:.svg=text"]
    return subprocess.run(command, input=source, cwd=ROOT, capture_output=True, text=True, check=True).stdout


@pytest.fixture(scope="module")
def geo_page(browser, geo_script):
    """A blank page, with every export of static/geo/ under `geo`."""
    page = browser.new_page()
    page.add_script_tag(content=geo_script)
    yield page
    page.close()


@pytest.fixture
def read_in_browser(geo_page):
    def read_all(texts, area):
        script = "([texts, area]) => texts.map((text) => geo.readCoordinates(text, area))"
        return [Reading(**reading) for reading in geo_page.evaluate(script, [texts, area and list(area)])]

    return read_all


@pytest.fixture(params=["python", pytest.param("chromium", marks=[pytest.mark.browser, pytest.mark.slow])])
def read_all(request):
    if request.param == "chromium":
        return request.getfixturevalue("read_in_browser")
    return lambda texts, area: [read_coordinates(text, area) for text in texts]
