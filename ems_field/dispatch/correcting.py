"""The form for a correction that a crew gives by radio."""

from typing import Any

from django import forms

from ems_field.command.amendments import AmendmentForm, number_field, text_field
from ems_field.command.positions import as_coordinates
from ems_field.geo.formats import decimal
from ems_field.missions.models import Request
from ems_field.policy.facts import lenient_facts

DETAILS = ("nature", "patients", "patient_weight_kg", "destination", "callback", "preferred_aircraft")


class CorrectionForm(AmendmentForm):
    description = text_field("Location")
    incident_name = text_field("Incident name")
    county = text_field("County")
    new_hazard = text_field("Add a hazard")
    nature = text_field("Nature")
    patients = forms.IntegerField(required=False, min_value=0, max_value=10_000)
    patient_weight_kg = number_field("Patient's weight (kg)", 0, 100_000)
    destination = text_field("Destination")
    callback = text_field("Call-back number")
    preferred_aircraft = text_field("Aircraft asked for")
    field_order = ["description", "position"]

    def __init__(self, request: Request, data: Any = None) -> None:
        incident, policy = request.incident, request.policy_version.policy
        facts = lenient_facts(request.facts, policy)[0]
        self.vitals = {
            name: fact
            for name, fact in policy.vocabulary.facts.items()
            if fact.group == "vitals" or name == "age_years"
        }
        stored = {name: request.details.get(name) for name in DETAILS} | {
            "description": incident.description,
            "position": incident.point and decimal(incident.point),
            "incident_name": incident.name,
            "county": incident.county,
        }
        super().__init__(request, data, stored | {name: facts.get(name) for name in self.vitals})
        for name, fact in self.vitals.items():
            kind = forms.IntegerField if fact.whole else forms.FloatField
            self.fields[name] = kind(
                label=fact.label, required=False, min_value=fact.low, max_value=fact.high
            )

    def clean(self) -> None:
        self.require_a_place()

    def amendment(self, changed: dict[str, Any]) -> dict[str, Any]:
        incident = self.request.incident
        if changed.keys() & {"position", "description"}:
            changed["location"] = {
                "description": changed.pop("description", incident.description),
                **as_coordinates(changed.pop("position", incident.point)),
            }
        if hazard := changed.pop("new_hazard", None):
            changed["hazards"] = list(dict.fromkeys([*incident.hazards, hazard]))
        if vitals := {name: changed.pop(name) for name in self.vitals if name in changed}:
            changed["facts"] = vitals
        return changed
