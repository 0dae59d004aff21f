"""The guided form, built from a region's policy.

It is never posted. An input is named after its fact, or after its path in the API's request body.
A name with a dot in it can never be one that a policy declares.
"""

from typing import Any
from zlib import crc32

from crispy_forms.helper import FormHelper
from crispy_forms.layout import HTML, Div, Field, Layout
from django import forms

from ems_field.field.findings import against_flying, other_findings
from ems_field.field.inputs import (
    any_of,
    as_worded,
    drawn,
    for_fact,
    menu,
    number,
    one_of,
    text,
    tick,
    yes_or_no,
)
from ems_field.geo.point import DIRECTIONS
from ems_field.missions.models import Kind
from ems_field.missions.wording import EQUIPMENT
from ems_field.policy.procedures import CheckItem
from ems_field.policy.rulebook import asked_facts, asked_findings
from ems_field.policy.schema import Policy

STEPS = {"place": "Place", "patient": "Patient", "times": "Time", "zone": "LZ", "review": "Review"}
NATURES = ["Vehicle crash", "Rollover", "Motorcycle crash", "Fall", "Shooting", "Burns", "Medical"]
SCENE_HAZARDS = ["Fire", "Hazardous materials", "Violence", "Traffic", "Drone", "Other aircraft"]
ZONE_HAZARDS = ["Wires", "Poles", "Trees", "Tower", "Fence", "Buildings"]
SURFACES = ["Pavement", "Grass", "Dirt", "Gravel", "Sand", "Snow"]
NEEDS = {
    "trauma": "Trauma I or II",
    "any_trauma": "Trauma, any level",
    "pediatric": "Pediatric trauma",
    "burn": "Burn",
    "stroke": "Stroke",
    "stemi": "STEMI",
    "any": "Nearest",
}
# The flight crew wants these, whatever the rules read.
USUAL_VITALS = ("age_years", "gcs", "sbp", "hr", "rr")
ZONE = "landing_zone."


def part(name: str) -> HTML:
    return HTML(f'{{% include "field/form/{name}.html" %}}')


def output(name: str) -> Div:
    """A place that the browser fills in."""
    return Div(css_id=name, css_class="stack output")


def _head(title: str, *controls: Any) -> Div:
    return Div(HTML(f"<h2>{title}</h2>"), *controls, css_class="head")


def _foot(*controls: Any) -> Div:
    return Div(*controls, part("next"), css_class="foot")


def _pane(*contents: Any, css_class: str = "") -> Div:
    return Div(*contents, css_class=f"pane {css_class}")


def _further_pane(name: str, title: str, *contents: Any, beside: Any = None) -> Div:
    """A pane of rarely needed fields. It replaces its step's first pane until Done is tapped."""
    head = _head(title, *([] if beside is None else [beside]), part("done"))
    return Div(head, *contents, css_id=name, css_class="pane", hidden="")


class GuidedForm(forms.Form):
    use_required_attribute = False

    def __init__(self, policy: Policy) -> None:
        super().__init__()
        self.policy = policy
        self.against_flying, self.other_findings = against_flying(policy), other_findings(policy)
        contents = [self._place(), self._patient(), self._times(), self._zone(), self._review()]
        self.helper = FormHelper()
        self.helper.form_tag = self.helper.include_media = False
        self.helper.disable_csrf = True
        self.helper.layout = Layout(
            *(
                Div(*step, css_id=f"step-{name}", css_class="step", hidden="")
                for name, step in zip(STEPS, contents, strict=True)
            )
        )

    def _ask(self, name: str, field: forms.Field, look: str = "", **options: Any) -> Field:
        field.required = False
        self.fields[name] = field
        return Field(name, wrapper_class=look, **options)

    def _row(self, prefix: str = "", /, **fields: forms.Field) -> Div:
        return Div(*(self._ask(prefix + name, field) for name, field in fields.items()), css_class="row")

    def _fact(self, name: str, look: str = "") -> Field:
        return self._ask(name, for_fact(self.policy.vocabulary.facts[name], name), look)

    def _if_asked(self, **fields: forms.Field) -> dict[str, forms.Field]:
        return {name: field for name, field in fields.items() if name in self.policy.requests.asks}

    def _position(self, owner: str, label: str, **beside: forms.Field) -> Div:
        typed = text(label, placeholder="Any format, or a map link", autocapitalize="off", spellcheck="false")
        axes = {name: drawn() for name in ("latitude", "longitude", "accuracy_ft")}
        inputs = self._row(f"{owner}.", **beside, typed=typed, **axes)
        return Div(part("position"), inputs, css_id=f"position-{owner}", css_class="stack")

    def _place(self) -> list[Any]:
        counties = self.policy.dispatch.counties
        description = text("Describe the place", placeholder="Road, mile marker or landmark")
        return [
            _pane(
                _head("Place"),
                self._position("location", "Or type coordinates", description=description),
                self._fact("scene", "fitted"),
                self._row(
                    nature=text("What happened", list="natures"),
                    incident_name=text("Incident name"),
                    county=menu("County", counties) if len(counties) > 1 else text("County"),
                ),
                self._ask("hazards", any_of("Scene hazards", as_worded(SCENE_HAZARDS)), "fitted"),
                _foot(
                    self._ask("minutes_from_scene", number("Minutes until you arrive", 1440, step=5)),
                    self._ask("patients", number("Patients", 10_000, step=1, whole=True)),
                    self._ask("request.mci", tick("MCI")),
                ),
            )
        ]

    def _vital(self, name: str) -> Div:
        beside: list[Any] = [part("gcs")] if name == "gcs" else []
        if name == "age_years":
            beside = [self._ask("age_years.unit", menu("Unit", ["mo", "wk", "d"], "yr"), "unit")]
        return Div(self._fact(name, "tile"), *beside, css_class=f"vital vital-{name}")

    def _patient(self) -> list[Any]:
        facts = self.policy.vocabulary.facts
        others = [n for n in asked_facts(self.policy) if facts[n].group == "vitals" and n not in USUAL_VITALS]
        weight = Div(
            self._ask("weight.typed", number("Weight", 700, notation="weight"), "tile"),
            self._ask("weight.unit", menu("Unit", ["kg"], "lb"), "unit"),
            css_class="vital vital-weight",
        )
        last_well = text("Last known well", placeholder="A time, or unknown")
        findings = any_of("Findings", asked_findings(self.policy))
        clauses = dict.fromkeys(consult.clause for consult in self.policy.consults)
        return [
            _pane(
                _head("Patient", part("consults"), self._fact("category", "segmented unlabelled")),
                Div(*map(self._vital, USUAL_VITALS), weight, *map(self._vital, others), css_class="vitals"),
                self._ask("findings", findings, template="field/form/findings.html"),
                _foot(
                    part("other_findings"),
                    self._ask("request.last_known_well", last_well, "last-well"),
                    self._ask(
                        "request.sex",
                        one_of("Sex", {"female": "Female", "male": "Male"}),
                        "segmented unlabelled",
                    ),
                ),
            ),
            _further_pane("consults", "Call to a physician", *map(self._consult, clauses)),
        ]

    def _consult(self, clause: str) -> Div:
        # Named after its clause, so that a draft's answers stay with it when the policy changes.
        name = f"consult.{crc32(clause.encode())}"
        row = self._row(
            f"{name}.", physician=text(f"Physician consulted ({clause})"), advice=text("What they said")
        )
        return Div(row, css_id=name, data_consult=clause)

    def _legs(self, mode: str) -> Div:
        legs = (self._fact(f"{mode}_{leg}_min", "leg") for leg in ("eta", "scene", "transport"))
        return Div(*legs, css_class=f"card legs {mode}")

    def _times(self) -> list[Any]:
        areas = {
            area.name: f"{area.name}: {area.places}" if area.places else area.name
            for area in self.policy.estimates.response_areas
        }
        area = forms.ChoiceField(label="Response area", choices={"": "Not given", **areas})
        need = forms.ChoiceField(label="Need", choices={"": "Not known yet", **NEEDS})
        return [
            _pane(
                _head("Air or ground", part("estimates")),
                part("hospital"),
                Div(part("chart"), css_id="chart", css_class="card chart"),
                Div(self._legs("air"), self._legs("ground"), css_class="modes"),
                HTML('<small class="muted" id="eta-parts"></small>'),
                *([self._ask("response_area", area, "inline")] if areas else []),
                _foot(
                    self._fact("ready_min", "leg"),
                    HTML('<button type="button" class="btn" id="not-trapped">Not trapped</button>'),
                ),
            ),
            _further_pane(
                "hospital-choice",
                "Which hospital?",
                output("other-hospitals"),
                Div(
                    Div(self._row(destination=text("By air to")), output("air-hospitals"), css_class="stack"),
                    Div(
                        self._row(ground_destination=text("By ground to")),
                        output("ground-hospitals"),
                        css_class="stack",
                    ),
                    css_class="modes",
                ),
                beside=self._ask("need", need, "inline"),
            ),
        ]

    def _check(self, item: CheckItem) -> Field:
        return self._ask(f"{ZONE}checklist.{item.id}", yes_or_no(item.label), "check")

    def _zone(self) -> list[Any]:
        checks = map(self._check, self.policy.landing_zone.checklist)
        tiles = Div(
            self._ask(f"{ZONE}surface", menu("Surface", SURFACES), "tile"),
            self._ask(f"{ZONE}wind_from", menu("Wind from", DIRECTIONS), "tile"),
            self._ask(f"{ZONE}contact", text("LZ contact"), "tile"),
            part("more_of_zone"),
            css_class="zone-tiles",
        )
        return [
            _pane(
                _head("Landing zone", part("zone_place")),
                Div(
                    Div(part("compass"), tiles, css_class="stack"),
                    Div(HTML('<h3 class="eyebrow" id="checks-done"></h3>'), *checks, css_class="zone-checks"),
                    css_class="zone",
                ),
                *(self._ask(ZONE + name, drawn()) for name in ("hazards", "clear_sides", "ready")),
            ),
            _further_pane(
                "zone-place",
                "Where is the LZ?",
                output("known-sites"),
                self._position(
                    "landing_zone",
                    "Or type coordinates",
                    name=text("LZ name", placeholder="After a road: Jones Road LZ"),
                ),
            ),
            _further_pane("zone-details", "More about the LZ", *self._zone_details()),
        ]

    def _zone_details(self) -> list[Any]:
        return [
            self._ask(f"{ZONE}night", yes_or_no("Light", "Night", "Day"), "segmented"),
            self._row(
                ZONE,
                length_ft=number("Length (ft)", 20_000, step=50),
                width_ft=number("Width (ft)", 20_000, step=50),
                slope_deg=number("Slope (degrees)", 90, step=1),
            ),
            self._row(
                ZONE,
                wind_mph=number("Wind (mph)", 200, step=5),
                frequency=text("Frequency", list="frequencies"),
                elevation_ft=number("Elevation (ft)", 21_000, -300),
            ),
            self._row(
                ZONE,
                visibility_mi=number("Visibility (mi)", 200),
                ceiling_ft=number("Ceiling (ft)", 60_000),
                temperature_f=number("Temperature (°F)", 140, -80),
            ),
            self._row(ZONE, weather=text("Weather")),
        ]

    def _review(self) -> list[Any]:
        requests = self.policy.requests
        kind = one_of("Ask for", {each: str(Kind(each).label) for each in requests.kinds})
        equipment = as_worded([*EQUIPMENT, *requests.special_requests])
        summary = Div(css_id="summary", css_class="card", tabindex="0", role="group", aria_label="Summary")
        inputs = Div(
            Div(
                self._row(already_radioed=tick("Already asked for by radio"), drill=tick("This is a drill")),
                self._row(commander_name=text("Incident commander")),
                css_class="stack first-send",
            ),
            self._row(
                callback=text("Callback number", inputmode="tel"),
                preferred_aircraft=text("Preferred aircraft"),
                **self._if_asked(
                    rescuers=number("Rescuers to be carried", 100, step=1, whole=True),
                    resources=text("Other resources needed"),
                ),
            ),
            self._ask("equipment", any_of("Special equipment", equipment), "fitted"),
            css_class="stack",
        )
        return [
            _pane(
                _head("Review", self._ask("kind", kind, "segmented unlabelled first-send")),
                Div(inputs, summary, css_class="modes"),
            )
        ]
