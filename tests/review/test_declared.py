"""What a region declares reaches the briefing, the case page and the export."""

import csv

import pytest

from ems_field.review.models import Summary
from ems_field.review.refreshing import refresh_summaries
from tests.support.calls import TRAUMA, Crew
from tests.support.cast import make_cast
from tests.support.policies import DECLARING_SOURCE

FACTS = TRAUMA | {"findings": ["pregnant", "in_custody"], "burn_percent": 30, "gcs": 12}
CALLED = [{"clause": "5", "physician": "Dr Okafor", "advice": "Fly her"}]


@pytest.fixture
def kern(db):
    return make_cast("kern", DECLARING_SOURCE)


def is_flagged(cast):
    refresh_summaries(region=cast.region)
    return "no_consult" in Summary.objects.get().flags.split()


def test_a_missing_consult_is_flagged_until_it_is_recorded(kern):
    crew = Crew(kern)
    request = crew.submitted(
        facts=FACTS, consults=[{"clause": "5"}, {"clause": "6", "physician": "Dr Other"}]
    )
    assert is_flagged(kern)
    crew.medic.act(request, "amend", consults=CALLED)
    for action in ("assign", "depart", "complete"):
        crew.dispatcher.act(request, action)
    assert not is_flagged(kern)


def test_a_consult_entered_after_closing_is_shown_and_clears_no_flag(kern, staff):
    crew = Crew(kern)
    request = crew.submitted(facts=FACTS)
    for action in ("assign", "depart", "complete"):
        crew.dispatcher.act(request, action)
    page = f"/admin/missions/request/{request}/change/"
    assert "Not recorded. Call the base physician" in staff.get(page).text
    crew.medic.act(request, "amend", consults=CALLED)
    assert "Dr Okafor: “Fly her”" in staff.get(page).text
    assert is_flagged(kern)


def test_declared_facts_findings_and_scores_are_told_shown_and_exported(kern, staff, later):
    crew = Crew(kern)
    request = crew.submitted(facts=FACTS, consults=CALLED, destination="Trauma Center")
    briefing = {line["code"]: line["words"] for line in crew.dispatcher.read(request)["briefing"]}
    assert "In custody" in briefing["flight_dangers"]
    assert all(words in briefing["patient"] for words in ("Pregnant", "Burn area 30 %", "GCS 12"))

    page = staff.get(f"/admin/missions/request/{request}/change/").text
    assert all(words in page for words in ("Pregnant; In custody", "30 %", "Severity score", "3 to 4.5"))

    export = staff.get("/admin/review/summary/?first=2026-03-10&last=2026-03-10&export=csv").getvalue()
    [row] = csv.DictReader(export.decode("utf-8-sig").splitlines())
    assert (row["destination"], row["findings"]) == ("Trauma Center", "pregnant in_custody")
    assert "burn_percent=30" in row["facts"].split("; ")
    assert (row["scores"].split("; ")[0], row["consults"]) == ("severity=3 to 4.5", "5=recorded")
    assert "Okafor" not in str(row)
