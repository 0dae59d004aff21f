"""A decision to drive is kept for review, and is no request."""

from uuid import uuid4

from playwright.sync_api import expect

from ems_field.field.models import GroundDecision
from ems_field.missions.models import Event, Request
from tests.support.arrivals import latest, sent_request
from tests.support.calls import TRAUMA, Caller
from tests.support.form import choose, field, fill_obvious_trauma, open_form, reload_once_saved, tap


def test_when_air_is_no_faster_the_verdict_says_why_and_ground_leads(open_page, kern):
    page = open_form(open_page, kern.medic)
    fill_obvious_trauma(page)
    tap(page, "Go by ground")
    expect(page.get_by_role("dialog")).to_contain_text("Why go by ground?")
    tap(page, "Back")
    tap(page, "Time")
    field(page, "ground_transport_min").fill("12")
    for said in (
        "Aircraft not indicated",
        "Drive to Trauma Center: 12 min",
        "Not met: Air saves",
        "Ground is",
    ):
        expect(page.locator("#verdict")).to_contain_text(said)
    expect(page.locator("#guided .btn-primary:visible")).to_have_text("Go by ground")

    page.context.set_offline(True)
    tap(page, "Go by ground")
    expect(page.locator("#notices")).to_contain_text("not sent yet")
    page.context.set_offline(False)
    expect(page.locator("#notices")).to_contain_text("Recorded for review")
    decision = latest(GroundDecision.objects.all())
    assert (decision.verdict, decision.known["ground_destination"]) == ("not_indicated", "Trauma Center")
    assert not Request.objects.exists()
    assert not Event.objects.exists()

    reload_once_saved(page)
    expect(page.locator("#notices")).to_contain_text("Going by ground")
    tap(page, "Patient")
    choose(page, "findings", "amputation")
    tap(page, "Request launch")
    tap(page, "Clinical judgement")
    tap(page, "Approved in person")
    assert sent_request().pk == decision.request_id


def test_a_decision_is_stored_once_and_read_only_by_its_regions_staff(client, kern, outsiders):
    path = f"ground-decisions/{uuid4()}"
    body = {"region": "kern", "facts": TRAUMA | {"age_years": 0.6667}, "reason": "Weather"}
    medic = Caller(kern.medic)
    assert Caller(kern.dispatcher).send("put", path, body).status_code == 403
    assert Caller(outsiders.medic).send("put", path, body).status_code == 404
    assert [medic.send("put", path, body).status_code for _ in range(2)] == [201, 200]
    assert medic.send("put", path, body | {"reason": "Other"}).status_code == 409
    decision = GroundDecision.objects.get()
    assert (decision.verdict, decision.reason, decision.author) == ("indicated", "Weather", kern.medic)

    record = f"/admin/field/grounddecision/{decision.pk}/change/"
    client.force_login(kern.staff)
    for said in ("Weather", "Aircraft indicated", "8 months", "Amputation"):
        assert said in client.get(record).text
    client.force_login(outsiders.staff)
    assert "Weather" not in client.get(record, follow=True).text
