import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import django
import pytest
from django.db import connection
from django.db.models import CharField, DateTimeField
from django.db.models.functions import Upper
from django.utils import timezone

from ems_field.agencies.models import Person
from ems_field.prepared import prepared


def joined_before(username, moment):
    return Person.objects.filter(username=username, date_joined__lt=moment).select_related("region")


@pytest.mark.parametrize("version", [django.VERSION, (9, 0, 0)])
def test_a_prepared_query_gives_the_rows_of_its_queryset(kern, monkeypatch, version):
    monkeypatch.setattr(django, "VERSION", version)
    tomorrow = timezone.now() + timedelta(days=1)
    run = prepared(CharField, DateTimeField)(joined_before)
    for person in Person.objects.all():
        (found,) = run(person.username, tomorrow)
        assert (found, found.region, found.date_joined) == (person, person.region, person.date_joined)
        assert run(person.username, person.date_joined) == []
    assert run(None, tomorrow) == []


@pytest.mark.parametrize(
    "shape",
    [
        lambda people: people.annotate(loud=Upper("username")).select_related("agency").defer("password"),
        lambda people: people.values_list("date_joined", "is_active", Upper("username")),
        lambda people: people.values_list("username", "date_joined", named=True),
        lambda people: people.values("username", "region__outline"),
        lambda people: people.values_list("role").order_by("username").distinct(),
        lambda people: people.prefetch_related("tokens"),
    ],
)
def test_every_shape_of_row_is_read_as_django_reads_it(kern, shape):
    def build(role):
        return shape(Person.objects.exclude(role=role).order_by("pk"))

    def laid_out(row):
        if not isinstance(row, Person):
            return type(row), row
        return vars(row) | {"_state": vars(row._state), "_prefetched_objects_cache": list(row.tokens.all())}

    found = prepared(CharField)(build)("staff")
    assert found
    assert list(map(laid_out, found)) == list(map(laid_out, build("staff")))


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


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL's `iexact` keeps its argument")
def test_a_lookup_that_would_lose_its_argument_is_refused(db):
    with pytest.raises(TypeError, match="stand-in"):
        prepared(CharField)(lambda name: Person.objects.filter(username__iexact=name))("medic")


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


def test_on_an_untested_django_the_compiler_is_left_alone(installation):
    installation.run("setup", "--region", "kern")
    (installation.folder / "later_django.py").write_text(
        "import django, django_stubs_ext\ndjango_stubs_ext.monkeypatch()\n"
        "django.VERSION = (5, 9, 0, 'final', 0)\n"
        "from ems_field import cli, prepared\nprepared._Argument = None\ncli.main()"
    )
    installation.command = [sys.executable, str(installation.folder / "later_django.py")]
    installation.env["PYTHONPATH"] = str(Path(__file__).parents[1])
    answers = installation.python(
        "from django.test import Client\n"
        "from tests.support.calls import IN_PERSON, Caller\n"
        "medic = Caller(Person.objects.create_user('medic', role='medic', region=Region.objects.get()))\n"
        "medic.client = Client(SERVER_NAME='localhost')\n"
        "medic.client.force_login(medic.person)\n"
        "print(medic.read(medic.create(commander=IN_PERSON))['state'])"
    )
    assert answers == "submitted"
