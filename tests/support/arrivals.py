"""Waiting for what a browser has sent to be stored."""

from ems_field.missions.models import Request
from tests.support.servers import eventually


def latest(query, count=1):
    eventually(lambda: query.count() >= count)
    assert query.count() == count
    return query.order_by("received_at" if query.model is Request else "pk").last()


def sent_request(count=1):
    return latest(Request.objects.all(), count)
