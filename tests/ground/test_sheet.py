import re
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from ems_field.ground.models import Call
from ems_field.ground.services import record_call, update_call, whole_second_now

OFFICE, HOME = "Physician's office", "Nursing home"
NOT_SENT = "Not sent, unless"


def advice(client, county, **answers):
    client.force_login(county.dispatcher)
    return client.post("/ground/advice/", answers).text


@pytest.mark.parametrize(
    ("place", "answers", "chosen", "priority", "is_rescue_sent"),
    [
        (OFFICE, "no", 2, 2, True),
        (OFFICE, "yes no", "", 1, True),
        (OFFICE, "yes yes no", 2, 2, True),
        (OFFICE, "yes yes yes unknown", "", 1, True),
        (OFFICE, "yes yes yes yes yes", "", 1, False),
        (OFFICE, "yes yes yes yes no", "", 2, False),
        (HOME, "no", 1, 1, True),
        (HOME, "yes no", 1, 1, False),
        (HOME, "yes yes", "", 1, True),
    ],
)
def test_a_places_questions_give_the_protocols_response(
    client, county, place, answers, chosen, priority, is_rescue_sent
):
    given = {f"question_{int(place == HOME)}_{index}": answer for index, answer in enumerate(answers.split())}
    page = advice(client, county, facility=place, priority=chosen, **given)
    assert f"Priority {priority} ·" in page
    assert (NOT_SENT not in page) is is_rescue_sent


@pytest.mark.parametrize(("eta", "prompts"), [("", False), (14, False), (14.5, True)])
def test_mutual_aid_is_prompted_only_by_an_eta_over_the_target(client, county, eta, prompts):
    page = advice(client, county, priority=1, municipality="Ross Township", eta_min=eta)
    assert ("Seek mutual aid" in page) is prompts
    no_zone = advice(client, county, priority=1, eta_min=eta)
    assert ("in every zone" in no_zone, "In Zone 1 the ETA misses" in no_zone) == (prompts, eta == 14)


def test_echo_sends_first_responders_even_to_a_nursing_home(client, county):
    page = advice(
        client, county, is_echo="on", facility=HOME, question_1_0="yes", question_1_1="no", eta_min=6
    )
    assert "Priority 1 ·" in page
    assert "Poll the other" in page
    assert NOT_SENT not in page


def test_the_sheet_does_not_both_send_first_responders_and_excuse_them(client, county):
    echo = advice(client, county, is_echo="on", priority=3)
    assert ("Sent, as for any ECHO call" in echo, "Need not respond" in echo) == (True, False)
    resident = {"facility": HOME, "question_1_0": "yes", "question_1_1": "no", "priority": 1}
    assert "You decide" in advice(client, county, is_med_zero="on", **resident)
    assert "You decide" not in advice(client, county, **resident)
    assert "before a priority is known" in advice(client, county, is_med_zero="on", priority=3)


def test_staging_is_told_before_there_is_a_priority_and_on_the_recorded_call(client, county):
    for priority in ("", 1):
        page = advice(client, county, is_med_zero="on", is_staged="on", priority=priority)
        assert page.count("until cleared to enter") == 1
    client.post("/ground/", {"call_id": "A", "priority": 1, "is_staged": "on"})
    client.post("/ground/", {"call_id": "B", "priority": 1})
    assert client.get("/ground/").text.count("until cleared to enter") == 1


def test_a_sheet_sent_twice_records_one_call(client, county):
    client.force_login(county.dispatcher)
    first, second = (client.post("/ground/", {"call_id": "A", "priority": 2}) for _ in range(2))
    assert (first.status_code, Call.objects.count()) == (302, 1)
    assert "already recorded" in second.text


def test_only_the_regions_dispatchers_reach_its_calls(client, county, outsiders):
    client.force_login(county.dispatcher)
    client.post("/ground/", {"call_id": "A", "priority": 2})
    for person, status in ((county.medic, 403), (outsiders.dispatcher, 404)):
        client.force_login(person)
        assert (
            client.post(f"/ground/calls/{Call.objects.get().pk}/", {"step": "on_scene"}).status_code == status
        )
    assert Call.objects.get().on_scene is None


def test_a_dispatcher_takes_a_call_from_pick_up_to_arrival(open_page, county):
    page = open_page(county.dispatcher, "/ground/")
    page.get_by_label("EMD picked up now").click()
    page.get_by_label("Municipality").select_option("City of Portage")
    page.get_by_label("Place").select_option(OFFICE)
    page.locator("[name=question_0_0][value=yes]").check()
    page.locator("[name=question_0_1][value=no]").check()
    page.get_by_label("Call-back number").fill("269-555-0142")
    page.get_by_label("Staging").check()
    page.get_by_label("Unit's ETA").fill("12")
    expect(page.get_by_text("The ETA misses the 10:00 target")).to_be_in_viewport()
    expect(page.locator("#advice")).to_contain_text("until cleared to enter")
    page.get_by_role("button", name="Record call").click()
    card = page.locator("[data-call]")
    expect(card).to_contain_text("Call back 269-555-0142")
    expect(card).to_contain_text(re.compile(r"within 15 seconds of the unit: 0:\d\d (left|over)"))
    expect(card.get_by_role("button", name="PSAP told")).to_be_in_viewport()
    page.get_by_role("button", name="On scene or staged").click()
    expect(page.locator("[data-call] .badge")).to_contain_text("On scene or staged")
    call = Call.objects.get()
    assert (call.priority, call.zone, call.is_staged) == (1, 1, True)
    assert call.emd_notified <= call.unit_notified <= call.on_scene


COUNT_NOTES = """() => {
  window.notes = 0;
  const start = OscillatorNode.prototype.start;
  OscillatorNode.prototype.start = function (...given) {
    window.notes += this.type === "sawtooth";
    start.apply(this, given);
  };
}"""


def test_a_late_unit_turns_red_and_alarms_until_silenced_and_other_desks_show(open_page, county):
    page = open_page(county.dispatcher, "/ground/")
    page.evaluate(COUNT_NOTES)
    page.get_by_label("Address", exact=True).fill("Half typed")
    page.get_by_role("heading", name="Ground call sheet").click()
    notified = whole_second_now() - timedelta(minutes=11)
    given = {"region": county.region, "zone": 1, "unit_notified": notified}
    late = record_call(call_id="A", unit="Medic 3", priority=1, **given)
    in_time = record_call(call_id="B", priority=3, **given)
    card, red = page.locator(f"#call-{late.pk}"), re.compile("danger")
    expect(page.locator("#late")).to_have_text("Running late: Medic 3, call A")
    expect(card).to_have_class(red)
    expect(page.locator(f"#call-{in_time.pk}")).not_to_have_class(red)
    page.wait_for_function("() => window.notes > 0")
    card.get_by_role("button", name="Silence").click()
    expect(page.locator("#late")).to_be_hidden()
    card.get_by_role("button", name="Change to Priority 3").click()
    expect(card).to_contain_text("Judged as Priority 1")
    expect(card).to_have_class(red)
    card.get_by_role("button", name="PSAP told of the change").click()
    expect(card).not_to_contain_text("this is now Priority 3")
    card.get_by_label("Their ETA").fill("6")
    card.get_by_role("button", name="Save mutual aid").click()
    expect(card).to_contain_text("the closer agency takes the call")
    update_call(region=county.region, pk=late.pk, step="on_scene")
    expect(card).to_contain_text("Missed the Priority 1 target")
    expect(page.get_by_label("Address", exact=True)).to_have_value("Half typed")


@pytest.mark.parametrize(
    ("answers", "asked"),
    [
        ({"facility": HOME}, "Is the patient a resident"),
        ({"facility": HOME, "question_1_0": "yes"}, "Cardiac or respiratory arrest?"),
        ({"facility": OFFICE, "question_0_0": "yes"}, "Is the patient conscious?"),
        ({"facility": HOME, "question_1_0": "yes", "question_1_1": "no"}, None),
        ({"facility": HOME, "is_echo": "on"}, None),
        ({}, None),
    ],
)
def test_a_response_given_past_an_open_question_names_it(client, county, answers, asked):
    page = advice(client, county, priority=3, **answers)
    assert f"Not answered: “{asked}" in page if asked else "Not answered" not in page


@pytest.mark.parametrize(("eta", "polls", "is_conditional"), [("", 1, True), (5, 0, False), (6, 1, False)])
def test_a_blank_eta_does_not_hide_the_echo_poll(client, county, eta, polls, is_conditional):
    page = advice(client, county, is_echo="on", eta_min=eta)
    assert (page.count("Poll the other"), "If the ETA is over 5 min" in page) == (polls, is_conditional)
