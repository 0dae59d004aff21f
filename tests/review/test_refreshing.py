from uuid import uuid4

from django.db import connection
from django.test.utils import CaptureQueriesContext

from ems_field.review import refreshing
from ems_field.review.models import Summary
from ems_field.review.refreshing import refresh_summaries
from tests.support.calls import Crew
from tests.support.refusals import SOUND_REFUSAL


def test_writing_a_request_touches_no_review_table(crew):
    with CaptureQueriesContext(connection) as queries:
        crew.dispatcher.act(crew.submitted(), "acknowledge")
    assert queries
    assert not [query for query in queries if "review_" in query["sql"]]


def test_a_backlog_longer_than_a_batch_is_read_to_its_end(kern, crew, outsiders, monkeypatch):
    monkeypatch.setattr(refreshing, "BATCH", 2)
    for _ in range(3):
        crew.dispatcher.act(crew.submitted(), "acknowledge")
        Crew(outsiders).submitted()
        crew.medic.send("put", f"refusals/{uuid4()}", {**SOUND_REFUSAL, "witness_name": None})
    refresh_summaries(region=kern.region)
    assert [summary.state for summary in Summary.objects.all()] == ["acknowledged"] * 3


def test_a_slower_refresh_never_stores_its_older_answer(kern, crew, monkeypatch):
    request_id, summaries = crew.submitted(), refreshing._summaries

    def overtaken(*given):
        older = summaries(*given)
        monkeypatch.setattr(refreshing, "_summaries", summaries)
        crew.dispatcher.act(request_id, "acknowledge")
        refresh_summaries(region=kern.region)
        return older

    monkeypatch.setattr(refreshing, "_summaries", overtaken)
    refresh_summaries(region=kern.region)
    assert Summary.objects.get().state == "acknowledged"


def test_a_landing_zone_given_with_a_second_patient_flags_the_first(kern, crew, later):
    incident = str(uuid4())
    crew.submitted(incident_id=incident)
    refresh_summaries(region=kern.region)
    crew.submitted(incident_id=incident, landing_zone={"checklist": {"level": False}})
    refresh_summaries(region=kern.region)
    assert [summary.flags.split() for summary in Summary.objects.all()] == [["landing_zone"]] * 2
