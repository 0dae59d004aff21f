"""The labels and reasons that a tablet shows, sent to it with its policy."""

from ems_field.missions import briefing
from ems_field.missions.models import CancelReason

COMMANDERS_ANSWERS = {
    "in_person": "IC agreed in person",
    "radio": "IC agreed by radio",
    "unreachable": "IC cannot be reached",
    "none_on_scene": "No IC on scene",
}


def tablet_wording() -> dict[str, object]:
    return {
        "briefing": briefing.FOR_BROWSER,
        "cancel_reasons": dict(CancelReason.choices),
        "commander": COMMANDERS_ANSWERS,
    }
