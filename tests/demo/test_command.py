"""The real command, in its own process and on its own database."""

import socket

from playwright.sync_api import expect


def test_one_command_serves_a_demo_whose_simulated_crew_answers(installation, browser):
    installation.start("demo")
    assert f"{installation.url}/" in installation.log.read_text()
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(installation.url)
        page.get_by_role("button", name="Watch a simulated call").click()
        expect(page.get_by_role("status")).to_contain_text(": Demo")
        page.get_by_role("button", name="Sign in as medic").click()
        expect(page).to_have_url(f"{installation.url}/field/")


def test_a_real_database_is_refused(installation):
    installation.run("setup", "--region", "kern")
    assert "real region “kern”" in installation.refusal("demo", "--port", installation.port)


def test_a_port_in_use_is_named(installation):
    with socket.create_server(("127.0.0.1", installation.port)):
        assert f"port {installation.port}" in installation.refusal("demo", "--port", installation.port)
