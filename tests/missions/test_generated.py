"""Seeded searches for a 500 or a broken invariant."""

from itertools import pairwise
from uuid import uuid4

import pytest
import schemathesis
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from ems_field.api import api
from ems_field.missions.models import LIVE, Kind, Request
from ems_field.missions.transitions import FLYING, TRANSITIONS
from tests.support.calls import IN_PERSON, Crew
from tests.support.cast import make_cast

SEEDED = settings(derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
ROLES = st.sampled_from(["medic", "commander", "dispatcher"])


@pytest.mark.parametrize("region", ["kern", "ssv"])
def test_no_run_of_actions_breaks_the_record(db, region):
    crew = Crew(make_cast(region))

    class Calls(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.savepoint, self.incident, self.ids = transaction.savepoint(), str(uuid4()), []

        def teardown(self):
            transaction.savepoint_rollback(self.savepoint)

        @initialize(kinds=st.lists(st.sampled_from(Kind.values), min_size=2, max_size=3))
        def ask(self, kinds):
            self.ids = [crew.medic.create(kind=kind, incident_id=self.incident) for kind in kinds]

        @rule(
            data=st.data(), role=ROLES, offered=st.booleans(), aircraft=st.sampled_from(["Demo 1", "Demo 2"])
        )
        def act(self, data, role, offered, aircraft):
            caller, chosen = getattr(crew, role), data.draw(st.integers(0, len(self.ids) - 1))
            before = caller.read(self.ids[chosen])
            action = data.draw(st.sampled_from(before["actions"] if offered else list(TRANSITIONS)))
            fields = {"id": str(uuid4()), "aircraft": aircraft, "request_id": self.ids[chosen - 1]}
            if action != "amend" and data.draw(st.booleans()):
                fields["commander"] = IN_PERSON
            status = caller.attempt(self.ids[chosen], action, **fields).status_code
            assert status in (200, 403, 409)
            assert caller.attempt(self.ids[chosen], action, **fields).status_code == status
            after = caller.read(self.ids[chosen])
            assert len(after["events"]) == len(before["events"]) + (status == 200)
            assert before["is_live"] or after["state"] == before["state"]

        @invariant()
        def the_record_explains_the_state(self):
            requests = list(Request.objects.prefetch_related("events"))
            flying = [request for request in requests if request.state in LIVE and request.progress in FLYING]
            assert all(request.kind == Kind.LAUNCH and request.aircraft_id for request in flying)
            assert len({request.aircraft_id for request in flying}) == len(flying)
            for request in requests:
                events = list(request.events.all())
                assert events[-1].to_state == request.state
                assert all(earlier.to_state == later.from_state for earlier, later in pairwise(events))

    run_state_machine_as_test(Calls, settings=settings(SEEDED, max_examples=25, stateful_step_count=25))


def test_no_generated_call_gets_a_500(crew):
    schema = schemathesis.openapi.from_dict(dict(api.get_openapi_schema(path_prefix="/api/v1/")))
    known = crew.submitted()

    @settings(SEEDED, max_examples=300)
    @given(schema.as_strategy(), ROLES)
    def call(case, role):
        path, body = case.formatted_path, case.body if isinstance(case.body, dict) else {}
        if path.endswith("/actions"):
            path = f"/api/v1/requests/{known}/actions"
        if "region" in body:
            body["region"] = "kern"
        client = getattr(crew, role).client
        if case.method.upper() == "GET":
            response = client.get(
                path, {name: value for name, value in (case.query or {}).items() if value is not None}
            )
        else:
            response = getattr(client, case.method.lower())(path, body, content_type="application/json")
        assert response.status_code < 500

    call()
