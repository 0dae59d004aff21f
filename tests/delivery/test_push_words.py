"""A push is true of its request, whatever the kind and the region."""

from ems_field.delivery.push_words import push_body, push_title
from ems_field.missions.models import Event, Request
from ems_field.missions.wording import ASK_ANOTHER
from tests.support.calls import Crew
from tests.support.cast import make_cast


def standing(call):
    return push_body(Request.objects.get(pk=call)).split(". ", 1)[1]


def test_dispatch_is_not_said_to_be_looking_while_it_waits_for_the_crew(db):
    crew = Crew(make_cast("eastern-shore"))
    call = crew.submitted(region="eastern-shore")
    for action in ("acknowledge", "decline"):
        crew.dispatcher.act(call, action)
    assert standing(call) == "No aircraft is coming. Dispatch asks another only if the crew requests it."
    crew.medic.act(call, "message", note=ASK_ANOTHER)
    assert standing(call) == "No aircraft yet. Dispatch is looking for one."


def test_a_status_check_promises_no_aircraft(db):
    crew = Crew(make_cast("north-coast"))
    call = crew.medic.create(region="north-coast", kind="status_check")
    assert standing(call) == "No answer yet. It launches no aircraft."
    crew.dispatcher.act(call, "assign")
    assert standing(call) == "Demo 1 is available, and has not launched."


def test_an_aircraft_asked_for_by_radio_is_not_denied(crew):
    call = crew.submitted(already_radioed=True)
    assert standing(call) == "Asked for by radio. Dispatch has no aircraft on record for it."


def test_a_patient_aboard_an_aborted_flight_is_not_sent_by_ground(crew):
    call = crew.en_route()
    for action in ("depart", "abort"):
        crew.dispatcher.act(call, action)
    assert standing(call) == "Demo 1 had already left the scene. Ask by radio where it is."


def test_a_disputed_cancellation_waits_for_the_commander(crew):
    call = crew.en_route()
    crew.medic.act(call, "cancel")
    crew.dispatcher.act(call, "dispute")
    assert standing(call) == "Not cancelled: crews disagree, and the commander decides."


def test_the_commanders_answer_says_that_it_is_about_a_cancellation(db):
    crew = Crew(make_cast("ssv"))
    call = crew.en_route(region="ssv")
    for answer, title in (("deny", "Cancellation denied"), ("approve", "Cancellation approved")):
        crew.medic.act(call, "cancel")
        crew.commander.act(call, answer)
        assert push_title(Event.objects.latest("pk")) == title
