from datetime import timedelta

import jwt
import pytest
from django.utils import timezone

from ems_field.delivery import worker
from ems_field.delivery.models import Delivery, PushSubscription
from ems_field.delivery.whereabouts import whereabouts
from ems_field.missions.models import Request
from ems_field.missions.presence import note_console_open
from tests.support.push import browser_keys
from tests.support.receiver import Receiver


def made_at(request_id):
    request = Request.objects.get(pk=request_id)
    return f"{request.created_at.astimezone(request.region.zone):%H:%M}"


def subscribe(caller, endpoint):
    keys, decrypt = browser_keys()
    assert caller.send("put", "push", {"endpoint": endpoint, "keys": keys}).status_code == 200
    return decrypt


def test_the_commander_gets_an_urgent_push_with_no_patient_detail(crew, deliver_all, settings):
    settings.ALLOW_INTERNAL_ADDRESSES = True
    settings.DEFAULT_FROM_EMAIL = '"Kern County, EMS" <ems@example.org>'
    with Receiver() as service:
        decrypt = subscribe(crew.commander, service.url)
        request_id = crew.medic.create(nature="Rollover")
        deliver_all()
    [(headers, body)] = service.received
    assert (headers["Urgency"], headers["TTL"]) == ("high", "600")
    assert crew.commander.client.get("/api/v1/push").json()["public_key"] in headers["Authorization"]
    token = headers["Authorization"].removeprefix("vapid t=").split(",")[0]
    assert jwt.decode(token, options={"verify_signature": False})["sub"] == "mailto:ems@example.org"
    assert decrypt(body) == {
        "title": "A helicopter request needs the commander",
        "body": f"Launch of {made_at(request_id)}. Awaiting IC approval.",
        "url": "/",
        "tag": request_id,
    }


def test_a_medic_whose_request_was_linked_hears_of_that_call(crew, deliver_all, settings):
    settings.ALLOW_INTERNAL_ADDRESSES = True
    first = crew.dispatcher.create()
    crew.dispatcher.act(crew.submitted(), "link", request_id=first)
    with Receiver() as service:
        decrypt = subscribe(crew.medic, service.url)
        crew.dispatcher.act(first, "assign")
        deliver_all()
    [(_, body)] = service.received
    assert decrypt(body)["tag"] == first
    assert "Demo 1 is coming, ETA " in decrypt(body)["body"]


@pytest.mark.parametrize(
    ("is_cancelling", "next_step"),
    [(False, "Ask for another, or go by ground."), (True, "A cancellation has been asked for.")],
)
def test_a_push_says_what_happened_and_where_that_leaves_the_call(crew, settings, is_cancelling, next_step):
    settings.ALLOW_INTERNAL_ADDRESSES = True
    call = crew.submitted()
    crew.dispatcher.act(call, "acknowledge")
    with Receiver() as service:
        subscribe(crew.medic, service.url)

    def pushed(action, **fields):
        crew.dispatcher.act(call, action, **fields)
        push = Delivery.objects.filter(topic=action).get().body
        return push["title"], push["body"].removeprefix(f"Launch of {made_at(call)}. ")

    assert pushed("decline") == ("Demo 1 declined: busy", "No aircraft yet. Dispatch is looking for one.")
    crew.dispatcher.act(call, "assign", aircraft="Demo 2")
    if is_cancelling:
        assert pushed("cancel", reason="patient_deceased") == (
            "Cancellation asked for",
            "Not cancelled until dispatch confirms.",
        )
    assert pushed("abort") == ("Demo 2 aborted: mechanical", f"No aircraft is coming. {next_step}")


def test_a_subscription_that_is_gone_is_dropped(crew, deliver_all, settings):
    settings.ALLOW_INTERNAL_ADDRESSES = True
    with Receiver(410) as service:
        subscribe(crew.medic, service.url)
        crew.dispatcher.act(crew.submitted(), "acknowledge")
        deliver_all()
    assert not PushSubscription.objects.exists()


def test_a_supervisor_hears_once_of_an_unanswered_request(crew, deliver_all, mailoutbox, settings):
    settings.ALLOW_INTERNAL_ADDRESSES = True
    crew.cast.staff.is_supervisor = True
    crew.cast.staff.save()
    note_console_open(crew.cast.region)
    with Receiver() as service:
        decrypt = subscribe(crew.staff, service.url)
        crew.submitted(incident_name="Smith home", county="Kern")
        worker.do_chores()
        deliver_all()
        assert mailoutbox == []
        Request.objects.update(state_at=timezone.now() - timedelta(seconds=61))
        worker.do_chores()
        worker.do_chores()
        deliver_all()
    assert [mail.to for mail in mailoutbox] == [["kern-staff@example.org"]]
    [push] = [decrypt(body) for _, body in service.received]
    assert push["title"] == "Unanswered helicopter request"
    assert push["body"].endswith("The request is from Medic 12.")
    where = "The scene is about 30 mi from Trauma Center, near 35.60, -118.50. County: Kern."
    assert mailoutbox[0].body == f"{push['body']} {where}"


def test_an_alert_held_up_until_it_was_answered_says_so(crew, deliver_all, mailoutbox, settings):
    settings.ALLOW_INTERNAL_ADDRESSES = True
    crew.cast.staff.is_supervisor = True
    crew.cast.staff.save()
    with Receiver() as service:
        decrypt = subscribe(crew.staff, service.url)
        call = crew.submitted()
        Request.objects.update(state_at=timezone.now() - timedelta(seconds=61))
        worker.do_chores()
        crew.dispatcher.act(call, "assign")
        deliver_all()
    [email], [push] = mailoutbox, [decrypt(body) for _, body in service.received]
    assert email.subject == push["title"] == "Old alert: Unanswered helicopter request"
    assert email.body.startswith("The request no longer waits for an answer. It is now: Aircraft")


def test_an_email_quotes_no_address_for_a_scene_with_no_position(crew):
    call = crew.submitted(location={"description": "12 Elm St, the Smith home"})
    said = whereabouts(Request.objects.get(pk=call).incident)
    assert said == "The scene has no position. Dispatch's board has what was said of it."


def test_dispatch_is_pushed_what_alarms_and_the_commander_a_conflict(crew, deliver_all, settings):
    settings.ALLOW_INTERNAL_ADDRESSES = True
    with Receiver() as desk, Receiver() as command:
        read_desk, read_command = subscribe(crew.dispatcher, desk.url), subscribe(crew.commander, command.url)
        call = crew.submitted()
        crew.medic.act(call, "amend", nature="Fall")
        crew.medic.act(call, "amend", hazards=["Wires"])
        crew.medic.act(call, "cancel")
        crew.dispatcher.act(call, "dispute", note="Engine 74 still wants it")
        deliver_all()
    titles = [read_desk(body)["title"] for _, body in desk.received]
    assert titles == ["Request received", "Amended", "Cancellation asked for"]
    assert read_command(command.received[-1][1])["title"] == "A helicopter request needs the commander"
