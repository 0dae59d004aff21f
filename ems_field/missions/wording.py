"""The labels and reasons that a tablet shows, sent to it with its policy."""

from ems_field.missions import briefing
from ems_field.missions.models import LIVE, CancelReason
from ems_field.policy.facts import PAST_VERDICTS, UNTIMED_EXTRICATION

COMMANDERS_ANSWERS = {
    "in_person": "IC agreed in person",
    "radio": "IC agreed by radio",
    "unreachable": "IC cannot be reached",
    "none_on_scene": "No IC on scene",
}
EQUIPMENT = ["Hoist", "Blood", "Pediatric", "Bariatric", "Water rescue"]
# The message with which a crew answers the alert `must_ask`.
ASK_ANOTHER = "Please ask another aircraft"
RESCUE_NOT_JUDGED = "That is for a landing. The verdict does not judge the rescue that was asked for"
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
# Fields that a crew is prompted for while blank. For any other `Ask`, a blank is an answer or has a default.
WANTED = {
    "location": "coordinates",
    "incident_name": "incident name",
    "county": "county",
    "nature": "nature of the call",
    "patients": "number of patients",
    "patient_weight_kg": "weight",
    "rescuers": "number of rescuers",
    "destination": "destination",
    "callback": "call-back number",
    "landing_zone.name": "LZ name",
    "landing_zone.contact": "LZ contact",
    "landing_zone.surface": "LZ surface",
    "landing_zone.length_ft": "LZ size",
    "landing_zone.width_ft": "LZ size",
    "landing_zone.elevation_ft": "elevation",
    "landing_zone.wind_from": "wind",
    "landing_zone.wind_mph": "wind",
    "landing_zone.visibility_mi": "visibility",
    "landing_zone.ceiling_ft": "ceiling",
    "landing_zone.temperature_f": "temperature",
    "landing_zone.weather": "weather",
}


def past_verdict(verdict: str, *, is_open: bool) -> str:
    """`is_open` if a blank extrication could have turned it."""
    words = PAST_VERDICTS[verdict]
    return f"{UNTIMED_EXTRICATION}, which was not timed. With none: {words.lower()}" if is_open else words


def tablet_wording() -> dict[str, object]:
    return {
        "briefing": briefing.FOR_BROWSER,
        "cancel_reasons": dict(CancelReason.choices),
        "not_judged": PAST_VERDICTS["incomplete"],
        "phrases": PHRASES,
        "ask_another": ASK_ANOTHER,
        "live_states": LIVE,
        "wanted": WANTED,
        "commander": COMMANDERS_ANSWERS,
    }
