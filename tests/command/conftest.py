import pytest

from ems_field.agencies.models import Person
from tests.support.calls import Caller


@pytest.fixture
def second_medic(kern):
    return Caller(Person.objects.create_user("m4", region=kern.region, role="medic", call_sign="Medic 4"))


@pytest.fixture
def second_commander(kern):
    return Person.objects.create_user("d2", region=kern.region, role="commander", call_sign="Division 2")
