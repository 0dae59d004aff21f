import pytest

from tests.support.cast import make_cast


@pytest.fixture
def county(db):
    return make_cast("kalamazoo")
