"""The calls below the sheet: what each waits for, and by when."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from zlib import crc32

from django.utils import timezone

from ems_field.agencies.models import Region
from ems_field.ground.models import Call
from ems_field.ground.priorities import (
    PriorityChange,
    changes_of,
    dispatched_priority,
    is_reportable_upgrade,
    judged_priority,
    went_at_low_priority,
)
from ems_field.ground.report import notice_due
from ems_field.ground.rules import ground_rules
from ems_field.ground.services import STAMPS
from ems_field.policy.ground import Ground

RECENT = timedelta(hours=12)
RECENT_SHOWN = 30


@dataclass(frozen=True)
class Card:
    call: Call

    @property
    def rules(self) -> Ground:
        return self.call.policy_version.policy.ground or ground_rules(self.call.region)

    @property
    def is_open(self) -> bool:
        return not (self.call.on_scene or self.call.called_off)

    @property
    def stamps(self) -> list[tuple[str, str, datetime | None]]:
        return [(name, label, getattr(self.call, name)) for name, label in STAMPS.items()]

    @property
    def changes(self) -> list[PriorityChange]:
        return changes_of(self.call)

    @property
    def untold_change(self) -> PriorityChange | None:
        return next((change for change in self.changes[-1:] if not change.psap_told_at), None)

    @property
    def judged(self) -> int:
        return judged_priority(self.call, self.rules)

    @property
    def due_at(self) -> datetime:
        """When the unit is due on scene. With no zone, the longest target of any zone applies."""
        targets = (self.rules.target_s(zone.number, self.judged) or 0 for zone in self.rules.zones)
        return self.call.due_on_scene or self.call.unit_notified + timedelta(seconds=max(targets))

    @property
    def arrived_late(self) -> bool:
        return self.call.on_scene is not None and self.call.on_scene > self.due_at

    @property
    def notice_due(self) -> datetime | None:
        """When the authority must have been told of a long delay."""
        call = self.call
        if not call.on_scene or not self.arrived_late:
            return None
        taken, target = ((at - call.unit_notified).total_seconds() for at in (call.on_scene, self.due_at))
        return notice_due(call.unit_notified, taken, target, self.rules)

    @property
    def is_silenced(self) -> bool:
        return self.call.lateness_seen is not None and self.call.lateness_seen >= self.due_at

    @property
    def psap_due_at(self) -> datetime | None:
        call, targets = self.call, self.rules.processing
        if not targets or call.psap_notified or not self.is_open:
            return None
        is_owed = dispatched_priority(call) in targets.unit_to_psap_priorities
        return call.unit_notified + timedelta(seconds=targets.unit_to_psap_s) if is_owed else None

    @property
    def mutual_aid_due_at(self) -> datetime | None:
        asked, minutes = self.call.mutual_aid_requested, self.call.mutual_aid_eta_min
        return asked + timedelta(minutes=minutes) if asked and minutes is not None else None

    @property
    def is_mutual_aid_late_too(self) -> bool:
        return self.is_open and (self.mutual_aid_due_at or self.due_at) > self.due_at

    @property
    def is_upgrade(self) -> bool:
        return is_reportable_upgrade(self.call, self.rules)

    @property
    def may_prove_upgrade(self) -> bool:
        return went_at_low_priority(self.call, self.rules)

    @property
    def version(self) -> int:
        """Tells a page that somebody at another desk has changed the call."""
        return crc32(str([getattr(self.call, field.attname) for field in Call._meta.fields]).encode())


def recent_cards(region: Region) -> list[Card]:
    """Every call that still waits for its unit, then the latest of the others."""
    calls = region.ground_calls.filter(unit_notified__gte=timezone.now() - RECENT).prefetch_related(
        "policy_version"
    )
    waiting = {"on_scene": None, "called_off": None}
    return [Card(call) for call in (*calls.filter(**waiting), *calls.exclude(**waiting)[:RECENT_SHOWN])]
