"""The labels and reasons that a tablet shows, sent to it with its policy."""

from ems_field.missions import briefing
from ems_field.missions.models import CancelReason

COMMANDERS_ANSWERS = {
    "in_person": "IC agreed in person",
    "radio": "IC agreed by radio",
    "unreachable": "IC cannot be reached",
    "none_on_scene": "No IC on scene",
}
PHRASES = {
    "medic": (
        "Patient is ready to load",
        "Patient is getting worse",
        "We hear the aircraft",
        "Call me by radio",
    ),
    "commander": ("LZ is being set up", "Hold the aircraft short of the LZ", "Call me by radio"),
    "dispatcher": (
        "Still looking for an aircraft",
        "The pilot wants the LZ briefing",
        "Is the LZ ready?",
        "Call me by radio",
    ),
}


def tablet_wording() -> dict[str, object]:
    return {
        "briefing": briefing.FOR_BROWSER,
        "cancel_reasons": dict(CancelReason.choices),
        "phrases": PHRASES,
        "commander": COMMANDERS_ANSWERS,
    }
