"""New people choose their own password, and someone who leaves stays out."""

import re

import pytest
from django.core.management import CommandError
from django.test import Client
from playwright.sync_api import expect

from ems_field.accounts.models import Invitation
from ems_field.agencies.models import Person
from tests.accounts.test_lost_devices import notified, subscribed_device
from tests.support.accessibility import assert_accessible
from tests.support.boards import let_pass
from tests.support.cast import PASSWORD
from tests.support.imports import output_of

INVITE = "/admin/agencies/person/invite/"
CHOSEN = {"password1": PASSWORD, "password2": PASSWORD}


def link_in(text):
    return re.search(r"/accounts/welcome/[\w-]+/", text)[0]


@pytest.fixture
def newcomers(kern, client, run_import):
    run_import("people", "kern", "username,role,email\nana,medic,ana@example.org\nben,dispatcher,\n")
    client.force_login(kern.staff)
    return list(Person.objects.filter(username__in=["ana", "ben"]))


def test_staff_add_a_person_and_print_a_link_that_works_once(kern, open_page):
    page = open_page(kern.staff, "/admin/agencies/person/add/")
    page.get_by_label("Username").fill("ana")
    page.get_by_label("Role").select_option("dispatcher")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("checkbox", name="ana")).to_be_checked()
    assert_accessible(page)
    page.get_by_role("button", name="Print links").click()
    page.emulate_media(media="print")
    expect(page.locator(".slip svg")).to_be_visible()
    expect(page.get_by_role("button", name="Sign out")).to_be_hidden()
    link = page.locator(".slip code").inner_text()

    ana = open_page(None, link)
    assert_accessible(ana)
    ana.get_by_label("New password, again").fill(PASSWORD)
    ana.locator("[name=password1]").fill(PASSWORD)
    ana.get_by_role("button", name="Save and sign in").click()
    ana.wait_for_url("**/dispatch/")
    expect(open_page(None, link).get_by_text("This link has been used")).to_be_visible()


def test_imported_people_are_invited_by_email(client, newcomers, outsiders, mailoutbox):
    listed = client.get(INVITE).text
    assert ("ana" in listed, outsiders.medic.username in listed) == (True, False)
    everyone = [person.pk for person in (*newcomers, outsiders.medic)]
    assert "no email address for ben" in client.post(INVITE, {"person": everyone}, follow=True).text
    [email] = mailoutbox
    assert (email.to, Invitation.objects.count()) == (["ana@example.org"], 1)
    ana, link = Client(), link_in(email.body)
    assert link.split("/")[-2] not in str(Invitation.objects.values().get())
    assert ana.get(link).status_code == 200
    assert "too short" in ana.post(link, {"password1": "short", "password2": "short"}).text
    assert ana.post(link, CHOSEN, follow=True).request["PATH_INFO"] == "/field/"
    assert Person.objects.get(username="ana").check_password(PASSWORD)
    with pytest.raises(CommandError, match="reset_sign_in"):
        output_of("invite", "ana")


def test_a_mail_server_that_is_away_says_so_and_keeps_the_earlier_link(client, newcomers, settings):
    link = link_in(output_of("invite", "ana"))
    settings.EMAIL_BACKEND = "ems_field.operations.mail.NoMailServer"
    assert "did not take the email" in client.post(INVITE, {"person": newcomers[0].pk}, follow=True).text
    assert Client().get(link).status_code == 200


@pytest.mark.parametrize("ended_by", ["age", "another link", "a new address", "a password", "deactivating"])
def test_a_link_ends(newcomers, monkeypatch, ended_by):
    ana, link = newcomers[0], link_in(output_of("invite", "ana"))
    match ended_by:
        case "age":
            let_pass(monkeypatch, days=7, minutes=1)
        case "another link":
            output_of("invite", "ana")
        case "a new address":
            ana.email = "right@example.org"
        case "a password":
            ana.set_password("typed by staff instead")
        case "deactivating":
            ana.is_active = False
            ana.save()
            ana.is_active = True
    ana.save()
    assert Client().post(link, CHOSEN).status_code == 410


@pytest.mark.parametrize("way", ["admin", "import", "an earlier release"])
def test_reactivating_a_person_revives_no_sign_in_or_token(crew, client, run_import, way):
    medic, tablet = crew.cast.medic, subscribed_device("tablet")
    client.force_login(crew.cast.staff)

    def set_active(is_active):
        if way == "import":
            run_import("people", "kern", f"username,role,active\nkern-medic,medic,{is_active}\n")
        elif way == "admin" or is_active:
            form = {"username": "kern-medic", "role": "medic", "is_active": is_active}
            assert client.post(f"/admin/agencies/person/{medic.pk}/change/", form).status_code == 302
        else:
            Person.objects.filter(pk=medic.pk).update(is_active=False)
        assert Person.objects.get(pk=medic.pk).is_active == is_active

    set_active(False)
    set_active(True)
    callers = (tablet, crew.medic.client, crew.dispatcher.client)
    assert [caller.get("/api/v1/requests").status_code for caller in callers] == [401, 401, 200]
    assert notified() == set()
