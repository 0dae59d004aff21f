"""Review gives a recorded verdict with the limits that the crew and the boards were told of."""

from uuid import uuid4

import pytest

from ems_field.missions.models import Request
from ems_field.review.case_record import case_sections
from ems_field.review.refreshing import current_summary
from tests.support.calls import TRAUMA

OPEN = "epends on extrication, which was not timed. With none: aircraft not indicated"
WITH_ETA = "The crew had no aircraft ETA. With dispatch's: "


@pytest.mark.parametrize(
    ("facts", "eta_min", "verdict", "words", "flags"),
    [
        ({"air_eta_min": None}, 15, "incomplete", f"{WITH_ETA}aircraft indicated", []),
        ({"air_eta_min": None}, 120, "incomplete", f"{WITH_ETA}d{OPEN}", ["unjudged"]),
        ({"air_eta_min": 120}, 15, "not_indicated", f"D{OPEN}", ["against_verdict"]),
        ({"scene": "unsafe"}, 15, "not_indicated", "does not judge the rescue", ["against_verdict"]),
    ],
)
def test_the_record_stands_and_its_words_give_its_limits(crew, facts, eta_min, verdict, words, flags):
    call = crew.submitted(facts=TRAUMA | facts, equipment=["Hoist"])
    crew.dispatcher.act(call, "assign", eta_min=eta_min)
    crew.dispatcher.act(call, "depart")
    crew.medic.act(call, "amend", facts=TRAUMA)
    request = Request.objects.get()
    request.summary = summary = current_summary(request)
    assert (summary.verdict, summary.flags.split()) == (verdict, flags)
    rows = dict(dict(case_sections(request, reader=crew.cast.staff, on_paper=False))["Assessment"])
    assert words in summary.verdict_words == rows["Verdict at departure"]
    assert "Not judged" not in rows["Verdict at the request"]


def test_a_decision_to_drive_says_that_it_depended_on_extrication(crew, client):
    body = {"region": "kern", "facts": TRAUMA | {"air_eta_min": 120}}
    crew.medic.send("put", f"ground-decisions/{uuid4()}", body)
    client.force_login(crew.cast.staff)
    assert OPEN in client.get("/admin/field/grounddecision/").text
