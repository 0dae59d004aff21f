"""Calls from a CAD export, which may give a row to each call or to each unit sent."""

import re
from collections.abc import Hashable, Mapping
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import cache, partial
from itertools import product

from django.utils import timezone

from ems_field.agencies.imports.choices import SKIP
from ems_field.agencies.imports.importer import Importer, SkipRowError, Values
from ems_field.agencies.models import Person, Region
from ems_field.ground.models import Call
from ems_field.ground.rules import ground_rules, zone_of
from ems_field.tabular.reading import Layout, Row
from ems_field.tabular.values import day, identifier, instants, one_of, yes_or_no

TIMES = {
    "psap_notified": "psap_received",
    "emd_notified": "emd_received call_received received",
    "address_determined": "",
    "prioritized": "call_prioritized",
    "unit_notified": "time_unit_notified unit_notified_by_dispatch unit_dispatched dispatched dispatch "
    "notified time_dispatched unit_assigned first_assignment assigned",
    "mutual_aid_requested": "",
    "mutual_aid_unit_notified": "",
    "on_scene": "time_on_scene unit_on_scene unit_arrived_on_scene first_on_scene arrived arrival at_scene "
    "unit_arrived time_arrived",
}
TIME_ENDINGS = "date_time dttm timestamp time dt at"
TEXTS = {
    "municipality": "city township jurisdiction",
    "address": "location",
    "callback": "callback_number callback_phone caller_phone",
    "unit": "unit_id unit_name unit_number call_sign apparatus",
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
LONGEST_LIKELY_RESPONSE = timedelta(hours=3)
OF_ONE_UNIT = {"unit", "is_staged"}
ECHO, AMBULANCE = "echo", "ambulance"
# A number with its description, as in “1 - Life threat”. “Code 3” is no priority: it means lights and siren.
NUMBERED = re.compile(r"(?i)(?:p|pri|priority|med|z|zone)?[ -]?0*(\d{1,2})(?: ?[-–:(] ?[a-z].*)?")

_echo = one_of({ECHO: "e med_1_echo priority_1_echo p1_echo 1_echo 1e"})
_unit_type = one_of(
    {
        AMBULANCE: "medic als bls amb als_ambulance bls_ambulance transport",
        SKIP: "engine truck ladder chief rescue_squad rescue_captain support investigation police",
    }
)


def _numbered(text: str, options: Mapping[str, str]) -> str:
    match = NUMBERED.fullmatch(text)
    if match and match[1] in options:
        return match[1]
    return one_of(dict.fromkeys(options, ""))(text)


def _time(unit: Values, column: str) -> datetime:
    at = unit[column]
    assert isinstance(at, datetime)
    return at


def _first_to_arrive(unit: Values) -> tuple[bool, datetime]:
    return "on_scene" not in unit, _time(unit, "on_scene" if "on_scene" in unit else "unit_notified")


class CallImporter(Importer[Call]):
    layout = Layout(
        {
            "call_id": "call_number call_no incident_id incident_number incident_no incident_num "
            "cad_incident_id master_incident_number event_number cad_number run_number incident id",
            "priority": "call_priority pri dispatch_priority initial_priority original_priority",
            "zone": "response_zone",
            "date": "dispatch_date call_date incident_date",
            **TIMES,
            **TEXTS,
            "unit_type": "apparatus_type",
            **FLAGS,
        },
        required=[["call_id"], ["priority"], ["unit_notified"], ["on_scene"], ["zone", "municipality"]],
        endings=dict.fromkeys(TIMES, TIME_ENDINGS),
    )
    date_columns = ("date", *TIMES)

    def __init__(self, region: Region, file_name: str, by: Person | None = None) -> None:
        super().__init__(region, file_name, by)
        rules = ground_rules(region)
        self._priorities = {str(each.number): f"Priority {each.number}" for each in rules.priorities}
        self._echo_priority = rules.echo.priority if rules.echo else None
        if self._echo_priority:
            self._priorities[ECHO] = f"Priority {self._echo_priority}, ECHO"
        self._zones = {str(each.number): f"Zone {each.number}" for each in rules.zones}
        self._zone = cache(partial(_numbered, options=self._zones))
        self._zone_of = cache(lambda municipality: str(zone_of(rules, municipality)))

    def _priority(self, text: str) -> str:
        if self._echo_priority:
            with suppress(ValueError):
                return _echo(text)
        return _numbered(text, self._priorities)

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
        if not row.get("unit_notified", str) and not row.get("on_scene", str):
            raise SkipRowError("No unit was notified")
        row.need("unit_notified", str)
        days = [first] if (first := row.get("date", day)) else []
        options: dict[str, list[datetime]] = {}
        for column in TIMES:
            if found := row.get(column, partial(self._instants, days=days)):
                # Times are shown to the second, so a hidden fraction must not decide a target.
                options[column] = [each.replace(microsecond=0) for each in found]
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

    def _question_times(self, row: Row, times: dict[str, datetime]) -> None:
        notified, arrived = times["unit_notified"], times.get("on_scene")
        # A workbook gives a date alone as its midnight, which would count as a target met.
        if arrived == notified and notified.astimezone(self.region.zone).time() == time.min:
            raise row.fault("on_scene", "this and the unit's notice have a date and no time of day.")
        if arrived == notified:
            self.warn(row, "the response took no time, and counts as met. Check its times.")
        if arrived and arrived - notified > LONGEST_LIKELY_RESPONSE:
            hours = (arrived - notified) / timedelta(hours=1)
            self.warn(row, f"the response took {hours:.0f} hours. Check its times.")
        if max(times.values()) > timezone.now():
            self.warn(row, "it has a time in the future. Check its date.")

    def read(self, row: Row) -> tuple[Hashable, Values]:
        call_id = row.need("call_id", str)
        call_id = call_id if call_id in self.stored else row.need("call_id", identifier)
        self.meaning(row, "unit_type", _unit_type, {AMBULANCE: "An ambulance"})
        times = self._times(row)
        self._question_times(row, times)
        zone = self.meaning(row, "zone", self._zone, self._zones)
        zone = zone or self.meaning(row, "municipality", self._zone_of, self._zones)
        if zone is None:
            raise row.fault(
                "zone" if "zone" in row.cells else "municipality", "a zone or municipality is needed."
            )
        row.need("priority", str)
        # Some cities number their most urgent calls 3, so even a known priority can be given another meaning.
        priority = self.meaning(row, "priority", self._priority, self._priorities, always_ask=True)
        number = self._echo_priority if priority == ECHO else int(priority or 0)
        if (stored := self.stored.get(call_id)) and stored.priority_changes and stored.priority != number:
            self.warn(row, f"the call sheet changed the priority of {call_id}, and its record stands.")
            number = stored.priority
        return call_id, {
            "call_id": call_id,
            "priority": number,
            "zone": int(zone),
            **times,
            **{column: row.get(column, str) for column in TEXTS},
            **{column: row.get(column, yes_or_no) for column in FLAGS},
            **({"is_echo": True} if priority == ECHO else {}),
        }

    def combine(self, first_row: Row, earlier: Values, row: Row, values: Values) -> Values:
        """A call runs from the first notice to the first arrival, and has the first unit's priority."""
        if "unit" not in earlier or "unit" not in values:
            if earlier != values:
                cause = f"row {first_row.number} has the same one, with other values. Name each row's unit."
                raise row.fault("call_id", cause)
            return super().combine(first_row, earlier, row, values)
        first, second = sorted([earlier, values], key=lambda unit: _time(unit, "unit_notified"))
        if _time(second, "unit_notified") - _time(first, "unit_notified") > LONGEST_WITHOUT_DATES:
            raise row.fault("call_id", f"row {first_row.number} has the same one, over 12 hours apart.")
        for column in ("priority", "zone"):
            if first[column] != second[column]:
                self.warn(
                    row, f"the units of {first['call_id']} differ in {column}. The first notified counts."
                )
        both = (first, second)
        return {
            **second,
            **first,
            **{
                name: min(_time(unit, name) for unit in both if name in unit)
                for name in TIMES.keys() & (first | second)
            },
            **{name: True for name in FLAGS.keys() - OF_ONE_UNIT if first.get(name) or second.get(name)},
            **{name: value for name, value in min(both, key=_first_to_arrive).items() if name in OF_ONE_UNIT},
        }

    def finish(self, record: Call, row: Row, values: Values) -> None:
        if record.on_scene and record.on_scene < record.unit_notified:
            raise row.fault("unit_notified", "it is after the on-scene time that is already recorded.")
        if record.emd_notified and record.emd_notified > record.unit_notified:
            raise row.fault("emd_notified", "it is after the unit was notified.")
