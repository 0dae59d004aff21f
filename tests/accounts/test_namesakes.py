"""A username is the same in any case, and an email address that several people share is pointed out."""

import io

import pytest
from django.core.management import CommandError, call_command

from ems_field.agencies.models import Person, Token
from tests.support.imports import output_of

PEOPLE = "/admin/agencies/person/"


@pytest.fixture
def ana(kern, client, run_import):
    run_import(
        "people", "kern", "username,role,email\nAna,medic,ana@example.org\nÉva,medic,eva@example.org\n"
    )
    client.force_login(kern.staff)
    return Person.objects.get(username="Ana")


def save(client, person, **changes):
    given = {"username": person.username, "role": "medic", "email": person.email, "is_active": "on"}
    return client.post(f"{PEOPLE}{person.pk}/change/", given | changes, follow=True).text


def test_commands_find_a_username_in_any_case(ana):
    output_of("token", "ANA")
    assert Token.objects.filter(person=ana).exists()
    invited = output_of("invite", "ana", "ANA", "éva").splitlines()
    assert [line.split()[0] for line in invited] == ["Ana", "Éva"]
    assert output_of("reset_sign_in", "ana").startswith("Sign in as Ana ")


def test_of_two_stored_namesakes_only_the_exact_one_is_taken(kern, ana):
    twin = Person.objects.create(username="ana", region=kern.region, role="medic")
    with pytest.raises(CommandError):
        output_of("token", "ANA")
    output_of("token", "ana")
    assert [token.person for token in Token.objects.filter(person__in=[ana, twin])] == [twin]


def test_nobody_is_renamed_to_anothers_username_in_another_case(ana, client):
    assert "already exists" in save(client, ana, username="éva")
    save(client, ana, username="ANA")
    ana.refresh_from_db()
    assert ana.username == "ANA"


def test_an_import_warns_of_a_shared_address_and_not_of_a_swap(ana, run_import):
    def previewed(rows):
        return run_import("people", "kern", f"username,role,email\n{rows}", "--preview")

    assert "Row 2: ben shares ANA@example.org" in previewed("ben,medic,ANA@example.org")
    assert previewed("ben,medic,b@example.org\ncy,medic,b@example.org").count(" shares ") == 2
    assert "shares" not in previewed("ana,medic,eva@example.org\néva,medic,ana@example.org")


def test_saving_and_inviting_warn_of_a_shared_address(ana, client):
    assert "shares" not in save(client, ana)
    assert "Shared with" not in client.get(f"{PEOPLE}invite/").text
    assert "Ana shares EVA@example.org" in save(client, ana, email="EVA@example.org")
    assert client.get(f"{PEOPLE}invite/").text.count("Shared with another account") == 2
    warnings = io.StringIO()
    call_command("invite", "ana", "--email", stdout=io.StringIO(), stderr=warnings)
    assert "can reset the password of each" in warnings.getvalue()
