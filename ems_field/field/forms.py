"""The guided form, built from a region's policy.

It is never posted. An input is named after its fact, or after its path in the API's request body.
"""

from typing import Any
from zlib import crc32

from crispy_forms.helper import FormHelper
from crispy_forms.layout import HTML, Div, Layout
from django import forms

from ems_field.field.inputs import any_of, as_worded, for_fact, menu, number, one_of, text, yes_or_no
from ems_field.missions.models import Kind
from ems_field.policy.rulebook import asked_facts, asked_findings
from ems_field.policy.schema import Policy

STEPS = {"place": "Place", "patient": "Patient", "times": "Time", "zone": "LZ", "review": "Review"}
COMPASS = ["north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest"]
NATURES = ["Vehicle crash", "Rollover", "Motorcycle crash", "Fall", "Shooting", "Burns", "Medical"]
SCENE_HAZARDS = ["Fire", "Hazardous materials", "Violence", "Traffic", "Drone", "Other aircraft"]
ZONE_HAZARDS = ["Wires", "Poles", "Trees", "Tower", "Fence", "Buildings"]
SURFACES = ["Pavement", "Grass", "Dirt", "Gravel", "Sand", "Snow"]
EQUIPMENT = ["Hoist", "Blood", "Pediatric", "Bariatric", "Water rescue"]
NEEDS = {
    "trauma": "Trauma I or II",
    "any_trauma": "Trauma, any level",
    "pediatric": "Pediatric trauma",
    "burn": "Burn",
    "stroke": "Stroke",
    "stemi": "STEMI",
    "any": "Nearest",
}


def part(name: str) -> HTML:
    return HTML(f'{{% include "field/form/{name}.html" %}}')


def output(name: str) -> Div:
    """A place that the browser fills in."""
    return Div(css_id=name, css_class="stack output")


class GuidedForm(forms.Form):
    use_required_attribute = False

    def __init__(self, policy: Policy) -> None:
        super().__init__()
        self.policy = policy
        contents = [self._place(), self._patient(), self._times(), self._zone(), self._review()]
        self.helper = FormHelper()
        self.helper.form_tag = self.helper.include_media = False
        self.helper.disable_csrf = True
        self.helper.layout = Layout(
            *(Div(*step, css_id=f"step-{name}") for name, step in zip(STEPS, contents, strict=True))
        )

    def _row(self, prefix: str = "", /, **fields: forms.Field) -> Div:
        for name, field in fields.items():
            field.required = False
            self.fields[prefix + name] = field
        return Div(*(prefix + name for name in fields), css_class="row")

    def _facts(self, group: str, starting: str | tuple[str, ...] = "") -> Div:
        names = [
            name for name in asked_facts(self.policy) if name.startswith(starting) and name != "findings"
        ]
        facts = self.policy.vocabulary.facts
        return self._row(**{name: for_fact(facts[name]) for name in names if facts[name].group == group})

    def _if_asked(self, **fields: forms.Field) -> dict[str, forms.Field]:
        return {name: field for name, field in fields.items() if name in self.policy.requests.asks}

    def _position(self, owner: str, label: str) -> Div:
        typed = text(label, "Any format, USNG or a map link.", autocapitalize="off", spellcheck="false")
        parts = ("latitude", "longitude", "accuracy_ft")
        axes = {name: forms.CharField(widget=forms.HiddenInput) for name in parts}
        return Div(self._row(f"{owner}.", typed=typed, **axes), part("position"), css_id=f"position-{owner}")

    def _place(self) -> list[Any]:
        counties = self.policy.dispatch.counties
        county = (
            {"county": menu("County", counties)}
            if len(counties) > 1
            else self._if_asked(county=text("County"))
        )
        return [
            self._position("location", "Scene coordinates"),
            self._facts("scene"),
            self._row("location.", description=text("Describe the place", "Road, mile marker or landmark.")),
            self._row(incident_name=text("Incident name"), nature=text("What happened", list="natures")),
            self._row(
                minutes_from_scene=number("Your minutes from the scene (blank if there)", 1440, step=5),
                patients=number("Patients", 10_000, step=1, whole=True),
                **county,
            ),
            self._row(hazards=any_of("Scene hazards", as_worded(SCENE_HAZARDS))),
        ]

    def _patient(self) -> list[Any]:
        return [
            self._facts("patient"),
            self._row(no_findings=forms.BooleanField(label="Assessed: none of the findings below")),
            self._row(findings=any_of("Findings", asked_findings(self.policy))),
            self._facts("vitals"),
            self._row(patient_weight_kg=number("Weight (kg)", 700)),
            *map(self._consult, dict.fromkeys(consult.clause for consult in self.policy.consults)),
        ]

    def _consult(self, clause: str) -> Div:
        # Named after its clause, so that a draft's answers stay with it when the policy changes.
        name = f"consult.{crc32(clause.encode())}"
        row = self._row(
            f"{name}.", physician=text(f"Physician consulted ({clause})"), advice=text("What they said")
        )
        return Div(row, css_id=name, data_consult=clause)

    def _times(self) -> list[Any]:
        areas = {
            area.name: f"{area.name}: {area.places}" if area.places else area.name
            for area in self.policy.estimates.response_areas
        }
        area = forms.ChoiceField(label="Response area", choices={"": "Not given", **areas})
        return [
            part("estimates"),
            self._row(
                need=forms.ChoiceField(label="Hospital needed", choices={"": "Not known yet", **NEEDS}),
                **({"response_area": area} if areas else {}),
            ),
            Div(
                Div(
                    self._row(ground_destination=text("By ground to")),
                    self._facts("times", "ground"),
                    output("ground-hospitals"),
                ),
                Div(
                    self._row(destination=text("By air to")),
                    self._facts("times", "air"),
                    output("air-hospitals"),
                ),
                css_class="modes",
            ),
            self._facts("times", "ready"),
        ]

    def _zone(self) -> list[Any]:
        zone = "landing_zone."
        checks = [
            Div(
                self._row(f"{zone}checklist.", **{item.id: yes_or_no(item.label)}),
                css_class=f"check {item.when}",
            )
            for item in self.policy.landing_zone.checklist
        ]
        return [
            output("moved"),
            self._row(zone, night=yes_or_no("Light", "Night", "Day")),
            part("all_clear"),
            *checks,
            self._row(
                "hazard.", **{kind: menu(kind, ["nearby", *COMPASS], "None seen") for kind in ZONE_HAZARDS}
            ),
            Div(
                self._row(zone, name=text("LZ name", "After a road or landmark: Jones Road LZ.")),
                self._position("landing_zone", "LZ coordinates, if away from the scene"),
                output("known-sites"),
                css_id="zone-place",
            ),
            self._row(zone, contact=text("LZ contact"), frequency=text("Frequency", list="frequencies")),
            self._row(zone, surface=one_of("Surface", as_worded(SURFACES))),
            self._row(
                zone,
                length_ft=number("Length (ft)", 20_000, step=50),
                width_ft=number("Width (ft)", 20_000, step=50),
                slope_deg=number("Slope (degrees)", 90, step=1),
                wind_from=menu("Wind blows from", COMPASS),
                wind_mph=number("Wind (mph)", 200, step=5),
                elevation_ft=number("Elevation (ft)", 21_000, -300),
                visibility_mi=number("Visibility (mi)", 200),
                ceiling_ft=number("Ceiling (ft)", 60_000),
                temperature_f=number("Temperature (°F)", 140, -80),
                weather=text("Weather"),
            ),
            output("briefing"),
        ]

    def _review(self) -> list[Any]:
        kinds = {kind: str(Kind(kind).label) for kind in self.policy.requests.kinds}
        return [
            Div(
                self._row(kind=one_of("Ask for", kinds)),
                self._row(
                    already_radioed=forms.BooleanField(label="Already asked for by radio"),
                    drill=forms.BooleanField(label="This is a drill"),
                ),
                self._row(commander_name=text("Incident commander")),
                css_class="first-send",
            ),
            output("summary"),
            self._row(
                callback=text("Callback number", inputmode="tel"),
                preferred_aircraft=text("Preferred aircraft"),
                **self._if_asked(
                    rescuers=number("Rescuers to be carried", 100, step=1, whole=True),
                    resources=text("Other resources needed"),
                ),
            ),
            self._row(equipment=any_of("Special equipment", as_worded(EQUIPMENT))),
        ]
