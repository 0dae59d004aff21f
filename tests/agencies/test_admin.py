import json
import re

import pytest

from ems_field.agencies.models import Person
from ems_field.agencies.tokens import person_holding

PEOPLE = "/admin/agencies/person/"
NEW_PASSWORD = dict.fromkeys(["password1", "password2"], "a-new-long-password")


@pytest.fixture
def staff(client, kern):
    client.force_login(kern.staff)
    return client


def refused_fields(response):
    return set(response.context["adminform"].form.errors)


@pytest.mark.parametrize("role", ["medic", "staff"])
def test_a_new_person_opens_admin_only_as_staff(staff, kern, role):
    staff.post(f"{PEOPLE}add/", {"username": "new", "region": kern.region.pk, "role": role, **NEW_PASSWORD})
    assert Person.objects.get(username="new").is_staff == (role == "staff")


def test_nobody_raises_their_own_powers_or_moves_region(staff, kern, outsiders):
    wishes = {"is_superuser": "on", "may_export_identifiers": "on", "role": "dispatcher"}
    form = {"username": "renamed", "region": outsiders.region.pk, **wishes}
    staff.post(f"{PEOPLE}{kern.staff.pk}/change/", form)
    me = Person.objects.get(username="renamed")
    assert (me.is_superuser, me.may_export_identifiers, me.role, me.region) == (
        False,
        False,
        "staff",
        kern.region,
    )


@pytest.mark.parametrize("power", ["is_superuser", "may_export_identifiers"])
def test_a_more_powerful_account_cannot_be_taken_over(staff, kern, power):
    boss = Person.objects.create(username="boss", region=kern.region, role="staff", **{power: True})
    assert staff.post(f"{PEOPLE}{boss.pk}/password/", NEW_PASSWORD).status_code == 404
    assert refused_fields(staff.post("/admin/agencies/token/add/", {"person": boss.pk})) == {"person"}


def test_nothing_is_added_to_another_region(staff, outsiders):
    form = {"username": "new", "region": outsiders.region.pk, "role": "staff", **NEW_PASSWORD}
    assert refused_fields(staff.post(f"{PEOPLE}add/", form)) == {"region"}
    assert refused_fields(staff.post("/admin/agencies/token/add/", {"person": outsiders.medic.pk})) == {
        "person"
    }


def test_a_repeated_name_is_a_message_on_the_form(staff, kern):
    form = {"name": "demo 1", "aircraft_class": "air_ambulance"}
    assert refused_fields(staff.post(f"/admin/agencies/aircraft/{kern.aircraft[1].pk}/change/", form))


def test_a_token_is_shown_once_and_can_be_revoked(staff, kern):
    page = staff.post("/admin/agencies/token/add/", {"person": kern.medic.pk}, follow=True).text
    secret = re.search(r"<code>(ems_.*?)</code>", page)[1]
    assert person_holding(secret) == kern.medic
    assert secret not in staff.get("/admin/agencies/token/").text
    staff.post("/admin/agencies/token/", {"action": "revoke", "_selected_action": kern.medic.tokens.get().pk})
    assert person_holding(secret) is None


@pytest.mark.parametrize(
    ("latitude", "longitude", "is_saved"),
    [(35.38, 118.97, False), (35.38, -118.97, True), (40.7, -111.9, True)],
)
def test_a_lost_minus_sign_is_caught_and_a_distant_hospital_is_not(
    staff, kern, latitude, longitude, is_saved
):
    site = {"region": kern.region.pk, "name": "New", "kind": "hospital"}
    response = staff.post("/admin/agencies/site/add/", site | {"latitude": latitude, "longitude": longitude})
    assert kern.region.sites.filter(name="New").exists() == is_saved
    assert ("Did you mean 35.38, -118.97?" in response.text) != is_saved


SQUARE = {"type": "Polygon", "coordinates": [[[-119, 35], [-118, 35], [-118, 36], [-119, 35]]]}


def save_outline(staff, region, outline):
    form = {"name": region.name, "time_zone": region.time_zone, "outline": json.dumps(outline)}
    response = staff.post(f"/admin/agencies/region/{region.pk}/change/", form)
    region.refresh_from_db()
    return response


@pytest.mark.parametrize(
    "outline",
    [
        5,
        [1],
        {"type": "Polygon"},
        {"type": "Point", "coordinates": [1, 2]},
        SQUARE | {"coordinates": [[[35, -119]] * 4]},
    ],
)
def test_an_outline_that_would_break_the_medics_form_is_refused(staff, kern, outline):
    assert refused_fields(save_outline(staff, kern.region, outline)) == {"outline"}
    assert kern.region.outline is None


@pytest.mark.parametrize("outline", [SQUARE, {"geometry": SQUARE}, {"features": [{"geometry": SQUARE}]}])
def test_an_outline_is_taken_as_mapping_tools_export_it(staff, kern, outline):
    save_outline(staff, kern.region, outline)
    assert kern.region.outline == SQUARE
    staff.force_login(kern.medic)
    assert staff.get("/field/").status_code == 200


def test_admin_lists_what_the_region_still_needs_until_it_has_it(staff, kern):
    kern.region.aircraft.all().delete()
    needs = re.search(r"still needs.*?</section>", staff.get("/admin/").text, re.DOTALL)[0]
    assert re.findall(r'/">([^<]+)</a>', needs) == [
        "Its outline",
        "Which hospitals are stroke and STEMI centers",
        "Aircraft",
        "A supervisor with an email address",
    ]
    kern.region.sites.update(stroke=True, stemi=False, trauma_level=3)
    assert "A Level I or II trauma center" in staff.get("/admin/").text
    kern.region.sites.update(trauma_level=2)
    kern.region.aircraft.create(name="Medevac 1")
    kern.region.people.update(is_supervisor=True, email="")
    assert "A supervisor with" in staff.get("/admin/").text
    kern.region.people.update(email="chief@example.org")
    kern.region.outline = SQUARE
    kern.region.save()
    assert "still needs" not in staff.get("/admin/").text
