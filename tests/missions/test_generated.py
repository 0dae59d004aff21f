"""Seeded searches for a 500, an undocumented answer or a broken invariant."""

import json
import re
from itertools import pairwise
from uuid import uuid4

import pytest
import schemathesis
from django.db import transaction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test
from jsonschema_rs import Draft202012Validator
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from ems_field.api import api
from ems_field.field.models import GroundDecision
from ems_field.missions.models import LIVE, Event, Kind, Request
from ems_field.missions.transitions import FLYING, TRANSITIONS
from ems_field.policy.facts import FACTS
from ems_field.refusals.models import Refusal
from tests.support.calls import ARGUMENTS, IN_PERSON, TRAUMA, Crew
from tests.support.cast import make_cast

# Nothing is shrunk: with the database changed by each call, that takes many minutes and finds nothing.
SEEDED = settings(
    phases=[Phase.generate],
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
ROLES = st.sampled_from(["medic", "commander", "dispatcher"])
EXAMPLES = 80
SOME_FACTS = st.just(TRAUMA) | st.dictionaries(
    st.sampled_from(list(FACTS)),
    st.none() | st.booleans() | st.integers(-5, 300) | st.floats(-1e9, 1e9) | st.lists(st.text(), max_size=2),
    max_size=6,
)
# Through JSON, as a client gets it: django-ninja's own copy has numbers for keys.
DOCUMENT = json.loads(json.dumps(api.get_openapi_schema(path_prefix="/api/v1/")))
OPERATIONS = {
    found.ok().label: found.ok() for found in schemathesis.openapi.from_dict(DOCUMENT).get_all_operations()
}
STORED_REQUEST = Draft202012Validator({"$ref": "#/components/schemas/StoredRequest", **DOCUMENT})
CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]


def assert_is_documented(told):
    STORED_REQUEST.validate(told)


def the_record_explains_the_state(requests=Request.objects):
    requests = list(requests.only("kind", "state", "flight_state", "aircraft"))
    record = Event.objects.filter(request__in=requests).values_list(
        "request", "from_state", "to_state", named=True
    )
    flying = [request for request in requests if request.state in LIVE and request.progress in FLYING]
    assert all(request.kind == Kind.LAUNCH and request.aircraft_id for request in flying)
    assert len({request.aircraft_id for request in flying}) == len(flying)
    for request in requests:
        events = [event for event in record if event.request == request.pk]
        assert events[-1].to_state == request.state
        assert all(earlier.to_state == later.from_state for earlier, later in pairwise(events))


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
            if action == "step":
                fields["step"] = crew.cast.region.policy.dispatch.steps[0].id
            if action != "amend" and data.draw(st.booleans()):
                fields["commander"] = IN_PERSON
            answer = caller.attempt(self.ids[chosen], action, **fields)
            status = answer.status_code
            assert status in (200, 403, 409), (action, answer.content)
            replayed = caller.attempt(self.ids[chosen], action, **fields)
            assert replayed.status_code == status
            # A replay is answered from what is stored.
            after = replayed.json() if status == 200 else caller.read(self.ids[chosen])
            assert_is_documented(before)
            assert_is_documented(after)
            assert len(after["events"]) == len(before["events"]) + (status == 200)
            assert before["is_live"] or after["state"] == before["state"]

        @invariant()
        def holds(self):
            the_record_explains_the_state()

    run_state_machine_as_test(Calls, settings=settings(SEEDED, max_examples=25, stateful_step_count=25))


def aim(case, draw, crew, caller):
    """Points a call at what is stored, since a random id or region goes no further than a 404."""
    known, body = crew.submitted(), case.body if isinstance(case.body, dict) else {}
    if draw(st.booleans()):
        crew.dispatcher.act(known, "acknowledge")
        if case.path.endswith("/again"):
            crew.dispatcher.act(known, "no_aircraft")
    stored = caller.read(known)
    real = {"request_id": known, "incident_id": stored["incident_id"], "name": "Demo 1"}
    if case.method == "PUT":
        real = {name: str(uuid4()) for name in ("request_id", "refusal_id", "decision_id")}
    case.path_parameters = {name: real[name] for name in case.path_parameters}
    action = draw(st.sampled_from(stored["actions"] or ["amend"]))
    real = {
        "region": "kern",
        "id": str(uuid4()),
        "action": action,
        "request_id": known,
        "facts": draw(SOME_FACTS),
        "endpoint": "https://push.example.org/browser",
    }
    real |= {f"{signer}_signature": [[[0, 0], [90, 40]]] for signer in ("patient", "provider", "witness")}
    body |= {name: value for name, value in real.items() if name in body}
    if "refused" in body:
        body["no_signature_reason"] = "Would not sign"
    if "action" in body:
        body |= ARGUMENTS.get(action, {})
    if isinstance(body.get("location"), dict):
        body["location"] |= {"latitude": draw(st.floats(-90, 90)), "longitude": draw(st.floats(-180, 180))}
    return known


@pytest.mark.parametrize("label", OPERATIONS)
def test_every_generated_call_is_answered_as_documented_and_leaves_the_record_whole(crew, live_server, label):
    operation, statuses = OPERATIONS[label], set()
    cases = operation.as_strategy()
    if operation.body or operation.path_parameters or operation.query:
        cases |= operation.as_strategy(generation_mode=GenerationMode.NEGATIVE)

    def written():
        return Event.objects.count(), Refusal.objects.count(), GroundDecision.objects.count()

    @settings(SEEDED, max_examples=EXAMPLES if operation.body else 25)
    @given(cases, st.sampled_from(["medic", "dispatcher", "commander", "staff"]), st.data())
    def call(case, role, data):
        caller = getattr(crew, role)
        known = None if data.draw(st.integers(0, 3)) == 3 else aim(case, data.draw, crew, caller)

        def send():
            response = case.call(live_server.url, headers={"Authorization": f"Bearer {caller.token}"})
            case.validate_response(response, checks=CHECKS)
            return response

        before = written()
        response = send()
        statuses.add(response.status_code)
        if response.status_code >= 400:
            assert written() == before
        else:
            after = written()
            assert (send().status_code, written()) == (200, after)
        if known:
            assert_is_documented(crew.dispatcher.read(known))
        the_record_explains_the_state(Request.objects.order_by("-received_at")[:2])

    call()
    the_record_explains_the_state()
    assert statuses & {200, 201}
    stranger = operation.Case(path_parameters={name: str(uuid4()) for name in re.findall("{(.+?)}", label)})
    refusal = stranger.call(live_server.url)
    assert refusal.status_code == 401
    stranger.validate_response(refusal, checks=CHECKS)
