"""The dispatcher's call sheet."""

from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import timezone

from ems_field.agencies.models import Region
from ems_field.ground.advice import Advice, advise, follow_questions, zones_missed
from ems_field.ground.rules import ground_rules, zone_of
from ems_field.ground.services import whole_second_now
from ems_field.policy.ground import Facility
from ems_field.tabular.values import instants_of
from ems_field.ui.choices import offer_choices

CLOCKS = {
    "psap_notified": "PSAP picked up",
    "emd_notified": "EMD picked up",
    "address_determined": "Address confirmed",
    "prioritized": "Prioritized",
    "unit_notified": "Unit notified",
}
KEPT = ("call_id", "municipality", "address", "callback", "unit", "is_echo", "is_med_zero", "is_staged")


class MutualAidForm(forms.Form):
    mutual_aid_agency = forms.CharField(label="The agency", max_length=120, required=False)
    mutual_aid_eta_min = forms.FloatField(label="Their ETA", min_value=0, max_value=1440, required=False)


class SheetForm(forms.Form):
    call_id = forms.CharField(label="Call ID", max_length=60)
    address = forms.CharField(max_length=200, required=False)
    callback = forms.CharField(
        label="Call-back number", max_length=40, required=False, widget=forms.TextInput({"type": "tel"})
    )
    municipality = forms.ChoiceField(required=False)
    priority = forms.TypedChoiceField(coerce=int, empty_value=None, required=False, widget=forms.RadioSelect)
    is_echo = forms.BooleanField(label="ECHO: not breathing effectively", required=False)
    is_med_zero = forms.BooleanField(label="Med-Zero", required=False)
    is_staged = forms.BooleanField(label="Staging", required=False)
    facility = forms.ChoiceField(label="Place", required=False)
    unit = forms.CharField(max_length=60, required=False)
    eta_min = forms.FloatField(label="Unit's ETA (min)", min_value=0, max_value=1440, required=False)

    def __init__(self, region: Region, data: QueryDict | None = None, **options: Any) -> None:
        super().__init__(data, **options)
        self.region, self.rules = region, ground_rules(region)
        places = sorted(name for zone in self.rules.zones for name in zone.municipalities)
        choices: dict[str, list[tuple[object, str]]] = {
            "municipality": [("", "Not known yet"), *((name, name) for name in places)],
            "priority": [(each.number, f"{each.number}: {each.text}") for each in self.rules.priorities],
            "facility": [("", "Anywhere else"), *((each.name, each.name) for each in self.rules.facilities)],
        }
        for name, options_offered in choices.items():
            offer_choices(self, name, options_offered)
        for name, label in CLOCKS.items():
            widget = forms.TimeInput({"placeholder": "HH:MM:SS", "class": "form-control"})
            self.fields[name] = forms.TimeField(label=label, required=False, widget=widget)
        self.place: Facility | None = None
        self.question_names: list[str] = []
        for number, facility in enumerate(self.rules.facilities):
            if facility.name == self.data.get("facility"):
                self.place = facility
                self._add_questions(number, facility)

    def _add_questions(self, number: int, facility: Facility) -> None:
        for index, question in enumerate(facility.questions):
            answers = ["yes", "no", *(["unknown"] if question.unknown_is else [])]
            self.question_names.append(name := f"question_{number}_{index}")
            self.fields[name] = forms.ChoiceField(
                label=question.text,
                choices=[(answer, answer.title()) for answer in answers],
                required=False,
                widget=forms.RadioSelect,
            )

    def clocks(self) -> list[forms.BoundField]:
        return [self[name] for name in CLOCKS]

    def _instant(self, name: str) -> datetime | None:
        """The instant nearest to now at which the region's clocks showed the typed time."""
        if (clock := self.cleaned_data.get(name)) is None:
            return None
        now, zone = timezone.now(), self.region.zone
        days = [now.astimezone(zone).date() + timedelta(days=shift) for shift in (-1, 0, 1)]
        found = [at for day in days for at in instants_of(datetime.combine(day, clock), zone)]
        return min(found, key=lambda at: abs(at - now))

    def clean(self) -> None:
        given = self.cleaned_data
        answers = [given.get(name, "") for name in self.question_names]
        reached, determinant = follow_questions(self.place, answers) if self.place else (0, None)
        self.questions = [self[name] for name in self.question_names[:reached]]
        # ECHO settles the response whatever the answers are.
        is_open = self.place and determinant is None and not given["is_echo"]
        self.open_question = self.questions[-1].label if is_open and self.questions else ""
        self.zone = zone_of(self.rules, given["municipality"]) if given.get("municipality") else None
        self.advice: Advice = advise(
            self.rules,
            chosen=given.get("priority"),
            determinant=determinant,
            is_echo=given["is_echo"],
            zone=self.zone,
            eta_min=given.get("eta_min"),
        )
        self.zones_missed = (
            [] if self.zone else zones_missed(self.rules, self.advice.priority, given.get("eta_min"))
        )
        self.times = {name: self._instant(name) for name in CLOCKS}
        notified = self.times["unit_notified"] = self.times["unit_notified"] or whole_second_now()
        if self.advice.priority is None:
            self.add_error("priority", "Choose a priority.")
        if notified > timezone.now() + timedelta(minutes=2):
            self.add_error("unit_notified", "That is in the future. Use 24-hour time.")
        if (self.times["emd_notified"] or notified) > notified:
            self.add_error("emd_notified", "That is after the unit was notified.")

    def call_values(self) -> dict[str, object]:
        assert self.advice.priority is not None, "a valid sheet has a priority"
        kept = {name: self.cleaned_data[name] for name in KEPT}
        return {**kept, **self.times, "priority": self.advice.priority.number, "zone": self.zone}
