"""The commander's landing-zone form. It sends only what was changed, so a medic's edits are not undone."""

from typing import Any
from uuid import uuid4

from django import forms

from ems_field.command.positions import PositionForm, as_coordinates
from ems_field.geo.formats import decimal
from ems_field.geo.point import Point
from ems_field.missions.models import Request

CHECK = "check_"


def _text(label: str) -> forms.CharField:
    return forms.CharField(label=label, required=False, max_length=2000)


def _number(label: str, least: int, most: int) -> forms.FloatField:
    return forms.FloatField(label=label, required=False, min_value=least, max_value=most)


def _yes_or_no(label: str) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(
        label=label,
        required=False,
        choices=[("True", "Yes"), ("False", "No"), ("", "Not known")],
        coerce=lambda answer: str(answer) == "True",
        empty_value=None,
        widget=forms.RadioSelect,
    )


class LandingZoneForm(PositionForm):
    id = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4)
    # What the page showed, which is what "changed" is measured against.
    shown = forms.JSONField(widget=forms.HiddenInput, required=False)
    name = _text("LZ name")
    contact = _text("LZ contact")
    frequency = _text("Frequency")
    new_hazard = _text("Add a hazard")
    surface = _text("Surface")
    length_ft = _number("Length (ft)", 0, 100_000)
    width_ft = _number("Width (ft)", 0, 100_000)
    slope_deg = _number("Slope (degrees)", 0, 90)
    elevation_ft = _number("Elevation (ft)", -1500, 30_000)
    wind_from = _text("Wind from")
    wind_mph = _number("Wind (mph)", 0, 300)
    visibility_mi = _number("Visibility (mi)", 0, 500)
    ceiling_ft = _number("Ceiling (ft)", 0, 100_000)
    temperature_f = _number("Temperature (°F)", -100, 150)
    rendezvous = _yes_or_no("A rendezvous, away from the scene")
    night = _yes_or_no("Night landing")

    def __init__(self, request: Request, data: Any = None) -> None:
        self.zone = zone = request.incident.landing_zone
        initial = zone | {CHECK + item: answer for item, answer in zone.get("checklist", {}).items()}
        if "latitude" in zone:
            initial["position"] = decimal(Point(zone["latitude"], zone["longitude"]))
        super().__init__(request.region, data, initial=initial)
        for item in request.policy_version.policy.landing_zone.checklist:
            self.fields[CHECK + item.id] = _yes_or_no(item.label)
        self.initial["shown"] = dict(initial)

    def clean_shown(self) -> dict[str, Any]:
        shown = self.cleaned_data["shown"]
        return shown if isinstance(shown, dict) else {}

    def changes(self) -> dict[str, Any]:
        shown = self.cleaned_data["shown"]
        changed = {
            name: self.cleaned_data[name]
            for name, field in self.fields.items()
            if not field.widget.is_hidden and field.has_changed(shown.get(name), self[name].data)
        }
        if "position" in changed:
            changed |= as_coordinates(changed.pop("position"))
        if hazard := changed.pop("new_hazard", None):
            known = self.zone.get("hazards", [])
            changed["hazards"] = known if {"kind": hazard} in known else [*known, {"kind": hazard}]
        if checks := [name for name in changed if name.startswith(CHECK)]:
            changed["checklist"] = {name.removeprefix(CHECK): changed.pop(name) for name in checks}
        return changed
