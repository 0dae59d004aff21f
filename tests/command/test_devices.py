"""Installing, staying awake and being heard. The screen and the speaker are stood in for."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

PHONE = {"has_touch": True, "is_mobile": True}
NEW_IPAD = """navigator.standalone = true;
navigator.audioSession = {type: "auto"};
window.locks = [];
if (navigator.wakeLock) navigator.wakeLock.request = async () => locks[locks.push({released: false}) - 1];"""
OLD_IPAD = """navigator.standalone = true;
delete Navigator.prototype.wakeLock;
delete Navigator.prototype.audioSession;
delete AbortSignal.timeout;"""


def test_every_role_can_install_the_app_and_it_opens_at_their_page(kern, open_page):
    for person, path, start, home in [
        (kern.medic, "/notifications/", "/field/", "/field/"),
        (kern.commander, "/field/", "/field/", "/field/"),
        (kern.commander, "/command/", "/", "/command/"),
        (kern.dispatcher, "/dispatch/", "/", "/dispatch/"),
        (kern.staff, "/admin/", "/", "/admin/"),
    ]:
        page = open_page(person, path)
        found = page.context.new_cdp_session(page).send("Page.getAppManifest")
        assert (found["errors"], found["manifest"]["display"]) == ([], "kStandalone")
        assert found["manifest"]["startUrl"] == page.url.removesuffix(path) + start
        assert page.request.get(start).url.endswith(home)
        page.goto("about:blank")


@pytest.mark.parametrize("path", ["/dispatch/", "/dispatch/new/"])
def test_a_console_holds_the_screen_and_sounds_in_silent_mode(kern, open_page, path):
    page = open_page(kern.dispatcher, "/healthz", **PHONE)
    page.add_init_script(NEW_IPAD)
    page.goto(path)
    assert page.evaluate("navigator.audioSession.type") == "playback"
    page.wait_for_function("() => locks.length === 1")
    page.evaluate("locks[0].released = true")
    page.wait_for_function("() => locks.length === 2")
    expect(page.get_by_text("Set Auto-Lock to Never")).to_be_hidden()
    expect(page.get_by_text("Silent mode mutes")).to_be_hidden()


def test_an_old_ipad_still_polls_and_says_what_it_cannot_do(crew, open_page):
    page = open_page(crew.cast.dispatcher, "/healthz", **PHONE)
    page.add_init_script(OLD_IPAD)
    page.goto("/dispatch/new/")
    page.keyboard.press("Shift")
    page.get_by_role("heading").first.click()
    crew.submitted(incident_name="Ridge")
    expect(page.get_by_role("alert")).to_contain_text("Ridge")
    expect(page.get_by_text("Set Auto-Lock to Never")).to_be_visible()
    expect(page.get_by_text("Silent mode mutes")).to_be_visible()


def test_the_check_finds_what_the_oldest_browsers_lack(tmp_path):
    (tmp_path / "new.js").write_text(
        "AbortSignal.timeout(1);\n[1].toSorted();\ndocument.body.showPopover();\n"
        "document.body.showPopover?.();\n[1].at(0);\n"
    )
    (tmp_path / "new.css").write_text("a {\n  color: color-mix(in srgb, red, blue);\n  gap: 1px;\n}\n")
    node = shutil.which("node", path=Path(sys.executable).parent) or "node"
    root = Path(__file__).parents[2]
    check = subprocess.run(
        [node, "scripts/check_browsers.mjs", tmp_path], cwd=root, capture_output=True, text=True, check=False
    )
    assert check.returncode == 1
    assert [line.removeprefix(f"{tmp_path}/").split(" is not")[0] for line in check.stderr.splitlines()] == [
        "new.js:1: api.AbortSignal.timeout_static",
        "new.js:2: javascript.builtins.Array.toSorted",
        "new.js:3: api.HTMLElement.showPopover",
        "new.css:2: css.types.color.color-mix",
    ]
