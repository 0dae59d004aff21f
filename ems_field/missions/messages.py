"""Messages between crew, commander and dispatch. Each is an event, and so is its being seen."""

from uuid import UUID

from ems_field.agencies.models import Role
from ems_field.missions.answers import Message
from ems_field.missions.arguments import required
from ems_field.missions.models import Event, Request
from ems_field.missions.notes import Notes
from ems_field.missions.recording import Stamp
from ems_field.missions.schemas import Action


def _notice(sender: str, note: str) -> str:
    return f"Message from {sender}: {note}"


def send_message(request: Request, payload: Action, stamp: Stamp) -> Notes:
    notice = _notice(stamp.names_on(request), required(payload.note, "note"))
    # Even while the request waits for approval, so that dispatch finds it on arrival.
    if stamp.actor.role != Role.DISPATCHER and notice not in request.unseen_changes:
        request.unseen_changes = [*request.unseen_changes, notice]
    return {"role": stamp.actor.role}


def message_notices(events: list[Event]) -> set[str]:
    return {_notice(event.actor_name, event.data["note"]) for event in events if event.action == "message"}


def read_messages(request: Request, payload: Action, stamp: Stamp) -> Notes:
    return {"event_id": str(required(payload.event_id, "event_id"))}


def messages_in(incident_events: list[Event], standing_ids: set[UUID]) -> list[Message]:
    """Oldest first. An acknowledgement that is not among `standing_ids` was taken back."""
    messages: list[Message] = []
    for event in incident_events:
        if event.action == "message":
            messages.append(
                {
                    "id": event.uuid,
                    "from": event.actor_name,
                    "role": event.data["role"],
                    "note": event.data["note"],
                    "at": event.at,
                    "request_id": event.request_id,
                    "seen_by": [],
                }
            )
            continue
        seen, reader = [], Role.MEDIC
        if event.action == "read_messages":
            ids = [str(message["id"]) for message in messages]
            seen = messages[: ids.index(event.data["event_id"]) + 1] if event.data["event_id"] in ids else []
        elif event.action == "acknowledge" and event.uuid in standing_ids:
            cleared, reader = event.data.get("seen") or [], Role.DISPATCHER
            seen = [one for one in messages if _notice(one["from"], one["note"]) in cleared]
        for message in seen:
            if reader != message["role"] and reader not in message["seen_by"]:
                message["seen_by"].append(reader)
    return messages


def unread_by_crew(messages: list[Message]) -> list[Message]:
    return [one for one in messages if one["role"] != Role.MEDIC and Role.MEDIC not in one["seen_by"]]
