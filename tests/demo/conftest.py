from datetime import timedelta

import pytest
from django.db.models import F

from ems_field.agencies.models import Region
from ems_field.demo.seed import seed_demo
from ems_field.demo.simulation import advance_simulation
from ems_field.missions.models import LIVE, Request


@pytest.fixture
def demo(db, settings):
    """The seeded demo's Kern region, without the past calls that take most of the time to seed."""
    settings.DEMO = True
    seed_demo(with_history=False)
    return Region.objects.get(slug="kern")


@pytest.fixture
def take_turn():
    """Lets the simulated crew act as if it had waited long enough."""

    def take():
        Request.objects.filter(state__in=LIVE).update(state_at=F("state_at") - timedelta(minutes=1))
        advance_simulation()

    return take
