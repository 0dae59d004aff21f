"""The form for a correction that a crew gives by radio."""

from datetime import datetime
from functools import cached_property

from django import forms
from django.http import QueryDict
from django.utils import timezone

from ems_field.agencies.models import Role
from ems_field.console.amendments import AmendmentForm, text_field
from ems_field.console.positions import as_coordinates
from ems_field.console.weights import WeightField
from ems_field.dispatch.patient import PatientForm, equipment_field
from ems_field.geo.formats import decimal
from ems_field.missions.amending import MINUTE, counted_down
from ems_field.missions.models import LIVE, Request
from ems_field.missions.place import Place
from ems_field.missions.values import details_of
from ems_field.policy.facts import Facts, findings_in, lenient_facts
from ems_field.travel.plan import Chosen
from ems_field.travel.times import Scene

DETAILS = ("nature", "patients", "patient_weight_kg", "destination", "callback", "preferred_aircraft")
TRAVEL = ("ground_transport_min", "air_transport_min")


class CorrectionForm(AmendmentForm, PatientForm):
    description = text_field("Location")
    incident_name = text_field("Incident name")
    county = text_field("County")
    new_hazard = text_field("Add a hazard")
    nature = text_field("Nature")
    patients = forms.IntegerField(required=False, min_value=0, max_value=10_000)
    patient_weight_kg = WeightField()
    callback = text_field("Call-back number")
    preferred_aircraft = text_field("Aircraft asked for")
    times_at = forms.DateTimeField(widget=forms.HiddenInput, required=False)
    field_order = ["description", "position"]

    def __init__(self, request: Request, data: QueryDict | None = None) -> None:
        incident, policy = request.incident, request.policy_version.policy
        facts = lenient_facts(request.facts, policy)[0]
        self.opened_at = request.times_at
        if request.state in LIVE:
            self.opened_at += max(0, (timezone.now() - request.times_at) // MINUTE) * MINUTE
            facts |= counted_down(request, self.opened_at)
        stored = {name: request.details.get(name) for name in DETAILS} | {
            "description": incident.description,
            "position": incident.point and decimal(incident.point),
            "incident_name": incident.name,
            "county": incident.county,
            "equipment": details_of(request).equipment,
            "times_at": self.opened_at.isoformat(),
        }
        super().__init__(request, data, stored | facts | {"no_findings": facts.get("findings") == []})
        self.fields["equipment"] = equipment_field(policy, details_of(request).equipment or [])
        self.ask_about_patient(policy, facts)

    def counts_from(self) -> datetime:
        """The moment that the page's minutes count from, even when it is drawn again with an error."""
        return (self.is_bound and self.cleaned_data.get("times_at")) or self.opened_at

    def _is_changed(self, name: str) -> bool:
        return self.fields[name].has_changed(self.cleaned_data["shown"].get(name), self[name].data)

    def scene(self) -> Scene:
        zone = Place.of(self.request.incident).zone.point
        return (
            super().scene()._replace(landing_zone=zone, is_rendezvous=self.facts.get("scene") == "rendezvous")
        )

    def left_blank(self) -> list[str]:
        # The estimate is for the nearest free aircraft, which the assigned one no longer is.
        return ["air_eta_min"] if self.request.aircraft else []

    def chosen(self) -> Chosen:
        chosen = super().chosen()
        if self._is_changed("destination"):
            return chosen
        return chosen._replace(ground=details_of(self.request).ground_destination or chosen.ground)

    @cached_property
    def facts(self) -> Facts:
        """Without the estimates that a new place or hospital outdates."""
        is_moved = self._is_changed("position") or self._is_changed("destination")
        outdated = [name for name in TRAVEL if is_moved and self._is_estimate(name)]
        return {name: value for name, value in super().facts.items() if name not in outdated}

    def _is_estimate(self, name: str) -> bool:
        return name in (details_of(self.request).estimated or []) and not self._is_changed(name)

    def clean(self) -> None:
        self.require_a_place()

    def amendment(self, changed: dict[str, object]) -> dict[str, object]:
        incident = self.request.incident
        if changed.keys() & {"position", "description"}:
            point = self.point if "position" in changed else incident.point
            changed.pop("position", None)
            description = changed.pop("description", incident.description)
            changed["location"] = {"description": description, **as_coordinates(point)}
        if hazard := changed.pop("new_hazard", None):
            changed["hazards"] = list(dict.fromkeys([*incident.hazards, hazard]))
        if "equipment" in changed:
            held = details_of(self.request).equipment or []
            changed["equipment"] = self._laid_over("equipment", self.cleaned_data["equipment"], held) or None
        patient = self._patient_changes(changed)
        return changed | patient | {"times_at": self.counts_from().isoformat()}

    def _patient_changes(self, changed: dict[str, object]) -> dict[str, object]:
        """Takes the patient's fields out of `changed`."""
        names = [name for name in self.patient_names if name in changed and name != "destination"]
        for name in names:
            del changed[name]
        facts = {name: self.facts.get(name) for name in names if name in self.fact_names}
        if {"findings", "no_findings"} & set(names):
            facts["findings"] = self._findings()
        # A medic's tablet makes its own estimates, and a blank there may be meant.
        is_ours = self.request.author.role == Role.DISPATCHER and self.has_patient()
        if not (is_ours and (facts or changed.keys() & {"location", "destination"})):
            return {"facts": facts} if facts else {}
        times = self.estimate.times
        estimated = [name for name in self.facts if self._is_estimate(name)] + list(times)
        facts |= {name: None for name in TRAVEL if name not in self.facts}
        facts |= times
        return self.estimated_details() | {"facts": facts, "estimated": estimated or None}

    def _laid_over(self, field: str, ticked: list[str], held: list[str]) -> list[str]:
        """A list is replaced whole, so what the crew changed since this page was drawn is carried over."""
        shown = self.cleaned_data["shown"].get(field) or []
        kept = [name for name in ticked if name in held or name not in shown]
        return list(dict.fromkeys(kept + [name for name in held if name not in shown]))

    def _findings(self) -> list[str] | None:
        held = findings_in(lenient_facts(self.request.facts, self.policy)[0])
        merged = self._laid_over("findings", findings_in(self.facts), held)
        return merged if merged or "findings" in self.facts else None
