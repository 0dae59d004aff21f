from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from tests.support.cast import make_cast

EXPORT = b"""Monthly runs
Run,Unit,Priority,City,Toned,On Scene DtTm
A,M4,Delta,Portage,3/4/2025 14:02,3/4/2025 14:10
B,M4,3,Portage,3/4/2025 15:02,3/4/2025 15:10
C,M4,3,Detroit,3/4/2025 16:02,3/4/2025 16:10
"""


def test_a_clerk_picks_columns_and_meanings_once(open_page):
    county = make_cast("kalamazoo")
    page = open_page(county.staff, "/admin/ground/call/import/")

    def preview():
        page.get_by_label("File").set_input_files(
            {"name": "cad.csv", "mimeType": "text/csv", "buffer": EXPORT}
        )
        page.get_by_role("button", name="Preview").click()

    preview()
    expect(page.get_by_role("alert")).to_contain_text("no column for: call_id; unit_notified")
    page.get_by_label("Call ID").select_option(label="Run (A)")
    page.get_by_label("Unit notified", exact=True).select_option("Toned")
    page.get_by_role("button", name="Preview again").click()
    page.get_by_label("Priority “Delta”").select_option(label="Priority 1")
    page.get_by_label("Municipality “Detroit”").select_option(label="Skip these rows")
    page.get_by_role("button", name="Preview again").click()
    expect(page.get_by_text("C (row 5)")).to_be_visible()
    page.get_by_label("Priority “3”").select_option(label="Priority 2")
    page.get_by_role("button", name="Import these rows").click()
    expect(page.get_by_text("Your choices had changed")).to_be_visible()
    assert not county.region.ground_calls.exists()
    page.get_by_role("button", name="Import these rows").click()
    expect(page.get_by_text("Imported cad.csv: 2 added")).to_be_visible()
    assert dict(county.region.ground_calls.values_list("call_id", "priority")) == {"A": 1, "B": 2}
    page.get_by_role("link", name="Import").click()
    preview()
    expect(page.get_by_text("0 added, 0 updated, 2 unchanged, 1 skipped.")).to_be_visible()


def test_a_map_is_not_asked_for_the_columns_of_its_positions(kern, client):
    def asks(name, content):
        posted = {"region": kern.region.pk, "file": SimpleUploadedFile(name, content)}
        page = client.post("/admin/agencies/site/import/", posted).text
        assert "Preview of" in page
        return "Which of your columns" in page

    client.force_login(kern.staff)
    assert not asks("pad.gpx", b'<gpx><wpt lat="35.6" lon="-118.5"><name>Pad</name></wpt></gpx>')
    assert asks("pad.csv", b"name,up,across\nPad,35.6,-118.5")
