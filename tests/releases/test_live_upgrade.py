"""A request that is in the air while the server is upgraded from release 1.0.0."""

from uuid import uuid4

from ems_field.missions.models import Incident, Request
from ems_field.missions.upgrading import after_migrating
from tests.support.calls import TRAUMA, words


def as_1_0_0_stored_them():
    Request.objects.update(watch=None, nearby=None, snapshots=None, turndowns=None, unseen_changes=[])
    Incident.objects.update(scene="")


def test_it_is_briefed_in_full_and_alarms_only_for_what_changes_afterwards(crew):
    scene = {"incident_id": str(uuid4())}
    first = crew.submitted(**scene)
    crew.dispatcher.act(first, "acknowledge")
    crew.dispatcher.act(first, "decline", reason="weather")
    second = crew.en_route("Demo 2", **scene)
    crew.medic.act(second, "amend", facts={"ground_transport_min": 12})
    before = [words(crew.medic.read(each)) for each in (first, second)]
    as_1_0_0_stored_them()
    after_migrating()
    assert [words(crew.medic.read(each)) for each in (first, second)] == before
    told = crew.medic.act(second, "amend", hazards=["Wires"])
    assert (told["unseen_changes"], told["verdicts"]["at_request"]) == (["New hazard: Wires"], "indicated")


def test_an_unsafe_landing_that_1_0_0_kept_quiet_about_is_raised(crew):
    request_id = crew.en_route()
    as_1_0_0_stored_them()
    Request.objects.update(facts=TRAUMA | {"scene": "unsafe"})
    after_migrating()
    assert crew.dispatcher.read(request_id)["unseen_changes"] == ["No safe landing"]
