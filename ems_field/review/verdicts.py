"""A recorded verdict in words, with what the crew and the boards were told of its limits."""

from ems_field.missions.values import Snapshot
from ems_field.missions.wording import RESCUE_NOT_JUDGED, past_verdict


def verdict_words(known: Snapshot) -> str:
    if known.verdict_with_eta:
        words = past_verdict(known.verdict_with_eta, is_open=known.eta_turns_on_extrication)
        return f"The crew had no aircraft ETA. With dispatch's: {words[0].lower()}{words[1:]}"
    if known.lacks_only_eta:
        return "Lacked only the aircraft's ETA"
    words = past_verdict(known.verdict, is_open=known.turns_on_extrication)
    return f"{words}. {RESCUE_NOT_JUDGED}" if known.verdict == "not_indicated" and known.is_rescue else words
