"""Seeded runs of actions and amendments, after each of which nothing is untrue and no change is unheard."""

import random
import re
from uuid import UUID, uuid4

import pytest
from django.db import transaction

from ems_field.missions import services
from ems_field.missions.briefing import Call, briefing
from ems_field.missions.models import LIVE, Request, State
from ems_field.missions.schemas import Action
from ems_field.missions.selectors import request_for
from ems_field.missions.transitions import available_actions
from tests.support import generated
from tests.support.calls import ARGUMENTS

# Every other field of the schema must raise an alarm. A new one fails below until somebody has decided.
NOT_VITAL = {
    "nature", "override_reason", "sex", "last_known_well", "unread", "destination", "ground_destination",
    "callback", "preferred_aircraft", "minutes_from_scene", "estimated", "consults", "origin", "caller",
    "triage_level", "zone", "incident_name", "county", "landing_zone.name", "landing_zone.contact",
    "landing_zone.same_site", "landing_zone.seen_at", "qualified_vitals",
}  # fmt: skip
CLAIM = re.compile(r"\b(clear|none|ready|no wires|no hazards)\b", re.IGNORECASE)


def vital_lines(request):
    return {line.code: line.words for line in briefing(Call.of(request)) if line.is_vital}


def answered_for(told, amendments):
    """Whatever a line calls clear or ready, some amendment said so."""
    zones = [given.get("landing_zone") or {} for given in amendments]
    for line in briefing(Call.of(told)):
        if line.code == "clear":
            said = {side for zone in zones for side in zone.get("clear_sides") or []}
            if any((zone.get("checklist") or {}).get("no_obstacles") for zone in zones):
                said.add("no wires or obstacles")
            assert set(line.words.split(", ")) <= said
        elif line.words.startswith("LZ ready"):
            assert any(zone.get("ready") for zone in zones)
        else:
            assert not CLAIM.search(line.sentence), line


class Run:
    def __init__(self, crew, chance):
        self.crew, self.chance, self.policy = crew, chance, crew.cast.region.policy
        scenes = [str(uuid4()), str(uuid4())]
        kinds = ["launch", "launch", chance.choice(["launch", "standby"])]
        self.ids = [
            crew.submitted(kind=kind, incident_id=scenes[n // 2], patients=3) for n, kind in enumerate(kinds)
        ]
        self.acknowledged = {request.pk: vital_lines(request) for request in self.requests()}
        self.amendments, self.alarms = [], 0

    def requests(self):
        return [request_for(self.crew.cast.medic, UUID(request_id)) for request_id in self.ids]

    def step(self):
        chance, cast = self.chance, self.crew.cast
        request = chance.choice(sorted(self.requests(), key=lambda one: one.received_at))
        actor = chance.choice([cast.medic, cast.commander, cast.dispatcher, cast.dispatcher, cast.dispatcher])
        offered = available_actions(request, actor)
        action = chance.choice([*offered, *["amend"] * 3, *["acknowledge"] * 8 * ("acknowledge" in offered)])
        fields = ARGUMENTS.get(action, {}) | {"aircraft": chance.choice(["Demo 1", "Demo 2"])}
        if action == "amend":
            self.amendments.append(fields := generated.amendment(chance, self.policy, 0.06))
        elif action in ("decline", "abort"):
            fields["reason"] = "weather"
        elif action == "undo":
            fields["event_id"] = self.crew.dispatcher.read(request.pk)["undo"]["event_id"]
        elif action == "link":
            fields |= {"request_id": chance.choice(self.ids), "same_patient": chance.random() < 0.3}
        elif action == "acknowledge" and chance.random() < 0.5:
            fields["seen"] = request.unseen_changes[1:]
        shown = vital_lines(request)
        status = getattr(self.crew, actor.role).attempt(str(request.pk), action, **fields).status_code
        assert status in (200, 409) or (action, status) == ("step", 403)
        if action == "acknowledge" and ("seen" not in fields or not request.unseen_changes):
            self.acknowledged[request.pk] = shown

    def check(self):
        for request in self.requests():
            if request.state in LIVE and vital_lines(request) != self.acknowledged[request.pk]:
                assert request.unseen_changes, (vital_lines(request), self.acknowledged[request.pk])
                self.alarms += 1
            answered_for(request, self.amendments)


@pytest.mark.parametrize("seed", range(6))
def test_no_run_leaves_a_change_unheard_or_a_claim_unanswered(crew, seed):
    chance, alarms = random.Random(seed), 0
    for _ in range(3):
        run = Run(crew, chance)
        for _ in range(30):
            run.step()
            run.check()
        alarms += run.alarms
        Request.objects.update(state=State.CANCELLED, holds_aircraft=False, turndowns=None)
    assert alarms > 10


def test_every_field_of_the_schema_alarms_or_is_known_not_to_be_vital(crew):
    chance, cast = random.Random(0), crew.cast
    request_id = crew.en_route(landing_zone={"latitude": 35.6, "longitude": -118.5, "length_ft": 120})
    paths = [
        f"{owner}.{name}" for owner in ("location", "landing_zone") for name in generated.fields_of(owner)
    ]
    paths += [name for name in generated.fields_of() if name not in ("location", "landing_zone")]

    def alarms(path):
        owner, _, name = path.rpartition(".")
        for _ in range(400):
            drawn = generated.amendment(chance, cast.region.policy, 1)
            if (value := (drawn.get(owner) or {} if owner else drawn).get(name)) is None:
                continue
            change = {name: value}
            if name in ("latitude", "longitude"):
                change = {axis: drawn[owner][axis] for axis in ("latitude", "longitude")}
            if owner:
                change = {
                    owner: (
                        {"latitude": 35.6, "longitude": -118.5}
                        if owner == "location" and name != "unread"
                        else {}
                    )
                    | change
                }
            with transaction.atomic():
                action = Action.model_validate({"id": uuid4(), "action": "amend", **change})
                unseen = services.act(actor=cast.medic, request_id=request_id, payload=action).unseen_changes
                transaction.set_rollback(True)
            if unseen or path in NOT_VITAL:
                return bool(unseen)
        return False

    assert {path for path in paths if not alarms(path)} == NOT_VITAL
