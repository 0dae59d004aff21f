import pytest
from django.utils import timezone

from ems_field.delivery import worker
from ems_field.delivery.models import Delivery


@pytest.fixture
def deliver_all():
    """Runs the worker's steps until nothing is left, without waiting out the pauses between tries."""

    def deliver():
        for _ in range(20):
            Delivery.objects.update(due_at=timezone.now())
            for delivery in worker.claim_due():
                worker.attempt(delivery)

    return deliver
