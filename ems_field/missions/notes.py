"""What an action's effect adds to its event's `data`, beside the fields that the caller sent."""

from typing import TypedDict

from ems_field.missions.amendment import PlaceFields
from ems_field.missions.answers import Edit, LzChange
from ems_field.missions.columns import StoredJson

Notes = TypedDict(
    "Notes",
    {
        # In words, for the timeline.
        "decision": str,
        "aircraft": str,
        # Only an ETA that took effect.
        "eta_min": float,
        # It is later than the last by at least the policy's grace.
        "eta_slipped": bool,
        "happened_at": str | None,
        "transported": bool,
        # Of a cancellation.
        "reason": str,
        "phase": str,
        "consulted": str,
        # The action only put a question to the commander, or denied this one.
        "asks_commander": bool,
        "question": str,
        # The changes and the overdue deadlines that an acknowledgement cleared.
        "seen": list[str],
        "overdue": list[str],
        # Of an amendment.
        "edits": list[Edit],
        "edits_said": list[str],
        "is_late": bool,
        # Its checks were of a site that the landing had left.
        "held_back": bool,
        # Of a link: the incident that the request left, and the other's place before and after.
        "from_incident": str,
        "place": dict[str, PlaceFields],
        # The name and the county that the other incident lacked, by field.
        "gained": dict[str, str],
        # The commander that it lacked, by id.
        "gained_commander": int | None,
        # The notices that a link raised on the other call, which go if it is taken back.
        "raised": list[str],
        # Who was in command before.
        "from": str,
        # Of a message's sender, and the last message that was read.
        "role": str,
        "event_id": str,
        "steps": dict[str, str | None],
        "undid": str,
    },
    total=False,
)


class EventData(Notes, total=False):
    """Adds the caller's fields that are read back, and what `recording` and other requests note."""

    note: str
    commander: StoredJson | None
    facts: StoredJson | None
    landing_zone: StoredJson | None
    incident_id: str
    request_id: str
    outcome: str
    origin: str
    kind: str
    triage_level: str
    zone: str
    minutes_from_scene: float | None
    # The request's fields that came with the action, and were not taken.
    not_applied: StoredJson
    # For a pilot, in words.
    changes: list[str]
    rolling: list[str]
    # As in `recording.Consequences`.
    lapsed: str
    unsettled: list[str]
    landing: str
    lz_change: LzChange
    # Of a refusal.
    refused: str
    valid: bool
