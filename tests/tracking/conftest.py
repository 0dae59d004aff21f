import pytest

from tests.support.positions import fit_transponder


@pytest.fixture
def crew(crew):
    fit_transponder(crew)
    return crew
