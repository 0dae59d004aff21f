"""Real Chromium, against the live server."""

import os
import shutil
from contextlib import suppress

import pytest
from django.conf import settings
from django.test import Client
from playwright.sync_api import Error as BrowserError
from playwright.sync_api import expect, sync_playwright

TABLET = {"width": 1180, "height": 820}
# The first line is the toolbar, which no test sees and which costs over a second in each new window. Only the
# last `--disable-features` counts, so the others keep what Playwright switches off.
UNWANTED_FEATURES = """
    WebUIOmniboxPopup WebUIOmniboxAimPopup WebUIOmniboxFullPopup InitialWebUI WebUIReloadButton
    AimEnabled AvoidCorsURLLoaderRestartOnRedirect AvoidUnnecessaryBeforeUnloadCheckSync
    DestroyProfileOnBrowserClose HttpsFirstBalancedModeAutoEnable HttpsUpgrades LensOverlay MediaRouter
    NetworkTimeServiceQuerying OptimizationHints PaintHolding PreconnectToSearch
    SuppressFullscreenFromUnfocusedView ThirdPartyStoragePartitioning
"""
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    f"--disable-features={','.join(UNWANTED_FEATURES.split())}",
]
PATIENCE_MS = 30_000


def launch_chromium(playwright, *flags):
    found = (
        os.environ.get("EMS_FIELD_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    )
    return playwright.chromium.launch(executable_path=found, args=[*QUIET, *flags])


@pytest.fixture(scope="session")
def browser():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


def session_cookie(person, url):
    client = Client()
    client.force_login(person)
    name = settings.SESSION_COOKIE_NAME
    return {"name": name, "value": client.cookies[name].value, "url": url}


@pytest.fixture
def open_page(browser, live_server, transactional_db):
    """`open_page(person, path)` is that person's own browser. A script error in it fails the test."""
    contexts, errors = [], []

    def open_as(person, path, *, base_url=live_server.url, **options):
        context = browser.new_context(base_url=base_url, **{"viewport": TABLET, **options})
        contexts.append(context)
        context.on("weberror", lambda failure: errors.append(failure.error.stack or failure.error.message))
        context.on(
            "console", lambda line: "Content Security Policy" in line.text and errors.append(line.text)
        )
        if person:
            context.add_cookies([session_cookie(person, base_url)])
        page = context.new_page()
        page.goto(path)
        return page

    yield open_as
    for context in contexts:
        # Closing a context while one of its pages is navigating can hang for good.
        for page in context.pages:
            with suppress(BrowserError):
                page.goto("about:blank")
        context.close()
    assert errors == []
