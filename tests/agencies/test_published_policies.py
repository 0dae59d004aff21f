import pytest
from django.db import IntegrityError, connection, transaction

from ems_field.agencies.policy_versions import discard_draft, draft_policy, publish_policy, revise_draft


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE agencies_policyversion SET source = ''",
        "UPDATE agencies_policyversion SET published_at = NULL",
        "DELETE FROM agencies_policyversion WHERE number = 1",
    ],
)
def test_the_database_refuses_to_alter_a_published_policy(kern, statement):
    draft = draft_policy(region=kern.region, source=kern.region.version_in_force.source)
    publish_policy(version=draft, actor=kern.staff)
    before = list(kern.region.policy_versions.values())
    with (
        pytest.raises(IntegrityError, match="published policy"),
        transaction.atomic(),
        connection.cursor() as cursor,
    ):
        cursor.execute(statement)
    assert list(kern.region.policy_versions.values()) == before


def test_a_draft_can_still_be_revised_and_discarded(kern):
    draft = draft_policy(region=kern.region, source=kern.region.version_in_force.source)
    revise_draft(version=draft, source=draft.source, note="Reworded")
    assert kern.region.policy_versions.get(number=2).note == "Reworded"
    discard_draft(version=draft)
    assert kern.region.policy_versions.count() == 1
