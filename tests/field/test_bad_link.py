"""Two hundred sends through a link that fails in every way it can."""

import random

from ems_field.missions.models import Event, Request
from tests.support.proxy import FAULTS
from tests.support.tablet import stored, until

SENDS = 200
# Taps through the real form from inside the page, which is many times faster than from outside.
SEND = """async place => {
  const once = async find => { for (;;) { const found = find(); if (found) return found;
    await new Promise(resolve => setTimeout(resolve, 10)); } };
  const get = selector => document.querySelector(selector);
  await once(() => get("#guided") && !get("#guided").hidden && !get("#guided").inert);
  get("#status-leave").click();
  const input = get("[name='location.description']");
  input.value = place;
  input.dispatchEvent(new Event("input", {bubbles: true}));
  get("#send").click();
  (await once(() => get("dialog[open] button"))).click();
  await once(() => input.value === "" && get("#status-details").textContent.includes(place));
}"""
# No tablet has 200 open requests, so those already checked are cleared as closed ones would be.
FORGET = """ids => { indexedDB.open("ems-field").onsuccess = ({target: {result: database}}) => {
  const store = database.transaction("cases", "readwrite").objectStore("cases");
  for (const id of ids) store.delete(id);
  database.close();
}; }"""
SHOWN_AS_SENT = """() => [...document.querySelectorAll("[data-request]")]
  .filter(chip => !/NOT SENT|Sending/.test(chip.textContent)).map(chip => chip.dataset.request)"""


def test_no_request_is_lost_doubled_or_shown_as_sent_too_soon(tablet, link, kern):
    dice, habits = random.Random(4), random.Random(5)
    link.fault = lambda method, path: dice.choice([*FAULTS, *[None] * 5]) if "/api/" in path else None
    link.stall_s = 0.3
    tabs = [tablet, tablet.context.new_page()]
    tabs[1].goto("/field/")
    places = [f"Mile {number}." for number in range(SENDS)]
    claims = 0
    for place in places:
        tab = habits.choice(tabs)
        tab.evaluate(SEND, place)
        claimed = {case["id"] for case in stored(tab, "cases") if "receivedAt" in case}
        shown = {claim for each in tabs for claim in each.evaluate(SHOWN_AS_SENT)}
        assert claimed | shown <= {str(pk) for pk in Request.objects.values_list("pk", flat=True)}
        claims += len(shown)
        if len(claimed) > 8:
            tab.evaluate(FORGET, list(claimed))
        if habits.random() < 0.1:
            habits.choice(tabs).reload()
    until(tablet, lambda: not stored(tablet, "outbox"))

    assert sorted(Request.objects.values_list("incident__description", flat=True)) == sorted(places)
    assert Event.objects.count() == SENDS
    assert claims > SENDS
    assert {fault for method, _, fault, _ in link.seen if method == "PUT"} == {*FAULTS, None}
