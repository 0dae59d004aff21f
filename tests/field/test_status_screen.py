"""What the medic sees and does after sending."""

import json
import re
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from ems_field.missions.models import Event, Request
from ems_field.roads.services import import_roads
from tests.support.accessibility import assert_accessible
from tests.support.boards import COUNT_TONES
from tests.support.calls import TRAUMA, Crew
from tests.support.cast import make_cast
from tests.support.form import add_hazard, tap
from tests.support.positions import fit_transponder, sight
from tests.support.refusals import SOUND_REFUSAL
from tests.support.road_maps import add_bay_hospitals, at, bay
from tests.support.tablet import WITH_DISPATCH, headline, joined_page, minutes_later, stored, until


@pytest.fixture
def crew(crew):
    """With no console open, the next task would be the radio."""
    crew.dispatcher.client.get("/api/v1/requests")
    return crew


def part(page, name):
    return expect(page.locator(f"#status-{name}"))


def next_task(page):
    """The screen's one primary button."""
    return expect(page.locator("#status .btn-primary:visible"))


def undo(crew, request_id):
    crew.dispatcher.act(request_id, "undo", event_id=crew.dispatcher.read(request_id)["undo"]["event_id"])


def test_the_screen_leads_with_the_countdown_the_progress_and_the_next_task(crew, open_page):
    request_id = crew.en_route(facts=TRAUMA | {"sbp": 110}, destination="Trauma Center")
    page = joined_page(open_page, crew.cast.medic, permissions=["clipboard-read", "clipboard-write"])
    part(page, "aircraft").to_have_text("Demo 1, based at Base 1")
    part(page, "countdown").to_contain_text(re.compile(r"1[45] min ETA \d\d:\d\d"))
    done = ["Sent", "Approved", "Seen", "Assigned", "Lifted off"]
    expect(page.locator("#status-progress .done")).to_have_text([re.compile(rf"{each}\d") for each in done])
    next_task(page).to_have_text(["Set up LZ"])
    part(page, "tasks").to_contain_text("Dispatch still needsweight")

    crew.medic.act(request_id, "amend", landing_zone={"ready": True}, patient_weight_kg=80, facts={"sbp": 80})
    next_task(page).to_have_text(["Show the summary"])
    crew.dispatcher.act(request_id, "land")
    part(page, "tasks").to_contain_text("Hand over the patient")
    part(page, "countdown").to_be_hidden()
    tap(page, "Show the summary")
    assert_accessible(page)
    tap(page, "Copy for the report")
    expect(page.get_by_role("dialog")).to_contain_text("Copied.")
    copied = page.evaluate("navigator.clipboard.readText()")
    for said in ("SBP 80", "Amputation", "110 to 80", "Aircraft: Demo 1", "Landed ", "176 lb"):
        assert said in copied
    tap(page, "Close")

    crew.dispatcher.act(request_id, "complete")
    until(page, lambda: "amputation" not in json.dumps(stored(page, "cases")).lower())
    tap(page, "Show the summary")
    expect(page.get_by_role("dialog")).to_contain_text("Amputation")
    assert "amputation" not in json.dumps(stored(page, "cases")).lower()


def test_with_no_aircraft_the_next_task_is_a_ground_plan(crew, open_page, tmp_path):
    add_bay_hospitals(crew.cast)
    import_roads(region=crew.cast.region, path=bay().written(tmp_path))
    scene = at(-1.6, -5)
    request_id = crew.submitted(location={"latitude": scene.latitude, "longitude": scene.longitude})
    page = joined_page(open_page, crew.cast.medic)
    crew.dispatcher.act(request_id, "acknowledge")
    crew.dispatcher.act(request_id, "no_aircraft")
    next_task(page).to_have_text(["Ground plan"])
    tap(page, "Ground plan")
    page.get_by_role("button", name="Down the shore").click()
    part(page, "tasks").to_contain_text("By ground: Down the shore, about 27 min by road.")
    until(page, lambda: crew.medic.read(request_id).get("ground_destination") == "Down the shore")
    assert_accessible(page)


def test_a_message_is_queued_then_sent_then_seen(crew, open_page):
    request_id = crew.en_route()
    page = joined_page(open_page, crew.cast.medic)
    page.context.set_offline(True)
    tap(page, "Message")
    assert_accessible(page)
    tap(page, "Patient is getting worse")
    part(page, "messages").to_have_text("You · NOT SENTPatient is getting worse")
    headline(page).to_have_text("MESSAGE NOT SENT")
    part(page, "radio").to_contain_text("Update for helicopter Demo 1. “Patient is getting worse”")
    page.context.set_offline(False)
    part(page, "messages").to_contain_text("sent, not yet seen")
    crew.dispatcher.act(request_id, "acknowledge")
    part(page, "messages").to_contain_text("seen by dispatch")

    def seen_by():
        return crew.dispatcher.read(request_id)["messages"][1]["seen_by"]

    tap(page, "New call")
    crew.dispatcher.act(request_id, "message", note="Is the road <b>closed?")
    page.get_by_role("button", name="NEW MESSAGE").click()
    part(page, "tasks").to_contain_text("“Is the road <b>closed?”From Desk 3")
    assert "medic" not in seen_by()
    assert_accessible(page)
    tap(page, "Reply")
    page.get_by_label("Your own words").fill("Both ways")
    page.keyboard.press("Enter")
    until(page, lambda: Event.objects.filter(action="message").count() == 3)
    assert "medic" in seen_by()
    next_task(page).to_have_text(["Set up LZ"])


SLOW_STORAGE = """() => {
  const listen = IDBRequest.prototype.addEventListener;
  IDBRequest.prototype.addEventListener = function (type, listener) {
    listen.call(this, type, event => setTimeout(listener, 500, event));
  };
}"""


def test_a_tablet_with_slow_storage_still_shows_each_change(crew, open_page):
    request_id = crew.en_route()
    page = joined_page(open_page, crew.cast.medic)
    headline(page).to_contain_text("En route")
    page.evaluate(SLOW_STORAGE)
    crew.dispatcher.act(request_id, "abort")
    headline(page).to_contain_text("borted")


def test_a_message_chimes_until_it_is_read_and_a_lost_aircraft_once(crew, open_page):
    request_id = crew.en_route()
    page = joined_page(open_page, crew.cast.medic)
    page.evaluate(COUNT_TONES)
    page.click("#status-headline")

    def chimes():
        return page.evaluate("tones") / 2

    crew.dispatcher.act(request_id, "message", note="Wires?")
    until(page, lambda: chimes() == 1)
    minutes_later(page, 1)
    until(page, lambda: chimes() == 2)
    tap(page, "Reply")
    tap(page, "We hear the aircraft")
    part(page, "tasks").not_to_contain_text("Wires?")
    part(page, "messages").to_contain_text("sent, not yet seen")
    read = chimes()
    minutes_later(page, 2)
    crew.dispatcher.act(request_id, "abort")
    headline(page).to_contain_text("borted")
    minutes_later(page, 3)
    tap(page, "New call")
    expect(page.locator("#device-requests")).to_contain_text("borted")
    assert chimes() == read + 1


def test_an_undo_or_another_aircraft_is_told_even_after_the_case_has_closed(crew, open_page):
    request_id = crew.en_route()
    page = joined_page(open_page, crew.cast.medic)
    crew.dispatcher.act(request_id, "reassign")
    part(page, "notices").to_contain_text("Demo 2, ETA 20 min; in place of Demo 1")
    part(page, "aircraft").to_contain_text("Demo 2")
    crew.dispatcher.act(request_id, "depart")
    expect(page.locator("#status-cancel")).to_be_disabled()
    undo(crew, request_id)
    headline(page).to_have_text("En route")
    part(page, "notices").to_contain_text(re.compile("Taken back.*Left the scene"))
    expect(page.locator("#status-cancel")).to_be_enabled()
    expect(page.locator("#status-progress .done").last).to_contain_text("Lifted off")

    crew.dispatcher.act(request_id, "land")
    crew.dispatcher.act(request_id, "complete")
    until(page, lambda: "amputation" not in json.dumps(stored(page, "cases")))
    page.reload()
    link = page.locator(f"#device-requests [data-request='{request_id}']")
    expect(link).to_contain_text("Completed")
    undo(crew, request_id)
    expect(link).to_contain_text("corrected by dispatch")
    link.click()
    part(page, "notices").to_contain_text(re.compile("Taken back.*Completed"))
    part(page, "briefing").to_contain_text("Amputation")


def test_the_aircraft_is_on_the_map_with_a_tracked_eta_until_its_position_is_stale(crew, open_page):
    crew.en_route()
    fit_transponder(crew)
    page = joined_page(open_page, crew.cast.medic)
    part(page, "countdown").not_to_contain_text("tracked")
    sight(crew)
    part(page, "small-print").to_contain_text("35 mi south, seen")
    part(page, "map").to_contain_text("Demo 1")
    part(page, "countdown").to_contain_text(re.compile(r"ETA \d\d:\d\d · tracked \d\d:\d\d"))
    part(page, "notices").not_to_contain_text("latest useful ETA")
    sight(crew, lat=33.6)
    part(page, "notices").to_contain_text("As tracked, the aircraft will land after the latest useful ETA")
    part(page, "notices").to_contain_text("This counts no time for extrication")
    tap(page, "Not trapped")
    part(page, "notices").not_to_contain_text("extrication")
    next_task(page).to_have_text(["Ground plan"])
    assert_accessible(page)

    page.context.set_offline(True)
    minutes_later(page, 2)
    part(page, "countdown").not_to_contain_text("tracked")
    part(page, "notices").not_to_contain_text("As tracked")
    part(page, "small-print").to_contain_text(re.compile(r"No position for \d min"))


def test_one_board_shows_each_patients_injury_aircraft_and_eta(crew, second_medic, open_page):
    first = crew.en_route()
    page = joined_page(open_page, crew.cast.medic)
    facts = TRAUMA | {"findings": ["penetrating_injury"], "age_years": 7}
    incident_id = crew.medic.read(first)["incident_id"]
    second = second_medic.create(incident_id=incident_id, facts=facts, commander={"how": "radio"})
    rows = page.locator("#status-board .btn")
    expect(rows).to_have_text([re.compile("Amputation.*Demo 1.*1[45] min"), re.compile(WITH_DISPATCH)])
    crew.dispatcher.act(second, "assign", aircraft="Demo 2", eta_min=30)
    expect(rows.last).to_have_text(re.compile("7 years; Penetrating.*Medic 4.*Demo 2.*(30|29) min"))
    rows.last.click()
    part(page, "aircraft").to_contain_text("Demo 2")
    part(page, "name").to_contain_text("request 2, 7 years · asked for by Medic 4")
    page.set_viewport_size({"width": 375, "height": 667})
    assert_accessible(page)


def test_a_refusal_shows_and_only_a_valid_one_is_a_reason_to_cancel(crew, open_page):
    request_id = crew.en_route()
    page = joined_page(open_page, crew.cast.medic)
    for changes, words, reasons in [
        ({"understands": False}, "aircraft recorded, but it is not valid. Call the base physician.", 0),
        ({}, "Refusal of the aircraft recorded. It does not cancel this request.", 1),
    ]:
        crew.medic.send("put", f"refusals/{uuid4()}", SOUND_REFUSAL | changes | {"request_id": request_id})
        part(page, "notices").to_contain_text(words)
        tap(page, "Cancel request")
        expect(page.get_by_role("dialog")).to_contain_text("No patient")
        expect(page.get_by_role("button", name="Patient refused")).to_have_count(reasons)
        tap(page, "Do not cancel")
    crew.medic.act(request_id, "cancel", reason="patient_refused")
    crew.dispatcher.act(request_id, "confirm_cancel")
    until(page, lambda: "amputation" not in json.dumps(stored(page, "cases")))
    part(page, "notices").to_have_text("Refusal of the aircraft recorded.")


def test_who_ordered_a_cancellation_is_asked_once_it_is_on_its_way(open_page):
    crew = Crew(make_cast("north-coast"))
    request_id = crew.en_route()
    page = joined_page(open_page, crew.cast.medic)
    tap(page, "Cancel request")
    tap(page, "No patient")
    expect(page.get_by_role("dialog")).to_contain_text("Record who ordered the cancellation")
    until(page, lambda: Request.objects.get().state == "cancel_requested")
    tap(page, "Skip")
    tap(page, "Record it")
    answer = "The commander, after consulting that provider"
    tap(page, answer)
    until(page, Event.objects.filter(action="step").exists)
    [done] = [
        step["done"] for step in crew.medic.read(request_id)["steps"] if step["moment"] == "cancellation"
    ]
    assert done["note"] == answer
    part(page, "tasks").not_to_contain_text("Record who")


def test_the_screen_follows_the_verdict_when_the_patient_changes(crew, open_page):
    times = {"air_eta_min": 15, "air_transport_min": 15, "ground_eta_min": 0, "ground_transport_min": 90}
    request_id = crew.en_route(facts=TRAUMA | times, ground_destination="Trauma Center")
    page = joined_page(open_page, crew.cast.medic)
    part(page, "small-print").to_contain_text("Worth flying")
    for facts, words in [
        ({"scene": "unsafe"}, "Nowhere to land"),
        ({"scene": "safe", "findings": ["cpr_in_progress"]}, "The advice is now: Do not flyA cardiac arrest"),
    ]:
        crew.medic.act(request_id, "amend", facts=facts)
        part(page, "tasks").to_contain_text(words)
        part(page, "small-print").not_to_contain_text("Worth flying")
    next_task(page).to_have_text(["Ground plan"])

    tap(page, "Set up LZ")
    add_hazard(page, "Wires", "east")
    tap(page, "Back to status")
    part(page, "briefing").to_contain_text("These words lack your unsent changes: LZ hazards")
    assert_accessible(page)
    tap(page, "Discard")
    tap(page, "Discard them")

    crew.medic.act(request_id, "cancel", reason="ground_more_appropriate")
    crew.dispatcher.act(request_id, "confirm_cancel")
    until(page, lambda: "cpr_in_progress" not in json.dumps(stored(page, "cases")))
    part(page, "explanation").to_contain_text("Patient details are removed")
    part(page, "tasks").to_contain_text("Going by groundBy ground: Trauma Center")
