"""Slips made while setting a region up, each of which someone must be told of."""

import io
from smtplib import SMTPRecipientsRefused

import pytest
from django.core.management import CommandError, call_command

from ems_field.accounts.models import Invitation
from ems_field.agencies.models import Person
from ems_field.policy.loading import shipped_source
from tests.support.imports import output_of


def test_a_hospital_list_in_an_agencys_own_words_keeps_its_trauma_levels(kern, run_import):
    header = "Name,Type,Lat,Long,Trauma Center,Peds Trauma,STEMI Receiving Center\n"
    run_import("sites", "kern", header + "Mercy,Hospital,35.5,-119,2,I,yes")
    mercy = kern.region.sites.get(name="Mercy")
    assert (mercy.trauma_level, mercy.pediatric_level, mercy.stemi) == (2, 1, True)
    respelt = header + "Mercy Hospital,Hospital,35.5001,-119.0001,,,\nOther,Hospital,35.51,-119,,,"
    told = run_import("sites", "kern", respelt, "--preview")
    assert "Mercy Hospital is added beside Mercy" in told
    assert "Other is added beside" not in told
    with pytest.raises(CommandError, match="“Primary” is not yes or no"):
        run_import("sites", "kern", header + "Mercy,Hospital,35.5,-119,,,Primary")


def test_an_aircraft_list_says_what_was_guessed(kern, run_import):
    fleet = "Aircraft,Class,In service\nH-408,,no\nDemo-1,ALS rescue,\nDemo 2,,no"
    told = run_import("aircraft", "kern", fleet, "--preview")
    assert told.count("is taken as an air ambulance") == 1
    assert "H-408 has no class" in told
    assert "Demo-1 is added beside Demo 1" in told
    run_import("aircraft", "kern", fleet)
    assert {each.name for each in kern.region.aircraft.filter(is_available=False)} == {"H-408", "Demo 2"}


def test_a_roster_warns_before_it_shuts_out_a_cad(crew, run_import):
    roster = "username,role,active\nkern-dispatcher,dispatcher,no"
    assert "a CAD that uses one is shut out" in run_import("people", "kern", roster, "--preview")
    roster = "username,role\nkern-dispatcher,medic"
    assert "can no longer dispatch" in run_import("people", "kern", roster, "--preview")


def test_admin_warns_when_a_cad_stops_being_a_dispatcher(crew, client):
    client.force_login(crew.cast.staff)
    cad = crew.cast.dispatcher
    form = {"username": cad.username, "region": cad.region_id, "role": "medic", "is_active": "on"}
    client.post(f"/admin/agencies/person/{cad.pk}/change/", form)
    assert "can no longer dispatch" in client.get("/admin/agencies/person/").text


def test_a_site_is_called_outside_a_region_only_if_its_outline_is_known(kern, run_import):
    told = run_import(
        "sites", "kern", "name,kind,lat,lon\nRidgecrest Pad,heliport,35.64,-117.67", "--preview"
    )
    assert "Ridgecrest Pad lies far from the center of" in told


def test_one_refused_mailbox_stops_nobody_elses_invitation(kern, run_import, monkeypatch):
    def send_mail(subject, words, sender, recipients):
        if recipients == ["gone@example.org"]:
            raise SMTPRecipientsRefused({"gone@example.org": (550, b"no such user")})

    monkeypatch.setattr("ems_field.accounts.invitations.send_mail", send_mail)
    run_import("people", "kern", "username,role,email\nana,medic,gone@example.org\nben,medic,ben@example.org")
    with pytest.raises(CommandError, match=r"^Not emailed: ana\.$"):
        output_of("invite", "ana", "ben", "--email")
    assert [each.person.username for each in Invitation.objects.all()] == ["ben"]


def test_invitations_go_to_everyone_named_or_to_nobody(kern, run_import, mailoutbox):
    run_import("people", "kern", "username,role,email\nana,medic,ana@example.org\nben,medic,")
    with pytest.raises(CommandError, match=r"Nobody was emailed.* ben"):
        output_of("invite", "ana", "ben", "--email")
    assert not mailoutbox


def test_the_dispatch_phone_must_be_one_that_can_be_dialled(kern, client):
    def is_saved(phone):
        form = {"name": "Kern", "time_zone": "America/Los_Angeles", "dispatch_phone": phone}
        return client.post(f"/admin/agencies/region/{kern.region.pk}/change/", form).status_code == 302

    client.force_login(kern.staff)
    assert all(map(is_saved, ["911", "(661) 555-0100", "+1 661.555.0100,12", ""]))
    assert not any(map(is_saved, ["ask Pat", "661-555-0100 / 661-555-0101", "661-555-0100 x12"]))


def test_a_further_region_has_its_center_queried_and_its_needs_listed(kern, client, tmp_path):
    def warnings(*arguments):
        call_command("add_region", *arguments, stdout=io.StringIO(), stderr=(errors := io.StringIO()))
        return errors.getvalue()

    (file := tmp_path / "slip.toml").write_text(shipped_source("kalamazoo").replace(", -85.", ", 85."))
    assert "minus sign" in warnings("slip", file)
    assert not warnings("north-coast")
    client.force_login(kern.staff)
    assert client.get("/admin/").text.count("still needs") == 1
    client.force_login(Person.objects.create_superuser("root", region=kern.region))
    assert client.get("/admin/").text.count("still needs") == 3


def test_an_aircraft_that_has_flown_is_kept_and_admin_says_why(crew, client):
    crew.en_route()
    client.force_login(crew.cast.staff)
    page = client.post(f"/admin/agencies/aircraft/{crew.cast.aircraft[0].pk}/delete/", {"post": "yes"}).text
    assert "protected related objects" in page
    assert crew.cast.region.aircraft.count() == 2
