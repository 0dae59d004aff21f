import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from playwright.sync_api import expect

from ems_field.demo.ground_history import add_ground_history
from ems_field.errors import RefusedError
from ems_field.ground.importing import CallImporter
from ems_field.ground.models import Call
from ems_field.ground.services import record_call

CALLS = b"""call_id,priority,zone,unit_notified,on_scene
A,1,1,2025-06-06 10:00,2025-06-06 10:05
B,1,1,2025-06-06 11:00,2025-06-06 11:20
"""
REPORT = "/admin/ground/call/report/?first=2025-06-01&last=2025-06-30"


def test_staff_preview_an_import_and_excuse_its_late_call(open_page, county):
    page = open_page(county.staff, "/admin/ground/call/")
    page.get_by_role("link", name="Import").click()
    page.get_by_label("File").set_input_files({"name": "cad.csv", "mimeType": "text/csv", "buffer": CALLS})
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_text("2 added")).to_be_visible()
    assert not Call.objects.exists()
    page.get_by_role("button", name="Import these rows").click()
    expect(page.get_by_text("Imported cad.csv")).to_be_visible()
    page.goto(REPORT)
    expect(page.get_by_text("Overdue, due 2025-06-07 11:00")).to_be_visible()
    page.get_by_role("link", name="Write report").click()
    page.get_by_label("Explanation").fill("Ice")
    page.get_by_label("Excusal:").select_option("granted")
    page.get_by_label("Excusal grounds").fill("Declared storm")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("added successfully")).to_be_visible()
    expect(page.get_by_text("Saved as a draft. Not filed.")).to_be_visible()
    page.get_by_role("link", name="B", exact=True).click()
    expect(page.get_by_text("Response: 20:00")).to_be_visible()
    page.goto(REPORT)
    expect(page.get_by_role("row", name="Zone 1, Priority 1 10:00")).to_contain_text(
        "50.0%: under 90% 100.0%"
    )
    assert Call.objects.get(call_id="B").exception_report.excusal_decided_by == county.staff


def test_staff_of_another_region_can_neither_report_nor_import_here(client, county, outsiders):
    def preview():
        upload = {"region": county.region.pk, "file": SimpleUploadedFile("cad.csv", CALLS)}
        return client.post("/admin/ground/call/import/", upload).context

    client.force_login(county.staff)
    held = preview()["held"]
    client.force_login(outsiders.staff)
    assert "held" not in preview()
    assert "has expired" in client.post("/admin/ground/call/import/", {"held": held}).text
    assert "report" not in client.get(f"{REPORT}&region={county.region.pk}").context
    assert not Call.objects.exists()


def test_every_import_page_previews(client, kern):
    client.force_login(kern.staff)
    content = b"name,lat,lon,username,role\nNew,35.5,-118.5,ana,medic\n"
    for model in ("site", "aircraft", "person"):
        upload = {"region": kern.region.pk, "file": SimpleUploadedFile("list.csv", content)}
        assert "1 added" in client.post(f"/admin/agencies/{model}/import/", upload).text


def test_a_year_of_fictional_calls_is_marked_and_costs_no_more_queries(client, county):
    client.force_login(county.staff)
    year = "/admin/ground/call/report/?first=2000-01-01"
    with CaptureQueriesContext(connection) as empty:
        client.get(year)
    expected = len(empty)
    add_ground_history(county.region)
    with CaptureQueriesContext(connection) as full:
        page = client.get(year).text
    assert "1500 of these calls are fictional" in page
    assert len(full) == expected
    lines = b"".join(client.get(f"{year}&list=mutual-aid").streaming_content).decode().splitlines()
    assert len(lines) - 1 == Call.objects.filter(mutual_aid_agency="Demo Mutual Aid").count() > 0


def test_a_call_in_the_hour_that_repeats_can_be_corrected(client, county, run_import):
    row = "A,1,1,2025-11-02T01:55:00-04:00,2025-11-02T01:04:00-05:00"
    run_import("ground_calls", "kalamazoo", f"call_id,priority,zone,unit_notified,on_scene\n{row}")
    client.force_login(county.staff)
    page = f"/admin/ground/call/{Call.objects.get().pk}/change/"
    assert "2025-11-02 01:04:00 EST" in client.get(page).text
    given = {"priority": 1, "municipality": "Alamo Twp", "unit_notified": "2025-11-02 01:55:00 EDT"}
    assert "Add EDT or EST" in client.post(page, {**given, "on_scene": "2025-11-02 01:06"}).text
    client.post(page, {**given, "on_scene": "2025-11-02 01:06 EST"})
    call = Call.objects.get()
    assert (call.zone, (call.on_scene - call.unit_notified).total_seconds()) == (2, 11 * 60)


def test_an_import_that_races_the_call_sheet_changes_nothing(county, monkeypatch):
    save = CallImporter.save

    def overtaken(importer, records):
        record_call(region=county.region, call_id="B", priority=2, unit_notified=timezone.now())
        save(importer, records)

    monkeypatch.setattr(CallImporter, "save", overtaken)
    with pytest.raises(RefusedError, match="meanwhile"):
        CallImporter(county.region, "cad.csv").run(content=CALLS)
    assert list(Call.objects.values_list("call_id", "priority")) == [("B", 2)]
