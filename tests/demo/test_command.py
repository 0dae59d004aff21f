"""The real command, in its own process and on its own database."""

import socket

import pytest
from django.core.management import CommandError, call_command
from playwright.sync_api import expect

from ems_field.demo.management.commands import demo
from tests.support.servers import eventually, free_port


def test_one_command_serves_a_demo_whose_simulated_crew_answers(installation, browser):
    installation.start("demo")
    eventually(lambda: f"{installation.url}/" in installation.log.read_text())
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


def test_no_address_is_printed_if_the_port_is_taken_while_the_demo_is_seeded(monkeypatch, capsys):
    port = free_port()
    with socket.socket() as rival:
        monkeypatch.setattr(demo, "_prepare_apart", lambda: (rival.bind(("127.0.0.1", port)), rival.listen()))
        monkeypatch.setattr(demo, "run_simulation", lambda: None)
        with pytest.raises(CommandError, match=f"port {port}"):
            call_command("demo", port=port)
    assert not capsys.readouterr().out
