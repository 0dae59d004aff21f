"""The landing-zone form of commanders and dispatchers."""

from typing import Any

from django import forms

from ems_field.command.amendments import AmendmentForm, number_field, text_field
from ems_field.command.positions import as_coordinates
from ems_field.geo.formats import decimal
from ems_field.geo.point import Point
from ems_field.missions.models import Request

CHECK = "check_"


def _yes_or_no(label: str) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(
        label=label,
        required=False,
        choices=[("True", "Yes"), ("False", "No"), ("", "Not known")],
        coerce=lambda answer: str(answer) == "True",
        empty_value=None,
        widget=forms.RadioSelect,
    )


class LandingZoneForm(AmendmentForm):
    name = text_field("LZ name")
    contact = text_field("LZ contact")
    frequency = text_field("Frequency")
    new_hazard = text_field("Add a hazard")
    surface = text_field("Surface")
    length_ft = number_field("Length (ft)", 0, 100_000)
    width_ft = number_field("Width (ft)", 0, 100_000)
    slope_deg = number_field("Slope (degrees)", 0, 90)
    elevation_ft = number_field("Elevation (ft)", -1500, 30_000)
    wind_from = text_field("Wind from")
    wind_mph = number_field("Wind (mph)", 0, 300)
    visibility_mi = number_field("Visibility (mi)", 0, 500)
    ceiling_ft = number_field("Ceiling (ft)", 0, 100_000)
    temperature_f = number_field("Temperature (°F)", -100, 150)
    rendezvous = _yes_or_no("A rendezvous, away from the scene")
    night = _yes_or_no("Night landing")

    def __init__(self, request: Request, data: Any = None) -> None:
        self.zone = zone = request.incident.landing_zone
        initial = zone | {CHECK + item: answer for item, answer in zone.get("checklist", {}).items()}
        if "latitude" in zone:
            initial["position"] = decimal(Point(zone["latitude"], zone["longitude"]))
        super().__init__(request, data, initial)
        for item in request.policy_version.policy.landing_zone.checklist:
            self.fields[CHECK + item.id] = _yes_or_no(item.label)
        checks = [name for name in self.fields if name.startswith(CHECK)]
        self.order_fields(
            ["name", "position", "contact", "frequency", "new_hazard", "night", "rendezvous", *checks]
        )

    def amendment(self, changed: dict[str, Any]) -> dict[str, Any]:
        if "position" in changed:
            changed |= as_coordinates(changed.pop("position"))
        if hazard := changed.pop("new_hazard", None):
            known = self.zone.get("hazards", [])
            changed["hazards"] = known if {"kind": hazard} in known else [*known, {"kind": hazard}]
        if checks := [name for name in changed if name.startswith(CHECK)]:
            changed["checklist"] = {name.removeprefix(CHECK): changed.pop(name) for name in checks}
        return {"landing_zone": changed}
