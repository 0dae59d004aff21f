"""The usual changes to a policy, as plain fields that read from and write to its file."""

import tomllib
from dataclasses import dataclass
from functools import reduce
from typing import Any

from django import forms
from django.utils.text import slugify

from ems_field.policy.editing import Keys
from ems_field.policy.schema import Policy
from ems_field.policy.table import DEFAULTS
from ems_field.review.rows_field import Column, Row, RowsField

APPROVERS = {"true": "The incident commander", "false": "Nobody: the commander is told"}
LONGEST_ID = 36
SettingValue = float | bool | str | list[str] | list[Row] | None
# One language's refusal wording, by its key in the file.
Statements = dict[str, str]


class NumberField(forms.FloatField):
    def to_python(self, value: object) -> Any:
        number: float | None = super().to_python(value)
        return int(number) if number is not None and number.is_integer() else number


class LinesField(forms.CharField):
    def prepare_value(self, value: object) -> object:
        return "\n".join(value) if isinstance(value, list | tuple) else value

    def clean(self, value: object) -> list[str]:
        return [line.strip() for line in super().clean(value).splitlines() if line.strip()]


class ParagraphField(forms.CharField):
    def clean(self, value: object) -> str | None:
        return super().clean(value).replace("\r\n", "\n") or None


class ApproverField(forms.ChoiceField):
    def prepare_value(self, value: object) -> object:
        return str(value).lower() if isinstance(value, bool) else value

    def clean(self, value: object) -> bool:
        return bool(super().clean(value) != "false")


class ChecklistField(RowsField):
    def clean(self, value: list[Row]) -> list[Row]:
        """An item keeps its id when it is reworded, since answers are stored under it."""
        items = super().clean(value)
        for position, item in enumerate(items):
            if "id" not in item:
                stem = (
                    slugify(str(item["label"])).replace("-", "_").lstrip("0123456789_")[:LONGEST_ID] or "item"
                )
                names = (stem, *(f"{stem}_{number}" for number in range(2, len(items) + 2)))
                taken = {each.get("id") for each in items}
                items[position] = {"id": next(name for name in names if name not in taken), **item}
        return items


@dataclass(frozen=True)
class Setting:
    keys: Keys
    field: forms.Field

    @property
    def name(self) -> str:
        """The name of its form field."""
        return "_".join(self.keys)

    def read(self, source: str, policy: Policy) -> SettingValue:
        """What applies under this file, whether it is written there or is the default."""
        if not isinstance(self.field, RowsField):
            value: Any = reduce(getattr, self.keys, policy)
            return list(value) if isinstance(value, tuple) else value
        table, key = self.keys
        rows = tomllib.loads(source.removeprefix("\ufeff")).get(table, {}).get(key, DEFAULTS.get(key, []))
        return [self.field.tidied(row) for row in rows]

    def in_words(self, value: SettingValue) -> list[str]:
        if isinstance(value, bool):
            return [APPROVERS[str(value).lower()]]
        if not isinstance(value, list):
            return [] if value is None else [str(value)]
        if isinstance(self.field, RowsField):
            return [self.field.in_words(row) for row in value if isinstance(row, dict)]
        return list(map(str, value))


def _number(keys: str, label: str, hint: str = "") -> Setting:
    return Setting(tuple(keys.split(".")), NumberField(label=label, help_text=hint, required=False))


def _approver(key: str, label: str) -> Setting:
    return Setting(("requests", key), ApproverField(label=label, choices=APPROVERS, required=False))


def _statement(language: str, key: str, label: str) -> Setting:
    hint = "May use {air_min}, {ground_min} and {saved_min}." if key == "with_minutes" else ""
    box = forms.Textarea({"lang": language, "class": "policy-words"})
    return Setting(
        ("refusal", language, key), ParagraphField(label=label, help_text=hint, widget=box, required=False)
    )


GROUPS = {
    "When to fly": [
        _number(
            "times.threshold_min",
            "Minutes that air must save",
            "Sets the latest useful ETA, and the verdict wherever a rule compares with it.",
        ),
        _number("times.ground_offload_min", "Ambulance off-load (min)"),
        _number("times.air_offload_min", "Aircraft off-load (min)"),
    ],
    "Estimated times": [
        _number("estimates.find_aircraft_min", "Finding an aircraft (min)"),
        _number("estimates.startup_min", "Aircraft start-up (min)"),
        _number("estimates.landing_min", "Circling and landing (min)"),
        _number("estimates.air_speed_kt", "Aircraft speed (kt)"),
        _number("estimates.air_scene_min", "Aircraft time on scene (min)"),
        _number("estimates.ground_scene_min", "Ambulance time on scene (min)"),
        _number(
            "estimates.road_speed_percent",
            "Speed on mapped roads (%)",
            "100 is ordinary driving. At 120, a drive of an hour takes 50 minutes.",
        ),
        _number("estimates.off_road_mph", "Speed from the scene to the nearest mapped road (mph)"),
        _number("estimates.road_speed_mph", "Road speed where no roads are mapped (mph)"),
        _number("estimates.road_factor", "Road miles for each straight mile"),
    ],
    "Who approves": [
        _approver("commander_approves", "A launch is approved by"),
        _approver("cancel_through_commander", "A cancellation is approved by"),
    ],
    "Frequencies and phone numbers": [
        Setting(
            ("dispatch", "frequencies"),
            LinesField(
                label="Air-to-ground frequencies",
                help_text="One a line, the usual one first.",
                widget=forms.Textarea,
                required=False,
            ),
        ),
        Setting(
            ("dispatch", "centers"),
            RowsField(
                [
                    Column("name", "Center"),
                    Column("phone", "Phone"),
                    Column("counties", "Counties", is_list=True),
                ],
                label="Whom to call for an aircraft",
                help_text="Clear a name to remove its row. The number that crews call is on the Region page.",
            ),
        ),
    ],
    "Landing zone": [
        Setting(
            ("landing_zone", "checklist"),
            ChecklistField(
                [
                    Column("label", "Check"),
                    Column("topic", "Named to a pilot as"),
                    Column("clause", "Clause"),
                    Column("when", "When", choices={"always": "Always", "night": "At night"}),
                ],
                label="Checklist",
                help_text="Word each check so that Yes is the safe answer. Clear a check to remove its row.",
            ),
        ),
        _number("landing_zone.min_size_day_ft", "Least size by day (ft)"),
        _number("landing_zone.min_size_night_ft", "Least size at night (ft)"),
        _number("landing_zone.max_slope_deg", "Steepest slope (degrees)"),
    ],
    "Refusal wording": [
        _statement("en", "with_minutes", "English, when air saves time"),
        _statement("en", "without_minutes", "English, otherwise"),
        _statement("es", "with_minutes", "Spanish, when air saves time"),
        _statement("es", "without_minutes", "Spanish, otherwise"),
    ],
}
SETTINGS = {setting.name: setting for group in GROUPS.values() for setting in group}


def read_settings(source: str, policy: Policy) -> dict[str, SettingValue]:
    return {name: setting.read(source, policy) for name, setting in SETTINGS.items()}


def file_changes(changed: dict[str, SettingValue], policy: Policy) -> dict[Keys, SettingValue | Statements]:
    """What to write for the fields that changed. A language's two statements are only valid together."""
    plain: dict[Keys, SettingValue] = {}
    languages: dict[Keys, Statements] = {}
    for name, value in changed.items():
        match SETTINGS[name].keys:
            case ("refusal", language, key):
                in_force = getattr(policy.refusal, language).model_dump()
                statements = languages.setdefault(("refusal", language), in_force)
                statements[key] = str(value or DEFAULTS["refusal"][language][key])
            case keys:
                plain[keys] = value
    return {**plain, **languages}
