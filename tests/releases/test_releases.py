"""What each release stored, on the server and on a tablet, still opens whole."""

import gzip
import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from ems_field.missions.models import Request
from ems_field.refusals.models import Refusal
from tests.support.servers import eventually

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/database.sqlite3.gz"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
STORE = """records => new Promise((done) => {
    const opening = indexedDB.open("ems-field", 1);
    opening.onupgradeneeded = () => {
        for (const [name, rows] of Object.entries(records)) {
            const store = opening.result.createObjectStore(name);
            for (const [key, row] of Object.entries(rows)) store.put(row, key);
        }
    };
    opening.onsuccess = () => done(opening.result.close());
})"""
REVIEWED = """from ems_field.review.refreshing import refresh_summaries
refresh_summaries(region=Region.objects.get(slug="kern"))
print(*Summary.objects.values_list("refused", "cancel_role").get())"""


def keeps(now, then):
    """A later release may tell more, and never less."""
    if isinstance(then, dict):
        return all(name in now and keeps(now[name], part) for name, part in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(keeps, now, then))
    return now == then


@each_release
def test_its_database_is_served_as_it_was(release, installation):
    installation.env["DATABASE_URL"] = ""
    data = installation.folder / "data"
    data.mkdir(mode=0o700)
    (data / "ems-field.sqlite3").write_bytes(gzip.decompress((release / "database.sqlite3.gz").read_bytes()))
    installation.start()
    headers = {"Authorization": f"Bearer {installation.run('token', 'kern-medic')}"}
    then = json.loads((release / "request.json").read_text())
    assert keeps(installation.get(f"/api/v1/requests/{then['id']}", headers=headers).json(), then)
    assert installation.python("print(Refusal.objects.get().identifiers['patient_name'])") == "Pat Example"
    assert installation.python(REVIEWED) == "aircraft medic"


@each_release
def test_its_tablets_queue_is_sent_and_its_draft_reopens(release, kern, open_page):
    records = json.loads((release / "tablet.json").read_text())
    page = open_page(kern.medic, "/healthz")
    page.clock.set_system_time(max(item["queuedAt"] for item in records["outbox"].values()) / 1000 + 5)
    page.evaluate(STORE, records)
    page.goto("/field/")
    eventually(Refusal.objects.exists)
    eventually(Request.objects.filter(state="cancelled", cancel_reason="patient_refused").exists)
    assert Request.objects.get().facts["findings"] == ["penetrating_injury"]
    expect(page.locator('[name="location.description"]')).to_have_value("Mile 40")
