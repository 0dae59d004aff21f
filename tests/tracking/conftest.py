from datetime import timedelta

import pytest
from django.utils import timezone

from tests.support.positions import fit_transponder


@pytest.fixture
def crew(crew):
    fit_transponder(crew)
    return crew


@pytest.fixture
def wait(monkeypatch):
    """Moves the server's clock on by some seconds."""

    def move_on(seconds):
        before = timezone.now
        monkeypatch.setattr(timezone, "now", lambda: before() + timedelta(seconds=seconds))

    return move_on
