"""The form and the status screen together, from opening the page to the next call."""

import re

from playwright.sync_api import expect

from ems_field.missions.models import Request
from tests.support.calls import words
from tests.support.form import CANYON, add_hazard, field, fill_obvious_trauma, open_form, send_launch, tap
from tests.support.tablet import PLACE, WITH_DISPATCH, headline, until


def test_each_task_opens_the_form_on_its_call_and_nothing_launches_twice(crew, open_page):
    page = open_form(open_page, crew.cast.medic)
    tasks = expect(page.locator("#status-tasks"))
    fill_obvious_trauma(page)
    crew.dispatcher.client.get("/api/v1/requests")
    send_launch(page)
    headline(page).to_have_text(WITH_DISPATCH)
    request_id = Request.objects.get().pk
    crew.dispatcher.act(request_id, "assign")
    crew.dispatcher.act(request_id, "lift_off")

    def told():
        return words(crew.dispatcher.read(request_id))

    tap(page, "Fill in")
    expect(field(page, "weight.typed")).to_be_focused()
    page.keyboard.type("220")
    tap(page, "Send changes")
    until(page, lambda: "220 lb" in told()["load"])
    crew.dispatcher.act(request_id, "acknowledge")
    tasks.not_to_contain_text("Dispatch still needs")

    tap(page, "Set up LZ")
    add_hazard(page, "Wires", "north")
    tap(page, "Back to status")
    tasks.to_contain_text(re.compile("Changes not sentDispatch and the pilot do not have: .*azards"))
    expect(page.locator("#status-briefing")).not_to_contain_text("wires to the north")
    tap(page, "New call")
    expect(page.locator("#device-requests")).to_contain_text("CHANGES NOT SENT")
    page.reload()
    tap(page, "Review and send")
    tap(page, "LZ is ready")
    tap(page, "Ready, and tell them this")
    tasks.to_contain_text("The LZ is ready")
    tasks.not_to_contain_text("Changes not sent")
    until(page, lambda: told().get("lz_hazards") == "wires to the north")
    assert told()["landing"].startswith("LZ ready")

    crew.dispatcher.act(request_id, "land")
    tap(page, "Show the summary")
    expect(page.get_by_role("dialog")).to_contain_text("220 lb")
    tap(page, "Close")
    crew.dispatcher.act(request_id, "complete")
    headline(page).to_have_text("Completed")
    tap(page, "New call")
    expect(page.locator("#send")).to_have_text("Request launch")
    expect(field(page, "weight.typed")).to_have_value("")
    assert Request.objects.count() == 1


def test_a_second_crew_at_the_scene_is_offered_the_call_before_it_asks_for_another(
    crew, second_medic, open_page
):
    second_medic.create(
        location={axis: CANYON[axis] for axis in ("latitude", "longitude")}, nature="Rollover"
    )
    page = open_form(open_page, crew.cast.medic)
    expect(page.locator("#device-notices")).to_contain_text(
        re.compile("Medic 4 asked for a launch.*under a mile")
    )
    tap(page, "Join it")
    expect(page.locator("#status-name")).to_have_text("Rollover · asked for by Medic 4")
    page.context.set_geolocation(CANYON | {"latitude": 35.3})
    tap(page, "Add patient")
    expect(page.get_by_role("dialog")).to_contain_text(re.compile(r"You are 2\d.* mi .*that scene"))
    tap(page, "No: start a new call here")
    expect(page.locator(PLACE)).to_be_visible()
    page.context.set_geolocation(CANYON | {"latitude": 35.3, "accuracy": 5})  # The receiver's next fix.
    expect(page.locator("#position-location .point")).to_contain_text("35° 18")
    send_launch(page)
    until(page, lambda: Request.objects.count() == 2)
    assert len({each.incident_id for each in Request.objects.all()}) == 2
