from datetime import UTC, datetime, timedelta

import pytest

from ems_field.field import decisions
from ems_field.missions import services
from ems_field.missions.recording import Stamp
from ems_field.refusals import services as refusals
from ems_field.review import refreshing


@pytest.fixture
def later(monkeypatch):
    """Requests are stamped by a clock that starts on 10 March 2026 and moves only by `later(minutes)`."""
    clock = [datetime(2026, 3, 10, 20, tzinfo=UTC)]
    for module in (decisions, services, refusals):
        monkeypatch.setattr(module, "Stamp", lambda *given, **named: Stamp(*given, now=clock[0], **named))
    monkeypatch.setattr(refreshing, "now", lambda: clock[0])

    def move(minutes):
        clock[0] += timedelta(minutes=minutes)

    return move


@pytest.fixture
def staff(kern, client):
    client.force_login(kern.staff)
    return client


@pytest.fixture
def play(crew, later):
    """Plays steps on a new request. A number is minutes passing; `role.action=reason` is an action."""

    def request(steps, **fields):
        request_id = crew.submitted(**fields)
        for step in steps.split():
            named, _, reason = step.partition("=")
            role, _, action = named.rpartition(".")
            if step.isdigit():
                later(int(step))
            else:
                getattr(crew, role or "dispatcher").act(
                    request_id, action, **({"reason": reason} if reason else {})
                )
        return request_id

    return request
