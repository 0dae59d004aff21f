"""An alert can be held up until its cause is over. It still goes, but must not read as news."""

from ems_field.command.reach import FOR_A_COMMANDER
from ems_field.delivery import gone
from ems_field.delivery.models import Delivery, Webhook
from ems_field.delivery.queueing import ESCALATIONS, UNANSWERED
from ems_field.missions.deadlines import open_waits
from ems_field.missions.models import LIVE


def _how_it_ended(alert: Delivery) -> str | None:
    if alert.topic == UNANSWERED:
        request = alert.request
        if request.state not in LIVE or not open_waits(request).keys() & {*ESCALATIONS, *FOR_A_COMMANDER}:
            return f"The request no longer waits for an answer. It is now: {request.get_state_display()}."
    elif alert.topic == gone.TOPIC:
        working = Webhook.objects.filter(region=alert.request.region_id, is_active=True)
        if alert.body["tag"] in map(gone.alert_tag, working):
            return "The webhook is switched on again."
    return None


def notice_as_it_stands(delivery: Delivery) -> dict[str, str]:
    notice: dict[str, str] = delivery.body
    if (ending := _how_it_ended(delivery)) is None:
        return notice
    return notice | {
        "title": f"Old alert: {notice['title']}",
        "body": f"{ending} This alert was delayed, and said: “{notice['body']}”",
    }
