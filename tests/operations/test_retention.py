from datetime import timedelta
from uuid import uuid4

import pytest
import requests
from django.core.management import call_command
from django.utils import timezone

from ems_field.refusals.models import Refusal
from tests.support.refusals import SOUND_REFUSAL
from tests.support.served_medic import add_medic
from tests.support.servers import POSTGRES_URL

NAMED = {"patient_name": "Jane Doe"}


def refusal_of(cast, *, days_ago):
    then = timezone.now() - timedelta(days=days_ago)
    content = {"refused": "care", "circumstances": {"age": 40}, "identifiers": NAMED}
    return Refusal.objects.create(
        id=uuid4(), region=cast.region, author=cast.medic, created_at=then, received_at=then, **content
    ).pk


def test_retention_removes_only_old_identifiers_and_keeps_the_statistics(kern):
    rows = [refusal_of(kern, days_ago=31), refusal_of(kern, days_ago=29)]
    call_command("apply_retention", "--days=30", "--dry-run")
    assert Refusal.objects.get(pk=rows[0]).identifiers == NAMED
    call_command("apply_retention", "--days=30")
    assert [Refusal.objects.get(pk=pk).identifiers for pk in rows] == [{}, NAMED]
    assert Refusal.objects.get(pk=rows[0]).circumstances == {"age": 40}


@pytest.mark.skipif(bool(POSTGRES_URL), reason="PostgreSQL keeps old rows, as docs/security.md says")
def test_no_removed_name_stays_in_the_files_of_a_running_server(installation):
    add_medic(installation)
    headers = {"Authorization": f"Bearer {installation.run('token', 'medic')}"}
    installation.start()
    for number in range(40):
        refusal = SOUND_REFUSAL | {"patient_name": "Zebulon Quill", "notes": "Zebulon " * number * 6}
        assert requests.put(f"{installation.url}/api/v1/refusals/{uuid4()}", json=refusal, headers=headers).ok
    installation.python(
        "from django.db import connection\nconnection.cursor().execute('PRAGMA secure_delete=OFF')\n"
        "Refusal.objects.update(received_at='2020-01-01T00:00Z', fingerprint='')"
    )

    def files_with_the_name():
        return [
            path.name for path in (installation.folder / "data").iterdir() if b"Zebulon" in path.read_bytes()
        ]

    assert files_with_the_name()
    assert installation.run("apply_retention", "--days=30").endswith(": 40.")
    assert files_with_the_name() == []
    assert installation.get("/healthz").ok
