"""Every role, state and action, against the documented table written out afresh."""

from collections import defaultdict

import pytest
from django.db import transaction

from ems_field.missions.effects import EFFECTS
from ems_field.missions.models import Event, Request, State
from ems_field.missions.schemas import READ_BY
from ems_field.missions.transitions import TRANSITIONS
from ems_field.prepared import prepared

OPEN = "submitted acknowledged standing_by assigned en_route on_scene"
CREW = "medic commander dispatcher"
SAME = None
# action: (roles, {states it starts from: the state it ends in})
DOCUMENTED = {
    "approve": ("commander", {"awaiting_approval": "submitted"}),
    "deny": ("commander", {"awaiting_approval": "denied"}),
    "send_now": ("medic dispatcher", {"awaiting_approval": "submitted"}),
    "acknowledge": ("dispatcher", {"submitted": "acknowledged"}),
    "contact": ("dispatcher", {"submitted acknowledged": "acknowledged"}),
    "decline": ("dispatcher", {"acknowledged standing_by assigned": "acknowledged"}),
    "no_aircraft": ("dispatcher", {"acknowledged": "no_aircraft"}),
    "assign": ("dispatcher", {"submitted acknowledged": "assigned"}),
    "update_eta": ("dispatcher", {"standing_by assigned en_route cancel_requested": SAME}),
    "upgrade": (CREW, {"standing_by": "submitted"}),
    "lift_off": ("dispatcher", {"assigned": "en_route", "cancel_requested": SAME}),
    "land": ("dispatcher", {"assigned en_route": "on_scene", "cancel_requested": SAME}),
    "depart": ("dispatcher", {"assigned en_route on_scene": "transporting", "cancel_requested": SAME}),
    "complete": ("dispatcher", {"on_scene transporting": "completed"}),
    "cancel": (CREW, {"awaiting_approval": "cancelled", OPEN: "cancel_requested"}),
    "confirm_cancel": ("dispatcher", {"cancel_requested": "cancelled"}),
    "continue": (CREW, {"cancel_requested": "assigned"}),
    "abort": ("dispatcher", {"assigned en_route on_scene transporting cancel_requested": "aborted"}),
    "amend": (CREW, {" ".join(State.values): SAME}),
    "link": ("dispatcher", {"submitted acknowledged": "linked"}),
    "take_command": ("commander", {f"awaiting_approval {OPEN} transporting cancel_requested": SAME}),
    "dispute": ("medic dispatcher", {f"{OPEN} cancel_requested": SAME}),
    # Only while there is a conflict, which tests/command/test_conflicts.py covers.
    "settle": ("commander dispatcher", {}),
    "report_abort": ("dispatcher staff", {"aborted": SAME}),
    "ask_again": (CREW, {"no_aircraft aborted": SAME}),
    "reassign": (
        "dispatcher",
        {"standing_by assigned en_route on_scene transporting cancel_requested": SAME},
    ),
    # Only with the latest step's id, which tests/missions/test_corrections.py covers.
    "undo": ("dispatcher", {}),
    "message": (CREW, {f"awaiting_approval {OPEN} transporting cancel_requested": SAME}),
    "read_messages": ("medic", {" ".join(State.values): SAME}),
    "step": ("dispatcher", {" ".join(State.values): SAME}),
}
WAYS_IN = {
    "awaiting_approval": "",
    "denied": "deny",
    "submitted": "approve",
    "acknowledged": "approve acknowledge",
    "no_aircraft": "approve acknowledge no_aircraft",
    "linked": "approve link",
    "standing_by": "assign",
    "assigned": "approve assign",
    "en_route": "approve assign lift_off",
    "on_scene": "approve assign land",
    "transporting": "approve assign depart",
    "completed": "approve assign depart complete",
    "aborted": "approve assign abort",
    "cancel_requested": "approve assign cancel",
    "cancelled": "approve assign cancel confirm_cancel",
}


@pytest.fixture
def arguments_read(monkeypatch):
    """By action, the arguments that its effect has looked at."""
    read = defaultdict(set)

    class Watched:
        def __init__(self, payload):
            self._payload = payload

        def __getattr__(self, name):
            read[self._payload.action].add(name)
            return getattr(self._payload, name)

    def watching(effect):
        return lambda request, payload, stamp: effect(request, Watched(payload), stamp)

    for action, effect in EFFECTS.items():
        monkeypatch.setitem(EFFECTS, action, watching(effect))
    return read


def test_every_action_and_state_is_covered():
    assert set(DOCUMENTED) == set(TRANSITIONS)
    assert set(WAYS_IN) == set(State.values)


@pytest.mark.parametrize("state", WAYS_IN)
def test_each_role_may_do_only_what_is_documented(crew, arguments_read, state):
    extra = {"link": {"request_id": crew.submitted()}, "upgrade": {"commander": {"how": "radio"}}}
    request_id = crew.medic.create(kind="standby" if state == "standing_by" else "launch")
    for step in WAYS_IN[state].split():
        getattr(crew, DOCUMENTED[step][0].split()[0]).act(request_id, step, **extra.get(step, {}))
    assert crew.medic.read(request_id)["state"] == state
    # The other request here hears of this one's aircraft, in events of its own.
    own_events = prepared()(lambda: Event.objects.exclude(action="nearby_changed").values_list("pk"))
    stored = prepared()(lambda: Request.objects.filter(pk=request_id).values_list())
    recorded, before = len(own_events()), stored()

    for action, (roles, moves) in DOCUMENTED.items():
        ends = [end or state for starts, end in moves.items() if state in starts.split()]
        for role in ("medic", "commander", "dispatcher", "staff"):
            someone_else_cancelled = (action, role) == ("continue", "dispatcher") and ends
            expected = 403 if role not in roles.split() or someone_else_cancelled else 200 if ends else 409
            with transaction.atomic():
                response = getattr(crew, role).attempt(request_id, action, **extra.get(action, {}))
                assert response.status_code == expected, (action, role)
                # Asking again also creates a request, and a linked one passes its amendments on.
                is_on_two = action == "ask_again" or (action, state) == ("amend", "linked")
                written = (2 if is_on_two else 1) if expected == 200 else 0
                assert len(own_events()) == recorded + written, (action, role)
                if expected == 200:
                    assert crew.medic.read(request_id)["state"] == ends[0], (action, role)
                else:
                    assert stored() == before, (action, role)
                transaction.set_rollback(True)

    for action, names in arguments_read.items():
        listed = {name for name, actions in READ_BY.items() if action in actions}
        if action == "reassign" and state in ("on_scene", "transporting"):
            listed.remove("eta_min")
        if action == "report_abort":
            listed.remove("aircraft")  # abort_reports.py reads it from the event.
        assert names & READ_BY.keys() == listed, action
