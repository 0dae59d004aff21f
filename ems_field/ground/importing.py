"""Calls from a CAD export."""

import re
from collections.abc import Hashable
from datetime import date, datetime, timedelta
from functools import cache, partial
from itertools import product

from ems_field.agencies.imports.importer import Importer, Values
from ems_field.agencies.models import Person, Region
from ems_field.ground.models import Call
from ems_field.ground.rules import ground_rules, zone_of
from ems_field.tabular.reading import Layout, Row
from ems_field.tabular.values import day, instants, one_of, yes_or_no

TIMES = {
    "psap_notified": "psap_notified_time psap_received",
    "emd_notified": "emd_notified_time emd_received call_received received",
    "address_determined": "",
    "prioritized": "call_prioritized",
    "unit_notified": "unit_notified_time time_unit_notified dispatched dispatch_time notified",
    "mutual_aid_requested": "",
    "mutual_aid_unit_notified": "",
    "on_scene": "on_scene_time time_on_scene arrived arrival_time at_scene unit_arrived",
}
TEXTS = {
    "municipality": "city township jurisdiction",
    "address": "location",
    "unit": "unit_id",
    "mutual_aid_agency": "",
}
FLAGS = {
    "is_echo": "echo",
    "is_med_zero": "med_zero",
    "is_staged": "staged staging",
    "is_upgraded": "upgraded",
}
CLOCK_ONLY = re.compile(r"\d\d?:\d\d")
LONGEST_WITHOUT_DATES = timedelta(hours=12)


class CallImporter(Importer[Call]):
    layout = Layout(
        {
            "call_id": "call_number call_no incident_id incident_number incident_no run_number incident id",
            "priority": "call_priority pri",
            "zone": "response_zone",
            "date": "call_date incident_date",
            **TIMES,
            **TEXTS,
            **FLAGS,
        },
        required=[["call_id"], ["priority"], ["unit_notified"], ["on_scene"], ["zone", "municipality"]],
    )

    def __init__(self, region: Region, file_name: str, by: Person | None = None) -> None:
        super().__init__(region, file_name, by)
        rules = ground_rules(region)
        priorities = [each.number for each in rules.priorities]
        self._priority = one_of({n: f"p{n} priority{n} med{n}" for n in priorities})
        self._zone = one_of({each.number: f"z{each.number} zone{each.number}" for each in rules.zones})
        self._zone_of = cache(partial(zone_of, rules))

    def stored_records(self) -> dict[Hashable, Call]:
        return {call.call_id: call for call in self.region.ground_calls.all()}

    def new_record(self) -> Call:
        return Call(region=self.region, policy_version_id=self.region.policy_version_id or 0)

    def _instants(self, text: str, days: list[date]) -> list[datetime]:
        if not CLOCK_ONLY.match(text):
            return instants(text, self.region.zone)
        if not days:
            raise ValueError("has no date; add it, or add a date column")
        found, fault = [], None
        for each in days:
            try:
                found += instants(f"{each} {text}", self.region.zone)
            except ValueError as error:
                fault = error
        if fault and not found:
            raise fault
        return found

    def _times(self, row: Row) -> dict[str, datetime]:
        """Where midnight or a repeated hour allows several readings, takes the one with the shortest call."""
        row.need("unit_notified", str)
        days = [first] if (first := row.get("date", day)) else []
        options: dict[str, list[datetime]] = {}
        for column in TIMES:
            if found := row.get(column, partial(self._instants, days=days)):
                options[column] = found
                if len(days) < 2:
                    started = found[0].astimezone(self.region.zone).date()
                    days = [started, started + timedelta(days=1)]
        readings = [dict(zip(options, choice, strict=True)) for choice in product(*options.values())]
        spans = [
            (max(times.values()) - min(times.values()), times)
            for times in readings
            if times.get("on_scene", times["unit_notified"]) >= times["unit_notified"]
        ]
        if CLOCK_ONLY.match(row.cells["on_scene"]):
            spans = [(span, times) for span, times in spans if span < LONGEST_WITHOUT_DATES]
        if not spans:
            raise row.fault("on_scene", f"“{row.cells['on_scene']}” is before the unit was notified.")
        if sum(span < LONGEST_WITHOUT_DATES for span, _ in spans) > 1:
            self.warn(row, "the clocks went back during this hour, so the shortest reading is taken.")
        return min(spans, key=lambda reading: reading[0])[1]

    def read(self, row: Row) -> tuple[Hashable, Values]:
        call_id = row.need("call_id", str)
        zone = row.get("zone", self._zone) or row.get("municipality", self._zone_of)
        if zone is None:
            raise row.fault(
                "zone" if "zone" in row.cells else "municipality", "a zone or municipality is needed."
            )
        return call_id, {
            "call_id": call_id,
            "priority": row.need("priority", self._priority),
            "zone": zone,
            **self._times(row),
            **{column: row.get(column, str) for column in TEXTS},
            **{column: row.get(column, yes_or_no) for column in FLAGS},
        }

    def finish(self, record: Call, row: Row, values: Values) -> None:
        if record.on_scene and record.on_scene < record.unit_notified:
            raise row.fault("unit_notified", "it is after the on-scene time that is already recorded.")
        if record.emd_notified and record.emd_notified > record.unit_notified:
            raise row.fault("emd_notified", "it is after the unit was notified.")
