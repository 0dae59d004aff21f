"""Whole calls in real browsers, off the happy path: what the tablet, the board and the commander each say."""

from datetime import datetime

from django.db import connection, transaction
from playwright.sync_api import expect

from ems_field.field.forms import GuidedForm
from ems_field.missions.append_only import set_events_locked
from ems_field.missions.models import Event, Request
from tests.support.calls import Caller, words
from tests.support.form import (
    CANYON,
    add_hazard,
    choose,
    field,
    fill_obvious_trauma,
    open_form,
    send_launch,
    tap,
)
from tests.support.policies import POLICIES
from tests.support.tablet import WITH_DISPATCH, headline, minutes_later, request_launch, stored, until


def in_the_air(kern, eta_min=15):
    dispatcher, request_id = Caller(kern.dispatcher), Request.objects.get().pk
    dispatcher.act(request_id, "assign", eta_min=eta_min)
    dispatcher.act(request_id, "lift_off")
    return dispatcher, request_id


def shown_lines(page, where):
    return page.locator(f"{where} dl.facts").first.locator("dd").all_inner_texts()


def test_no_safe_landing_in_flight_alarms_everyone_and_all_screens_have_the_same_words(kern, open_page):
    medic = open_form(open_page, kern.medic)
    desk, command = open_page(kern.dispatcher, "/dispatch/"), open_page(kern.commander, "/command/")
    fill_obvious_trauma(medic)
    send_launch(medic)
    headline(medic).to_have_text(WITH_DISPATCH)
    dispatcher, request_id = in_the_air(kern)
    expect(medic.locator("#status-briefing")).to_contain_text("LZ not set up; hazards not checked")
    tap(medic, "Update")
    tap(medic, "Place")
    choose(medic, "scene", "unsafe")
    medic.click("#send")
    headline(medic).to_have_text("NO SAFE LANDING · En route")
    expect(medic.locator("#status-details")).to_contain_class("danger")
    notice = "No safe landing. Wave off, and do not land (was: LZ not set up; hazards not checked)"
    for board in (desk, command):
        expect(board.locator("[data-alarm]")).to_contain_text(notice)
    desk.get_by_role("button", name="Acknowledge").click()
    expect(desk.locator("[data-alarm]")).to_have_count(0)
    told = list(words(dispatcher.read(request_id)).values())
    assert shown_lines(medic, "#status-radio") == shown_lines(desk, ".script") == told


def test_a_moved_landing_zone_is_checked_afresh_and_the_forms_times_follow_the_call(kern, open_page):
    medic = open_form(open_page, kern.medic)
    fill_obvious_trauma(medic)
    tap(medic, "LZ")
    choose(medic, "landing_zone.checklist.level", "true")
    choose(medic, "landing_zone.checklist.upwind", "true")
    add_hazard(medic, "Wires", "north")
    send_launch(medic)
    headline(medic).to_have_text(WITH_DISPATCH)
    dispatcher, request_id = in_the_air(kern, eta_min=24)
    headline(medic).to_have_text("En route")
    before = dispatcher.read(request_id)["facts"]
    minutes_later(medic, 10)
    tap(medic, "Update")
    expect(field(medic, "air_eta_min")).to_have_value("14")
    tap(medic, "Time")
    expect(medic.locator("#times-from")).to_contain_text("Minutes count from")
    tap(medic, "Place")
    choose(medic, "scene", "rendezvous")
    tap(medic, "LZ")
    tap(medic, "Somewhere else")
    field(medic, "landing_zone.typed").fill("35.6, -118.45")
    tap(medic, "Done")
    expect(medic.locator("#moved")).to_contain_text("The LZ has moved 22.5 mi, so its checks are cleared.")
    choose(medic, "landing_zone.checklist.level", "true")
    expect(medic.locator("#briefing")).to_contain_text("Hazards at the earlier sitewires to the north")
    medic.click("#send")
    until(medic, lambda: dispatcher.read(request_id)["facts"]["scene"] == "rendezvous")
    told = dispatcher.read(request_id)
    assert told["landing_zone"]["checklist"] == {"level": True}
    assert (words(told)["earlier_hazards"], words(told).get("lz_hazards")) == ("wires to the north", None)
    assert told["facts"]["air_scene_min"] > before["air_scene_min"]
    assert told["facts"]["air_transport_min"] < before["air_transport_min"]


def test_the_form_and_the_server_count_from_one_moment_and_a_first_landing_zone_is_set(kern, open_page, wait):
    medic = open_form(open_page, kern.medic)
    fill_obvious_trauma(medic)
    send_launch(medic)
    headline(medic).to_have_text(WITH_DISPATCH)
    dispatcher, request_id = in_the_air(kern, eta_min=24)
    dispatcher.act(request_id, "amend", facts={"scene": None})
    expect(medic.locator("#status-timeline")).to_contain_text("Amended")
    wait(600)
    minutes_later(medic, 10)
    tap(medic, "Update")
    tap(medic, "LZ")
    choose(medic, "landing_zone.checklist.level", "true")
    tap(medic, "Somewhere else")
    field(medic, "landing_zone.typed").fill("35.61, -118.05")
    tap(medic, "Done")
    moved = expect(medic.locator("#moved"))
    moved.to_contain_text("The LZ is set 0.7 mi N of the scene, so its checks are cleared.")
    tap(medic, "New site")
    tap(medic, "Place")
    choose(medic, "scene", "rendezvous")
    tap(medic, "Time")
    field(medic, "ground_eta_min").fill("5")
    field(medic, "air_eta_min").fill("12")
    tap(medic, "Review")
    shown = medic.locator("#verdict").text_content()
    medic.click("#send")
    until(medic, lambda: dispatcher.read(request_id)["facts"]["air_eta_min"] == 12)
    latest = datetime.fromisoformat(dispatcher.read(request_id)["comparison"]["latest_useful_at"])
    said = f"Worth flying if it lands by {latest.astimezone(kern.region.zone):%H:%M}"
    assert said in shown
    expect(medic.locator("#status-details")).to_contain_text(said)
    expect(medic.locator("#status-notices")).not_to_contain_text("Check where it is now")


def test_a_rough_fix_and_then_unreadable_text_both_reach_the_pilot(kern, open_page):
    medic = open_form(open_page, kern.medic, CANYON | {"accuracy": 1500})
    tap(medic, "Use this point")
    send_launch(medic)
    headline(medic).to_have_text(WITH_DISPATCH)
    dispatcher, request_id = in_the_air(kern)
    assert "rough GPS fix, good only to 4921 ft" in words(dispatcher.read(request_id))["scene"]
    tap(medic, "Update")
    tap(medic, "Place")
    field(medic, "location.typed").fill("///filled.count.soap")
    medic.click("#send")
    tap(medic, "Send them as typed")
    until(medic, lambda: dispatcher.read(request_id)["unseen_changes"])
    scene = words(dispatcher.read(request_id))["scene"]
    assert scene.startswith(
        "given as “///filled.count.soap”, which could not be read; last known position 35"
    )


def test_the_offline_card_names_the_caller_and_follows_what_the_medic_last_asked_for(tablet, link, kern):
    kern.medic.phone = "661-555-0112"
    kern.medic.save()
    tablet.reload()
    until(tablet, lambda: "0112" in tablet.evaluate("localStorage.person ?? ''"))
    link.always("drop_request")
    field(tablet, "nature").fill("Rollover")
    request_launch(tablet)
    card = expect(tablet.locator("#status-radio"))
    for said in ("Request a helicopter launch", "Medic 12, County Ambulance", "661-555-0112", "Rollover"):
        card.to_contain_text(said)
    link.always(None)
    headline(tablet).to_have_text(WITH_DISPATCH)
    dispatcher, request_id = in_the_air(kern)
    headline(tablet).to_have_text("En route")
    link.always("drop_request")
    tap(tablet, "Cancel request")
    tap(tablet, "No patient")
    card.to_contain_text("Cancel helicopter Demo 1")
    tap(tablet, "Keep the aircraft coming")
    card.to_contain_text("Disregard our cancellation. Keep helicopter Demo 1 coming.")
    link.always(None)
    until(tablet, lambda: not stored(tablet, "outbox"))
    assert dispatcher.read(request_id)["state"] == "en_route"


def test_a_request_that_the_server_has_lost_says_so_and_can_be_sent_again(tablet, kern):
    request_launch(tablet)
    headline(tablet).to_have_text(WITH_DISPATCH)
    dispatcher, request_id = in_the_air(kern)
    headline(tablet).to_have_text("En route")
    with transaction.atomic():
        set_events_locked(connection, locked=False)
        Event.objects.all().delete()
        set_events_locked(connection, locked=True)
        Request.objects.all().delete()
    headline(tablet).to_have_text("DISPATCH NO LONGER HAS THIS")
    expect(tablet.locator("#status-radio")).to_contain_text("You had named Demo 1")
    tap(tablet, "Send it again")
    headline(tablet).to_have_text(WITH_DISPATCH)
    told = dispatcher.read(request_id)
    assert (words(told)["scene"], told["already_radioed"]) == ("Hwy 178", True)


def test_north_coast_asks_for_the_resources_that_are_needed():
    form = GuidedForm(POLICIES["north-coast"])
    assert form.fields["resources"].label == "Other resources needed"
