"""Review's pages write nothing, and say so when the worker has yet to count a change."""

from types import SimpleNamespace
from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from ems_field.review import refreshing
from ems_field.review.models import Summary
from ems_field.review.refreshing import behind_since, refresh_summaries
from tests.support.calls import Crew
from tests.support.refusals import SOUND_REFUSAL

CASES = "/admin/missions/request/"
REPORT = "/admin/review/summary/?first=2026-03-10&last=2026-03-10"
PAGES = ("/admin/", CASES, REPORT)
BEHIND = "are not all counted yet"


@pytest.fixture
def reader(kern, client, later, monkeypatch):
    """Staff on a server whose worker has stopped."""
    monkeypatch.setattr(refreshing, "LONGEST_WAIT_S", 0)
    client.force_login(kern.staff)
    return client


def read(client, path):
    """The page, and the first words of each statement that was not a read."""
    with CaptureQueriesContext(connection) as queries:
        page = client.get(path).getvalue().decode(errors="replace")
    statements = (query["sql"].split()[:3] for query in queries)
    reading = ("SELECT", "DECLARE", "SAVEPOINT", "RELEASE")
    return page, [" ".join(words) for words in statements if words[0] not in reading]


def test_pages_write_nothing_and_say_whether_they_are_current(kern, crew, reader):
    crew.submitted()
    for is_behind in (True, False):
        for path in PAGES:
            page, writes = read(reader, path)
            assert (BEHIND in page, writes) == (is_behind, []), path
        refresh_summaries(region=kern.region)


def test_a_case_is_current_with_no_stored_summary(crew, reader):
    request_id = crew.submitted(landing_zone={"checklist": {"level": False}})
    page, writes = read(reader, f"{CASES}{request_id}/change/")
    assert ("Failed landing-zone item" in page, writes) == (True, [])
    assert read(reader, f"{CASES}{request_id}/pdf/")[1] == []
    assert not Summary.objects.exists()


@pytest.mark.parametrize("kind", ["csv", "xlsx", "outcomes", "by-ground"])
def test_an_export_is_never_stale_and_writes_only_its_line_of_the_access_log(kern, crew, reader, kind):
    crew.submitted()
    path = f"{REPORT}&export={kind}"
    page, writes = read(reader, path)
    assert ("Nothing was exported" in page, writes, reader.get(path).status_code) == (True, [], 503)
    refresh_summaries(region=kern.region)
    assert read(reader, path)[1] == ['INSERT INTO "refusals_access"']


def test_an_export_waits_for_the_worker_but_not_for_later_changes(kern, crew, reader, later, monkeypatch):
    def work(_seconds):
        refresh_summaries(region=kern.region)
        later(0.01)
        crew.submitted()

    request_id = crew.submitted()
    monkeypatch.setattr(refreshing, "LONGEST_WAIT_S", 60)
    monkeypatch.setattr(refreshing, "sleep", work)
    assert request_id in reader.get(f"{REPORT}&export=csv").getvalue().decode()
    assert Summary.objects.count() == 1


def test_staff_can_update_their_own_region_with_no_worker(crew, reader, outsiders):
    first = crew.submitted()
    Crew(outsiders).submitted()
    assert reader.post(REPORT, {"next": f"{CASES}?review=open"}).url == f"{CASES}?review=open"
    assert [str(summary.pk) for summary in Summary.objects.all()] == [first]
    assert reader.post(REPORT, {"next": "https://example.org/"}).url == "/admin/"
    second = crew.submitted()
    assert second in reader.post(f"{REPORT}&export=csv").getvalue().decode()


def test_a_passed_deadline_and_a_refusal_each_put_the_summaries_behind(kern, crew, later):
    request_id = crew.submitted()
    refresh_summaries(region=kern.region)
    due_at = Summary.objects.get().recheck_at
    assert behind_since(kern.region) is None
    later(30)
    assert behind_since(kern.region) == due_at
    refresh_summaries(region=kern.region)
    crew.medic.send("put", f"refusals/{uuid4()}", {**SOUND_REFUSAL, "request_id": request_id})
    assert behind_since(kern.region) == refreshing.now()


@pytest.mark.django_db(transaction=True)
def test_the_worker_counts_each_change_and_rests_longer_after_more_work(kern, crew, monkeypatch):
    crew.submitted()
    clock, rests = iter([0, 0.001, 0, 0.2, 0, 60]), []
    monkeypatch.setattr(refreshing, "monotonic", lambda: next(clock))
    refreshing.keep_refreshing(SimpleNamespace(wait=lambda seconds: rests.append(seconds) or len(rests) > 3))
    assert (Summary.objects.count(), rests) == (1, [2, 2, 10, 30])
