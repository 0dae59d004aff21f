from datetime import timedelta
from io import BytesIO
from uuid import uuid4

import pytest
from django.utils import timezone
from pypdf import PdfReader

from ems_field.refusals.models import Access, Refusal
from ems_field.refusals.services import remove_identifiers
from tests.support.boards import Board
from tests.support.calls import Caller, request_body
from tests.support.refusals import SOUND_REFUSAL


def put(caller, refusal_id=None, **fields):
    return caller.send("put", f"refusals/{refusal_id or uuid4()}", {**SOUND_REFUSAL, **fields})


def test_a_refusal_needs_no_request_and_replays(crew):
    refusal_id = uuid4()
    statuses = [put(crew.medic, refusal_id, **fields).status_code for fields in ({}, {}, {"notes": "other"})]
    assert (statuses, Refusal.objects.get().concerns) == ([201, 200, 409], [])


@pytest.mark.parametrize("signature", [None, [], [[]], [[[5, 5], [6, 6]]], [[[n, n] for n in range(20_001)]]])
def test_a_blank_or_oversized_signature_is_refused(crew, signature):
    response = put(crew.medic, patient_signature=signature)
    assert (response.status_code, response.json()["field"]) == (422, "patient_signature")
    assert not Refusal.objects.exists()


def test_gaps_are_recorded_and_flagged(crew):
    gaps = {"patient_age_years": 15, "reasons": None, "witness_name": "", "patient_signature": None}
    told = put(crew.medic, **gaps, no_signature_reason="Both arms splinted").json()
    assert told["concerns"] == ["Capacity not shown", "A minor with no guardian", "No witness"]


def test_dispatch_can_neither_write_nor_see_a_refusal(crew):
    request_id = crew.submitted()
    assert put(crew.dispatcher).status_code == 403
    put(crew.medic, request_id=request_id)
    told = str(crew.dispatcher.read(request_id))
    assert "Patient refusal recorded" in told
    assert "Example" not in told


def test_a_refusal_reaches_the_timeline_once_and_is_judged_whichever_arrives_first(crew):
    body, early, late = request_body(facts={"gcs": 7}), str(uuid4()), str(uuid4())
    crew.medic.send("put", f"requests/{early}", body)
    for request_id in (early, late):
        refusal_id = uuid4()
        put(crew.medic, refusal_id, request_id=request_id)
        put(crew.medic, refusal_id, request_id=request_id)
    for _ in range(2):
        crew.medic.send("put", f"requests/{late}", body)
    for request_id in (early, late):
        refusal = Refusal.objects.get(request_id=request_id)
        assert refusal.concerns == ["Capacity not shown", "GCS 7"]
        created, refused = refusal.request.events.filter(action__in=["create", "refusal"])
        assert (created.action, refused.data) == ("create", {"refused": "aircraft", "valid": False})


def test_another_regions_refusal_never_joins_a_request_that_comes_later(crew, outsiders):
    request_id = str(uuid4())
    assert put(Caller(outsiders.medic), request_id=request_id).status_code == 201
    crew.medic.send("put", f"requests/{request_id}", request_body())
    assert "refusal recorded" not in str(crew.dispatcher.read(request_id))


@pytest.mark.parametrize(
    ("fields", "valid", "concerns"),
    [
        ({"facts": {"gcs": 15, "findings": ["amputation"]}, "intoxicated": "no"}, True, []),
        ({"facts": {"gcs": 14}}, False, ["Capacity not shown", "GCS 14"]),
        ({"facts": {"gcs_motor": 5}}, False, ["Capacity not shown", "Motor GCS 5"]),
        ({"facts": {"findings": ["cpr_in_progress", "x"]}}, False, ["Capacity not shown", "CPR in progress"]),
        ({"facts": {"gcs": 7}, "gcs_now": 15}, True, ["Earlier: GCS 7"]),
        ({"facts": {"gcs": 15}, "gcs_now": 9}, False, ["Capacity not shown", "GCS 9"]),
        ({"facts": {"gcs": 7, "age_years": 4}, "refused_by": "guardian"}, True, []),
        ({"facts": {"age_years": 17}, "patient_age_years": None}, False, ["A minor with no guardian"]),
        ({"facts": {"gcs": "seven"}}, True, []),
        ({"intoxicated": "yes"}, False, ["Capacity not shown", "Intoxicated"]),
        ({"intoxicated": "unchecked"}, False, ["Capacity not shown", "Intoxication not checked"]),
    ],
)
def test_capacity_is_checked_against_what_the_form_knows(crew, fields, valid, concerns):
    told = put(crew.medic, **fields).json()
    assert (told["valid"], told["concerns"]) == (valid, concerns)


def test_only_the_regions_staff_read_it_and_each_reading_is_logged(crew, outsiders, client):
    page = f"/admin/refusals/refusal/{put(crew.medic).json()['id']}/"
    client.force_login(outsiders.staff)
    assert [client.get(page + part).status_code for part in ("change/", "pdf/")] == [404, 404]
    client.force_login(crew.cast.staff)
    assert "Pat &lt;b&gt;Example" in client.get(f"{page}change/").text
    assert "Pat <b>Example" in PdfReader(BytesIO(client.get(f"{page}pdf/").content)).pages[0].extract_text()
    assert [access.person for access in Access.objects.all()] == [crew.cast.staff] * 2


def test_retention_forgets_the_patient_and_keeps_the_circumstances(crew):
    put(crew.medic)
    assert remove_identifiers(before=timezone.now() - timedelta(days=1)) == 0
    assert remove_identifiers(before=timezone.now()) == 1
    refusal = Refusal.objects.get()
    assert (refusal.identifiers, refusal.circumstances["understands"]) == ({}, True)


def test_a_flagged_refusal_with_no_case_is_counted_on_the_front_page(crew, outsiders, client):
    unwitnessed = {"witness_name": ""}
    alone = [put(crew.medic, **unwitnessed, request_id=case).json()["id"] for case in (None, str(uuid4()))]
    put(crew.medic, **unwitnessed, request_id=crew.submitted())
    put(crew.medic, **unwitnessed, drill=True)
    put(crew.medic)
    client.force_login(crew.cast.staff)
    assert "<strong>2</strong> Flagged refusals with no request" in client.get("/admin/").text
    listed = client.get("/admin/refusals/refusal/?flag=alone").context["cl"].result_list
    assert {str(refusal.pk) for refusal in listed} == set(alone)
    client.force_login(outsiders.staff)
    assert "Flagged refusals" not in client.get("/admin/").text


def test_a_refusal_follows_its_patient_to_each_new_request_and_reaches_no_other_patient(crew):
    def ask_again(request_id):
        return crew.dispatcher.send("post", f"requests/{request_id}/again", {}).json()["id"]

    desk, standing = Board(crew.cast.dispatcher), 'id="standing-refusal"'
    first = crew.en_route(facts={"ground_eta_min": 0}, estimated=["ground_eta_min"])
    other = crew.submitted(incident_id=crew.medic.read(first)["incident_id"])
    crew.dispatcher.act(first, "abort", reason="mechanical")
    put(crew.medic, request_id=first)
    assert standing in desk.open(first).text
    second = ask_again(first)
    crew.dispatcher.act(second, "assign")
    crew.dispatcher.act(second, "lift_off")
    crew.dispatcher.act(second, "abort", reason="mechanical")
    third = ask_again(second)
    assert crew.medic.read(third)["refusal"] == {"refused": "aircraft", "valid": True}
    assert crew.medic.read(other)["refusal"] is None
    assert [standing in desk.open(one).text for one in (first, third, other)] == [False, True, False]
    assert desk.card(third)["ambulance"] == "on scene"
    crew.medic.act(third, "cancel", reason="patient_refused")
    assert standing not in desk.open(third).text

    put(crew.medic, request_id=first, reasons=False)
    assert crew.medic.read(third)["refusal"]["valid"] is False
