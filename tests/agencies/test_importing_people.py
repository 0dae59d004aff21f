import pytest

from ems_field.agencies.imports.people import PersonImporter
from ems_field.errors import RefusedError


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("kern-staff,medic,", "your own role"),
        ("kern-staff,staff,,no", "your own account"),
        ("kern-medic,medic,new@example.org", "may export identifiers"),
    ],
)
def test_staff_cannot_change_their_role_or_take_over_an_account_by_import(kern, line, message):
    kern.medic.may_export_identifiers = True
    kern.medic.save()
    with pytest.raises(RefusedError, match=message):
        PersonImporter(kern.region, "people.csv", kern.staff).run(
            content=f"username,role,email,active\n{line}\n".encode()
        )
    assert not kern.region.people.filter(email="new@example.org").exists()
