"""A request's events, in words."""

from ems_field.missions.history import LAUNCHES, UNDOABLE, only_clears_alarms
from ems_field.missions.models import Event, State
from ems_field.missions.values import Approval

EVENT_WORDS = {
    "create": "Request received",
    "approve": "Approved",
    "deny": "Denied",
    "send_now": "Sent on to dispatch",
    "acknowledge": "Acknowledged",
    "contact": "Operator called",
    "decline": "Declined",
    "no_aircraft": "No aircraft available",
    "assign": "Aircraft named",
    "update_eta": "ETA changed",
    "upgrade": "Launch asked for",
    "lift_off": "Lifted off",
    "land": "Landed",
    "depart": "Left the scene",
    "complete": "Completed",
    "cancel": "Cancellation asked for",
    "confirm_cancel": "Cancellation confirmed",
    "continue": "Cancellation withdrawn",
    "abort": "Aborted by the pilot",
    "amend": "Amended",
    "link": "Linked to an earlier call",
    "take_command": "Took command",
    "dispute": "Objection put to the commander",
    "conflict": "Conflict put to the commander",
    "settle": "Conflict settled",
    "report_abort": "Abort report filed",
    "ask_again": "Another aircraft asked for",
    "reassign": "Aircraft corrected",
    "undo": "Taken back",
    "message": "Message",
    "read_messages": "Messages read",
    "step": "Step done",
    "standby_released": "Stand-by aircraft sent elsewhere",
    "incident_changed": "Incident changed",
    "nearby_changed": "Another request nearby changed",
    "refusal": "Patient refusal recorded",
}
OUTDATE_A_CORRECTION = ("abort", "approve", "deny", "standby_released", *LAUNCHES)


def _is_withdrawal(event: Event) -> bool:
    return event.action == "create" and event.to_state == State.CANCELLED


def _acknowledged(notices: list[str]) -> str:
    """The entries before it spell each change out."""
    return f"{len(notices)} changes" if len(notices) > 1 else "".join(notices)


def _details(event: Event) -> list[str | bool | None]:
    data = event.data
    if event.action == "create":
        return [_is_withdrawal(event) and data.get("reason", "").replace("_", " ")]
    eta, reason = data.get("eta_min"), data.get("reason")
    changes = data.get("changes", [])
    if event.action in ("decline", "abort") and reason == "weather" and len(changes) == 1:
        # The briefing's new line only says the turndown again.
        changes = []
    said = [
        data.get("aircraft"),
        None if eta is None else f"ETA {eta:g} min",
        reason and reason.replace("_", " "),
    ]
    return [
        ", ".join(filter(None, said)),
        event.action == "send_now" and Approval.read(data.get("commander")).words,
        data.get("decision"),
        *(f"{name.replace('_', ' ')} not applied" for name in sorted(data.get("not_applied", []))),
        # An amendment's own edits say more than the lines that they changed.
        *(data.get("edits_said") or changes),
        event.action == "acknowledge" and _acknowledged(data.get("seen") or []),
        *data.get("overdue", []),
        *data.get("rolling", []),
        event.action == "message" and data["note"],
        event.took_place_at != event.at
        and f"{round((event.at - event.took_place_at).total_seconds() / 60)} min earlier",
        data.get("valid") is False and "not valid, call the base physician",
        data.get("asks_commander") and "waits for the commander",
        data.get("lapsed") and f"the question to the commander, to {data['lapsed']}, no longer applies",
    ]


def title_of(event: Event) -> str:
    if _is_withdrawal(event):
        return "Withdrawn before it was sent"
    if event.action == "link" and event.to_state != State.LINKED:
        return "Linked to an earlier call, as another patient"
    return "Late entry, after closing" if event.data.get("is_late") else EVENT_WORDS[event.action]


def describe_event(event: Event) -> str:
    title = title_of(event)
    detail = "; ".join(str(part) for part in _details(event) if part)
    return f"{title}: {detail}" if detail else title


def news_lines(event: Event) -> list[str]:
    """For an alarm: a change to the briefing is told as the pilot must hear it."""
    changes: list[str] = event.data.get("changes") or []
    is_change = changes and event.action in ("amend", "incident_changed", "nearby_changed")
    return changes if is_change else [describe_event(event)]


def describe_news(event: Event) -> str:
    return ". ".join(news_lines(event))


def latest_correction(events: list[Event]) -> str | None:
    """An undo or a change of aircraft, in words, until dispatch's next step or a decision to launch."""
    has_moved_on = False
    for event in reversed(events):
        # An undo says what the state is "now", so any later state outdates it.
        if event.action == "undo" and has_moved_on:
            break
        has_moved_on |= event.from_state != event.to_state
        if event.action in ("undo", "reassign"):
            return f"Dispatch's correction. {describe_event(event)}."
        is_step = event.action in UNDOABLE and not only_clears_alarms(event)
        if is_step or (event.action in OUTDATE_A_CORRECTION and not event.data.get("asks_commander")):
            break
    return None
