from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.db.models import CharField, DateTimeField
from django.utils import timezone

from ems_field.agencies.models import Person
from ems_field.prepared import prepared


def joined_before(username, moment):
    return Person.objects.filter(username=username, date_joined__lt=moment).select_related("region")


def test_a_prepared_query_gives_the_rows_of_its_queryset(kern):
    tomorrow = timezone.now() + timedelta(days=1)
    run = prepared(CharField, DateTimeField)(joined_before)
    for person in Person.objects.all():
        (found,) = run(person.username, tomorrow)
        assert (found, found.region, found.date_joined) == (person, person.region, person.date_joined)
        assert run(person.username, person.date_joined) == []
    assert run(None, tomorrow) == []


def test_a_prepared_query_is_built_once_and_never_stale(kern):
    built = []

    @prepared(CharField)
    def phones(username):
        built.append(username)
        return Person.objects.filter(username=username).values_list("phone", flat=True)

    for phone in ("555-0101", "555-0102"):
        Person.objects.update(phone=phone)
        assert phones(kern.medic.username) == [phone]
    assert len(built) == 1


@pytest.mark.django_db(transaction=True)
def test_threads_never_see_each_others_arguments(kern):
    tomorrow = timezone.now() + timedelta(days=1)
    run = prepared(CharField, DateTimeField)(joined_before)
    names = list(Person.objects.values_list("username", flat=True))

    def look_up(name):
        try:
            return {person.username for _ in range(100) for person in run(name, tomorrow)}
        finally:
            connection.close()

    with ThreadPoolExecutor(len(names)) as pool:
        assert list(pool.map(look_up, names)) == [{name} for name in names]
