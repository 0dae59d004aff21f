"""Logs a medic's first look at another agency's request."""

from collections.abc import Iterable

from ems_field.agencies.models import Person
from ems_field.missions.models import OutsideReading, Request
from ems_field.missions.recording import is_from_another_agency, name_on_record


def note_readings(reader: Person, requests: Iterable[Request]) -> None:
    outside = {request.pk: request for request in requests if is_from_another_agency(reader, request)}
    if not outside:
        return
    # Reading first keeps later polls from queueing for the write lock.
    logged = set(
        OutsideReading.objects.filter(person=reader, request__in=outside).values_list("request", flat=True)
    )
    OutsideReading.objects.bulk_create(
        [
            OutsideReading(request=request, person=reader, reader_name=name_on_record(reader, request))
            for request in outside.values()
            if request.pk not in logged
        ],
        ignore_conflicts=True,
    )
