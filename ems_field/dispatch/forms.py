"""The dispatcher's forms."""

from collections.abc import Iterable
from uuid import uuid4

from django import forms
from django.http import QueryDict

from ems_field.agencies.models import Region
from ems_field.console.positions import PositionForm, as_coordinates
from ems_field.console.weights import WeightField
from ems_field.dispatch.patient import PatientForm, equipment_field
from ems_field.dispatch.zones import advised_kind, zone_at, zone_names
from ems_field.missions.models import Kind
from ems_field.missions.schemas import NewRequest

LARGEST_ZONE_FILE = 5_000_000


def _chips(label: str, choices: Iterable[tuple[str, str]], initial: str = "") -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label, choices=list(choices), initial=initial, required=bool(initial), widget=forms.RadioSelect
    )


class StartForm(PatientForm):
    id = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4)
    description = forms.CharField(
        label="Location", required=False, max_length=2000, widget=forms.TextInput({"autofocus": True})
    )
    nature = forms.CharField(required=False, max_length=2000)
    incident_name = forms.CharField(required=False, max_length=200)
    caller = forms.CharField(label="Asked by", required=False, max_length=200)
    callback = forms.CharField(label="Call-back number", required=False, max_length=200)
    patients = forms.IntegerField(required=False, min_value=0, max_value=10_000)
    patient_weight_kg = WeightField()
    hazards = forms.CharField(required=False, max_length=2000)
    preferred_aircraft = forms.CharField(label="Aircraft asked for", required=False, max_length=60)
    field_order = ["description", "position"]

    def __init__(self, region: Region, data: QueryDict | None = None) -> None:
        super().__init__(region, data)
        rules = region.policy.dispatch
        origins = {"radio": "A crew, by radio", "bystander": "A bystander"}
        kinds = {str(kind): Kind(kind).label for kind in region.policy.requests.kinds}
        if len(rules.counties) > 1:
            self.fields["county"] = _chips("County", zip(rules.counties, rules.counties, strict=True))
        if rules.auto_launch:
            origins["auto_launch"] = f"Auto-launch: {rules.auto_launch.text}"
        origins |= {origin.id: f"{origin.text} ({origin.clause})" for origin in rules.origins}
        self.fields["equipment"] = equipment_field(region.policy)
        if rules.triage:
            origins["matrix"] = "Call triage"
            kinds = {"": "Launch, or as call triage says"} | kinds
        self.fields["origin"] = _chips("Started by", origins.items(), "radio")
        if rules.triage:
            levels = {cell.level: cell.level for cell in rules.triage.matrix}
            zones = {"": "From the coordinates"} | {name: name for name in zone_names(region)}
            self.fields["triage_level"] = _chips("Call-triage level", levels.items())
            self.fields["zone"] = _chips("Map zone", zones.items())
        self.fields["kind"] = _chips("Ask for", kinds.items(), "" if rules.triage else "launch")
        if rules.triage:
            self.fields["override_reason"] = forms.CharField(
                label="Reason, if overriding call triage", required=False, max_length=2000
            )
        self.ask_about_patient(region.policy, {})

    def clean(self) -> None:
        given = self.cleaned_data
        self.require_a_place()
        if given.get("origin") == "matrix" or given.get("triage_level"):
            self._apply_matrix()
        elif given.get("origin") == "bystander" and self.region.policy.dispatch.triage:
            # Only call triage or an agency starts a request here, so this one rests on the dispatcher's word.
            reason = given.get("override_reason") or "no reason given"
            given["override_reason"] = f"A bystander's request, without call triage: {reason}"
        if given.get("origin") == "auto_launch" and given.get("kind") != Kind.LAUNCH:
            self.add_error("kind", "An auto-launch is a launch.")

    def _apply_matrix(self) -> None:
        given = self.cleaned_data
        point, level, chosen = given.get("position"), given.get("triage_level"), given.get("kind")
        zone = given["zone"] = given.get("zone") or (zone_at(self.region, point) if point else None)
        advised = advised_kind(self.region, level, zone)
        if advised and chosen and chosen != advised:
            reason = given.get("override_reason") or "no reason given"
            given["override_reason"] = f"Call triage gave {Kind(advised).label.lower()}: {reason}"
        elif not chosen and advised:
            given |= {"kind": advised, "origin": "matrix"}
        elif not chosen and not level:
            self.add_error("triage_level", "Pick the level, or choose what to ask for.")
        elif not chosen:
            self.add_error(
                "zone", "No zone is known for this place and level. Pick one, or choose what to ask for."
            )

    def payload(self) -> NewRequest:
        given = {name: value for name, value in self.cleaned_data.items() if name not in self.patient_names}
        # A request that says nothing of its patient is given no estimates, and so no verdict.
        if self.has_patient():
            given |= {"facts": self.facts | self.estimate.times, **self.estimated_details()}
        location = {"description": given["description"], **as_coordinates(given["position"])}
        return NewRequest.model_validate(
            given | {"region": self.region.slug, "kind": given["kind"] or Kind.LAUNCH, "location": location}
        )


class AircraftForm(PositionForm):
    is_available = forms.BooleanField(label="In service", required=False)


class AbortReportForm(forms.Form):
    id = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4)
    note = forms.CharField(
        label="What happened, and how the report was filed",
        max_length=2000,
        widget=forms.Textarea({"rows": 5}),
    )


class ZonesForm(forms.Form):
    file = forms.FileField(label="GeoJSON file")

    def clean_file(self) -> bytes:
        upload = self.cleaned_data["file"]
        if upload.size > LARGEST_ZONE_FILE:
            raise forms.ValidationError("The file is over 5 MB. Simplify its polygons.")
        return bytes(upload.read())
