"""The server and a tablet with no signal say the same words."""

import json
import random
from collections import Counter

from ems_field.missions.briefing import FOR_BROWSER, LANDING, RESCUE_LANDING, TOPICS, Call, briefing
from ems_field.missions.place import Place
from ems_field.missions.schemas import Action
from ems_field.missions.values import without_blanks
from ems_field.policy.browser import browser_policy
from tests.support import generated
from tests.support.policies import DECLARING, POLICIES
from tests.support.shared import ROOT

RULES = [POLICIES["kern"], POLICIES["north-coast"], DECLARING]
NEARBY = {
    "aircraft": {"Mercy 14": "Mercy 14 (on stand-by)", "Demo 2": "Demo 2"},
    "weather": ["Demo 1 (declined)"],
    "called_off": ["Demo 3"],
    "carried_by": "Demo 4, which aborted",
    "other_requests": 2,
}
BRIEF_ALL = """async ([policies, wording, calls]) => {
    const { briefing } = await import("/briefing/lines.js");
    const { amended } = await import("/briefing/place.js");
    [policies, wording, calls] = [policies, wording, calls].map((text) => JSON.parse(text));
    return JSON.stringify(calls.map(([which, start, amendments]) => {
        const rules = policies[which].landing_zone;
        const told = amendments.reduce((told, given) => amended(told, given, rules), start);
        return briefing(policies[which], wording, told);
    }));
}"""


def on_the_server(policy, told, amendments):
    place = Place.read(told)
    for given in amendments:
        action = Action.model_validate(given | {"id": "0" * 32, "action": "amend"})
        given = action.model_dump(mode="json", exclude_unset=True)
        place = place.amended(given, policy.landing_zone)
        told = told | given | {"facts": without_blanks(told["facts"] | given["facts"])}
    where = {
        "location": place.location.as_json(),
        "hazards": place.hazards,
        "landing_zone": place.zone.as_json(),
    }
    return Call.read(
        policy, told | where | {"facts": told["facts"] | {"scene": place.scene or told["facts"].get("scene")}}
    )


def generated_call(chance):
    which = chance.randrange(len(RULES))
    start = {"location": {"latitude": 35.6, "longitude": -118.5}, "facts": {}, "author": "Medic 12"}
    for name, value in (
        ("nearby", NEARBY),
        ("default_frequency", "155.340"),
        ("author_agency", "Hall"),
        ("equipment", ["Blood", "HOIST"]),
        ("author_phone", "555-0110"),
    ):
        if chance.random() < 0.5:
            start[name] = value
    amendments = [
        generated.amendment(chance, RULES[which], chance.choice([0.03, 0.25]))
        for _ in range(chance.randint(1, 4))
    ]
    for given in amendments:
        if chance.random() < 0.3:
            given["hazards_seen"] = {"scene": ["Wires"], "landing_zone": [{"kind": "Alpha"}]}
    return which, start, amendments


def test_ten_thousand_generated_requests_are_briefed_alike(browser):
    chance = random.Random(20261219)
    calls = [generated_call(chance) for _ in range(10_000)]
    page = browser.new_page()

    def serve(route):
        path = route.request.url.removeprefix("http://localhost/")
        # Only the grid needs this package, and a briefing has no grid.
        source = (
            (ROOT / "static" / path).read_text().replace('import { forward } from "mgrs";', "")
            if path
            else ""
        )
        route.fulfill(body=source, content_type="text/javascript" if path else "text/html")

    page.route("**/*", serve)
    page.goto("http://localhost/")
    given = [[browser_policy(policy) for policy in RULES], FOR_BROWSER, calls]
    answers = json.loads(page.evaluate(BRIEF_ALL, [json.dumps(part) for part in given]))
    page.close()
    reached = Counter()
    for (which, start, amendments), answer in zip(calls, answers, strict=True):
        call = on_the_server(RULES[which], start, amendments)
        assert answer == [line._asdict() for line in briefing(call)], amendments
        reached.update([call.place.lz_status, *(line["code"] for line in answer), answer[0]["words"]])
    assert min(reached[name] for name in (*TOPICS, *LANDING, RESCUE_LANDING, LANDING["unsafe"][0])) > 50
