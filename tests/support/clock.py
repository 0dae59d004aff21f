from datetime import timedelta

import pytest
from django.utils import timezone


@pytest.fixture
def wait(monkeypatch):
    """Moves the server's clock on by some seconds."""
    now, ahead = timezone.now, timedelta()

    def move_on(seconds):
        nonlocal ahead
        ahead += timedelta(seconds=seconds)
        monkeypatch.setattr(timezone, "now", lambda: now() + ahead)

    return move_on
