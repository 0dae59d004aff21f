"""The refusal form as the tablet shows it. static/field/refusal/form.js fills it in and queues it."""

import json

from crispy_forms.helper import FormHelper
from crispy_forms.layout import HTML, Div, Field, Layout
from django import forms

from ems_field.refusals.models import ADULT_AGE, CAPACITY, MINOR_ALONE, NO_CAPACITY, Refused
from ems_field.refusals.validity import FULL_GCS, FULL_MOTOR_GCS, INCAPACITATING
from ems_field.refusals.wording import PATIENT_WORDS

ALTERNATIVES = ["Ground ambulance", "Treatment on scene", "Own transport", "Call 911 again at any time"]


def _text(label: str) -> forms.CharField:
    return forms.CharField(label=label, required=False, max_length=2000)


def _number(label: str) -> forms.CharField:
    return forms.CharField(label=label, required=False, widget=forms.TextInput({"inputmode": "decimal"}))


def _chips(label: str, choices: dict[str, str]) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label, choices=list(choices.items()), widget=forms.RadioSelect, required=False
    )


def _signature(name: str, label: str) -> HTML:
    return HTML(f'{{% include "field/signature.html" with name="{name}" label="{label}" %}}')


def _part(name: str) -> HTML:
    return HTML(f'{{% include "field/refusal/{name}.html" %}}')


def _segmented(name: str) -> Field:
    return Field(name, wrapper_class="segmented")


def _step(name: str, *contents: object) -> Div:
    return Div(*contents, css_class="stack", data_refusal_step=name)


class RefusalForm(forms.Form):
    prefix = "refusal"

    refused = _chips("What is refused", dict(Refused.choices))
    patient_name = _text("Patient's name")
    patient_age_years = _number("Age")
    refused_by = _chips("Who refuses", {"patient": "The patient", "guardian": "A guardian"})
    guardian_name = _text("Guardian's name")
    relationship = _text("Relationship to the patient")
    language = _chips("Their language", {"en": "English", "es": "Español"})
    intoxicated = _chips("Intoxicated by alcohol or drugs", {"yes": "Yes", "no": "No"})
    gcs_now = _number("Patient's GCS now")
    risks_explained = forms.BooleanField(label="I explained these risks", required=False)
    alternatives = forms.MultipleChoiceField(
        label="Alternatives offered",
        choices=[(text, text) for text in ALTERNATIVES],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    base_physician = _text("Base physician contacted")
    interpreter = _text("Interpreter")
    no_signature_reason = _text("Why there is no signature")
    witness_name = _text("Witness's name")
    provider_name = _text("Provider's name")
    notes = _text("Notes")

    def __init__(self) -> None:
        super().__init__()
        for test, label in CAPACITY.items():
            self.fields[test] = _chips(label, {"true": "Yes", "false": "No"})
        self.helper = FormHelper()
        self.helper.form_tag = self.helper.include_media = False
        self.helper.disable_csrf = True
        self.helper.layout = Layout(
            _step(
                "who",
                Field("refused", wrapper_class="grid-choices"),
                Div("patient_name", "patient_age_years", css_class="grid"),
                Div(_segmented("refused_by"), _segmented("language"), css_class="grid wide"),
                Div(
                    Div("guardian_name", data_guardian=""),
                    Div("relationship", data_guardian=""),
                    "interpreter",
                    css_class="grid",
                ),
            ),
            _step(
                "capacity",
                _part("capacity"),
                Div(
                    *map(_segmented, [*CAPACITY, "intoxicated"]), "gcs_now", css_class="grid questions-across"
                ),
            ),
            _step("risks", _part("risks"), "risks_explained", "alternatives", "base_physician"),
            _step("sign", _part("patient")),
            _step(
                "witness",
                Div(
                    Div("witness_name", _signature("witness_signature", "Witness")),
                    Div("provider_name", _signature("provider_signature", "Provider")),
                    css_class="grid pads",
                ),
                Div(Div("no_signature_reason", data_unsigned=""), "notes", css_class="grid wide"),
            ),
        )

    @property
    def rules(self) -> str:
        """What validity.js and wording.js need, as JSON."""
        limits = {"adultAge": ADULT_AGE, "fullGcs": FULL_GCS, "fullMotorGcs": FULL_MOTOR_GCS}
        labels = {"noCapacity": NO_CAPACITY, "minorAlone": MINOR_ALONE, "incapacitating": INCAPACITATING}
        return json.dumps({**limits, **labels, "tests": list(CAPACITY), "words": PATIENT_WORDS})
