"""What a crew tells a dispatcher about the patient, and the hospital, times and verdict that follow."""

from collections.abc import Iterable
from functools import cached_property
from math import ceil, floor

from django import forms

from ems_field.agencies.models import SiteKind
from ems_field.console.cards import VERDICT_TONES
from ems_field.console.positions import PositionForm
from ems_field.field.estimates import Estimate, estimate
from ems_field.missions.wording import EQUIPMENT
from ems_field.policy.assess import turns_on_extrication
from ems_field.policy.facts import UNTIMED_EXTRICATION, VERDICTS, Fact, Facts, findings_in
from ems_field.policy.rulebook import HOSPITAL_KINDS, asked_facts, asked_findings
from ems_field.policy.schema import Policy
from ems_field.roads.selectors import roads_of
from ems_field.travel.plan import Chosen
from ems_field.travel.times import Scene


def equipment_field(policy: Policy, held: Iterable[str] = ()) -> forms.Field:
    offered = (*EQUIPMENT, *policy.requests.special_requests, *held)
    return forms.MultipleChoiceField(
        label="Special requests",
        choices={words: words for words in offered},
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )


def fact_field(fact: Fact) -> forms.Field:
    if fact.choices:
        return forms.ChoiceField(label=fact.label, choices={"": "Not given", **fact.choices}, required=False)
    label = f"{fact.label} ({fact.unit})" if fact.unit else fact.label
    if fact.whole:
        return forms.IntegerField(
            label=label, required=False, min_value=ceil(fact.low), max_value=floor(fact.high)
        )
    return forms.FloatField(label=label, required=False, min_value=fact.low, max_value=fact.high)


class PatientForm(PositionForm):
    """Each input is named after its fact, and all are optional."""

    def ask_about_patient(self, policy: Policy, given: Facts) -> None:
        """Adds the policy's questions, and any others that `given` already answers."""
        self.policy, words = policy, policy.vocabulary
        wanted = {*asked_facts(policy), *given} - {"findings"}
        self.fact_names = [
            name for name, fact in words.facts.items() if name in wanted or fact.group == "vitals"
        ]
        times = [name for name in self.fact_names if words.facts[name].group == "times"]
        findings = asked_findings(policy)
        for name in findings_in(given):
            findings.setdefault(words.finding_groups[name], {})[name] = words.finding_labels[name]
        asked: dict[str, forms.Field] = {
            **{name: fact_field(words.facts[name]) for name in self.fact_names if name not in times},
            "no_findings": forms.BooleanField(
                label="The crew reports none of these findings", required=False
            ),
            "findings": forms.MultipleChoiceField(
                choices=words.finding_labels, widget=forms.CheckboxSelectMultiple, required=False
            ),
            "destination": forms.CharField(
                label="Hospital",
                help_text="Blank takes the one that the patient needs.",
                widget=forms.TextInput({"list": "hospitals"}),
                max_length=2000,
                required=False,
            ),
            **{name: fact_field(words.facts[name]) for name in times},
        }
        # Any known finding is accepted, since those on offer can change while the page is open.
        asked["findings"].widget.choices = findings
        self.fields.update(asked)
        self.patient_names = list(asked)

    def hospital_names(self) -> Iterable[str]:
        return self.region.sites.filter(is_active=True, kind=SiteKind.HOSPITAL).values_list("name", flat=True)

    def patient_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.patient_names]

    def call_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in self.patient_names]

    def has_patient(self) -> bool:
        return any(field.value() or type(field.value()) in (int, float) for field in self.patient_fields())

    @cached_property
    def facts(self) -> Facts:
        """The valid facts entered so far. Call `is_valid` first."""
        given = self.cleaned_data
        facts = {name: given[name] for name in self.fact_names if given.get(name) not in (None, "")}
        if given.get("findings") or given.get("no_findings"):
            facts["findings"] = given.get("findings", [])
        return facts

    def scene(self) -> Scene:
        return Scene(self.point)

    def chosen(self) -> Chosen:
        hospital = self.cleaned_data.get("destination")
        return Chosen(ground=hospital, air=hospital)

    def left_blank(self) -> list[str]:
        return []

    @cached_property
    def estimate(self) -> Estimate:
        return estimate(
            self.region,
            self.scene(),
            self.facts,
            self.chosen(),
            policy=self.policy,
            left_blank=self.left_blank(),
        )

    def estimated_details(self) -> dict[str, object]:
        plan = self.estimate.plan
        ground, air = (None, None) if plan.is_provisional else plan.hospitals
        return {
            "estimated": list(self.estimate.times) or None,
            "destination": air,
            "ground_destination": ground,
        }

    def advice(self) -> dict[str, object]:
        """For templates/dispatch/advice.html."""
        found, labels = self.estimate, self.policy.vocabulary.facts
        verdict, saved = found.assessment["verdict"], found.assessment["times"]["saved_min"]
        is_open = turns_on_extrication(self.policy, {**self.facts, **found.times}, verdict)
        point = self.point
        roads = roads_of(self.region) if point else None
        by_ground = found.plan.ground and found.plan.ground.hospital
        return {
            "found": found,
            "place": roads and point and roads.place(point),
            "credit": roads and roads.credit,
            "drive": next((trip for trip in found.trips if trip.hospital.name == by_ground), None),
            "times": self.facts | found.times,
            "verdict": f"{UNTIMED_EXTRICATION}. If not trapped: {VERDICTS[verdict].lower()}."
            if is_open
            else VERDICTS[verdict],
            "tone": "warn" if is_open else VERDICT_TONES.get(verdict, "info"),
            "saved": saved,
            "lost": saved and -saved,
            "is_placed": bool(point),
            "missing": [labels[name].label for name in found.assessment["missing"]],
            "unread": [field.label for field in self.patient_fields() if field.errors],
            "others": [
                (each, HOSPITAL_KINDS[each.need], VERDICTS[each.verdict]) for each in found.alternatives
            ],
        }
