import pytest
from django.core.management import CommandError

from ems_field.agencies.models import Agency, Person
from tests.support.imports import output_of
from tests.support.shared import shared_file

SITES = "name,kind,latitude,longitude\n"


@pytest.mark.parametrize(
    ("file", "count", "kind"),
    [("hospitals_hifld", 92, "hospital"), ("heliports_ourairports", 111, "landing_site")],
)
def test_public_lists_import_once_and_their_export_changes_nothing(kern, run_import, file, count, kind):
    content = shared_file(f"data/{file}.csv").read_bytes()
    assert run_import("sites", "kern", content) == f"{count} added, 0 updated, 0 unchanged."
    assert kern.region.sites.filter(kind=kind, source="upload.csv").count() == count
    assert run_import("sites", "kern", content) == f"0 added, 0 updated, {count} unchanged."
    exported = output_of("export_sites", "--region", "kern")
    assert run_import("sites", "kern", exported) == f"0 added, 0 updated, {count + 3} unchanged."


@pytest.mark.parametrize(
    ("text", "levels"),
    [
        ("LEVEL IV", (4, None)),
        ("LEVEL I PEDIATRIC", (None, 1)),
        ("LEVEL I, LEVEL II PEDIATRIC", (1, 2)),
        ("NOT AVAILABLE", (None, None)),
    ],
)
def test_trauma_levels_are_read_whole(kern, run_import, text, levels):
    run_import("sites", "kern", f"name;lat;lon;trauma\nMercy;35,5;-119;{text}\n")
    assert kern.region.sites.values_list("trauma_level", "pediatric_level").get(name="Mercy") == levels


@pytest.mark.parametrize(
    "content",
    [
        "name;lat;long\nPad;35°30'N;118°15'W",
        "name;coordinates\nPad;N35 30.000 W118 15.000",
        "name;y;x\nPad;35,5;-118,25",
        "name,lat,lon\nPad,3.55E+01,-1.1825E+02",
    ],
)
def test_coordinates_are_read_in_the_forms_that_the_app_reads(kern, run_import, content):
    run_import("sites", "kern", content)
    assert kern.region.sites.values_list("latitude", "longitude").get(name="Pad") == (35.5, -118.25)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Bad,base,35.5,118.5", "Row 3, column “latitude”.*may mean 35.5, -118.5"),
        ("Bad,base,,-118.5", "Row 3, column “latitude”: a value is needed"),
        ("Bad,base,135.5,-118.5", "Row 3, column “latitude”"),
        ("Bad,base,0,0", "Row 3, column “latitude”"),
        ("Total,base,35.5,-118.5", "Row 3.*does not name a record"),
        ("Bad,castle,35.5,-118.5", "Row 3, column “kind”"),
        ("good,base,35.1,-118.5", "Row 3.*row 2 has the same"),
        ("x" * 200 + ",base,35.1,-118.5", "Row 3, column “name”"),
    ],
)
def test_one_bad_row_is_named_and_nothing_is_imported(kern, run_import, row, cause):
    with pytest.raises(CommandError, match=cause):
        run_import("sites", "kern", f"{SITES}Good,base,35.5,-118.5\n{row}\n")
    assert kern.region.sites.count() == 3


def test_a_preview_warns_that_a_hospital_would_move_and_leaves_it(kern, run_import):
    said = run_import("sites", "kern", f"{SITES}Trauma Center,hospital,35.6325,-118.9697", "--preview")
    assert "Trauma Center moves 17.3 mi" in said
    assert kern.region.sites.get(name="Trauma Center").latitude == 35.3825


def test_aircraft_are_updated_by_name_and_a_blank_keeps_what_is_stored(kern, run_import):
    content = "Aircraft,Class,Base,Operator\ndemo 1,ALS Rescue,,\nAir 5,,base 2,County\n"
    assert run_import("aircraft", "kern", content) == "1 added, 1 updated, 0 unchanged."
    assert kern.region.aircraft.values_list("aircraft_class", "operator").get(name="demo 1") == (
        "als_rescue",
        "Operator 1",
    )
    assert kern.region.aircraft.get(name="Air 5").base.name == "Base 2"


def test_an_aircraft_that_dispatch_once_assigned_by_name_can_be_imported(kern, crew, run_import):
    request_id = crew.submitted()
    crew.dispatcher.act(request_id, "assign", aircraft="Mercy 5", unlisted=True)
    assert run_import("aircraft", "kern", "Aircraft\nMERCY 5\n") == "1 added, 0 updated, 0 unchanged."
    assert kern.region.aircraft.filter(name="MERCY 5").exists()
    assert crew.dispatcher.read(request_id)["aircraft"].startswith("Mercy 5 (unlisted")


def test_people_arrive_with_their_agency_and_without_a_password_or_special_rights(kern, run_import):
    content = "username,role,agency,is_superuser\nana,Paramedic,Hall,yes\nbo,staff,hall,yes\n"
    run_import("people", "kern", content)
    assert run_import("people", "kern", content) == "0 added, 0 updated, 2 unchanged."
    ana = Agency.objects.get(name="Hall").people.get(role="medic")
    assert (ana.region, ana.is_superuser, ana.has_usable_password()) == (kern.region, False, False)


@pytest.mark.parametrize("username", ["SSV-medic", "root"])
def test_an_import_cannot_touch_a_superuser_or_another_regions_account(kern, outsiders, run_import, username):
    Person.objects.create_superuser("root", region=kern.region)
    with pytest.raises(CommandError, match="Row 2, column “username”"):
        run_import("people", "kern", f"username,role,email\n{username},staff,new@example.net\n")
    assert not Person.objects.filter(email="new@example.net").exists()


def test_a_site_typed_with_odd_spaces_or_a_formula_survives_its_export(kern, run_import):
    kern.region.sites.create(
        name="=Mill  Field", kind="base", latitude=35.5, longitude=-118.5, phone="+1 661"
    )
    exported = output_of("export_sites", "--region", "kern")
    assert run_import("sites", "kern", exported) == "0 added, 0 updated, 4 unchanged."
