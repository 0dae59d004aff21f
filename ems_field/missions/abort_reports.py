"""An aircraft that accepts a flight and does not finish it owes a report, where the policy wants one."""

from typing import NamedTuple

from ems_field.missions.history import standing
from ems_field.missions.models import Event, Request, State


class Owed(NamedTuple):
    # The pilot's abort, or the decline of an aircraft that had accepted.
    dropped_out: Event
    filed: Event | None = None


def _names_another(report: Event, dropped_out: Event) -> bool:
    named = report.data.get("aircraft")
    return bool(named) and str(named).casefold() != dropped_out.data.get("aircraft", "").casefold()


def reports_owed(request: Request, events: list[Event]) -> list[Owed]:
    """A report answers the earliest that is still owed, by the aircraft that it names if it names one."""
    if not request.policy_version.policy.dispatch.abort_report_hours:
        return []
    owed: list[Owed] = []
    for event in standing(events):
        if event.action == "abort" or (event.action == "decline" and event.from_state == State.ASSIGNED):
            owed.append(Owed(event))
        elif event.action == "report_abort" and (unfiled := [each for each in owed if not each.filed]):
            answered = min(unfiled, key=lambda each: _names_another(event, each.dropped_out))
            owed[owed.index(answered)] = answered._replace(filed=event)
    return owed
