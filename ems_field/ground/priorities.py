"""Which of a call's priorities it is judged by. The protocol does not say, so this is a reading."""

from datetime import datetime, timedelta
from itertools import pairwise
from typing import Protocol

from pydantic import BaseModel

from ems_field.policy.ground import Ground


class PriorityChange(BaseModel):
    was: int
    to: int
    at: datetime
    by: str = ""
    psap_told_at: datetime | None = None


class Prioritized(Protocol):
    """A call, or a row of these columns."""

    @property
    def priority(self) -> int: ...
    @property
    def priority_changes(self) -> list[dict[str, object]] | None: ...
    @property
    def zone(self) -> int | None: ...
    @property
    def is_upgraded(self) -> bool: ...
    @property
    def unit_notified(self) -> datetime: ...
    @property
    def on_scene(self) -> datetime | None: ...


def changes_of(call: Prioritized) -> list[PriorityChange]:
    return [PriorityChange.model_validate(stored) for stored in call.priority_changes or ()]


def dispatched_priority(call: Prioritized) -> int:
    return next((change.was for change in changes_of(call)), call.priority)


def _until_arrival(call: Prioritized) -> list[tuple[int, datetime]]:
    """Each priority in force before the unit arrived, and from when."""
    return [
        (dispatched_priority(call), call.unit_notified),
        *(
            (each.to, each.at)
            for each in changes_of(call)
            if call.on_scene is None or each.at < call.on_scene
        ),
    ]


def judged_priority(call: Prioritized, rules: Ground) -> int:
    """The one in force on arrival, unless a shorter target had already run out under an earlier one."""
    if not call.priority_changes:
        return call.priority
    held = _until_arrival(call)
    binding = [held[-1][0]]
    for (priority, since), (_, until) in pairwise(held):
        target_s = rules.target_s(call.zone, priority)
        if target_s is not None and since <= call.unit_notified + timedelta(seconds=target_s) < until:
            binding.append(priority)
    return min(binding, key=lambda priority: rules.target_s(call.zone, priority) or 0)


def went_at_low_priority(call: Prioritized, rules: Ground) -> bool:
    held = _until_arrival(call)
    return not {held[0][0], held[-1][0]}.isdisjoint(rules.reporting.upgrade_report_priorities)


def is_reportable_upgrade(call: Prioritized, rules: Ground) -> bool:
    top = min(priority.number for priority in rules.priorities)
    proved_top = call.is_upgraded or any(change.to == top for change in changes_of(call))
    return proved_top and went_at_low_priority(call, rules)
