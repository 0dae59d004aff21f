"""The refusal form as the tablet shows it. static/field/refusal/form.js fills it in and queues it."""

from crispy_forms.helper import FormHelper
from crispy_forms.layout import HTML, Div, Fieldset, Layout
from django import forms

from ems_field.refusals.models import CAPACITY, Refused

ALTERNATIVES = ["Ground ambulance", "Treatment on scene", "Own transport", "Call 911 again at any time"]


def _text(label: str) -> forms.CharField:
    return forms.CharField(label=label, required=False, max_length=2000)


def _chips(label: str, choices: dict[str, str]) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label, choices=list(choices.items()), widget=forms.RadioSelect, required=False
    )


def _signature(name: str, label: str) -> HTML:
    return HTML(f'{{% include "field/signature.html" with name="{name}" label="{label}" %}}')


class RefusalForm(forms.Form):
    prefix = "refusal"

    refused = _chips("What is refused", dict(Refused.choices))
    patient_name = _text("Patient's name")
    patient_age_years = _text("Age in years")
    refused_by = _chips("Who refuses", {"patient": "The patient", "guardian": "A guardian"})
    guardian_name = _text("Guardian's name")
    relationship = _text("Relationship to the patient")
    language = _chips("Language", {"en": "English", "es": "Español"})
    risks_explained = forms.BooleanField(label="I explained these risks", required=False)
    alternatives = forms.MultipleChoiceField(
        label="Alternatives offered",
        choices=[(text, text) for text in ALTERNATIVES],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    base_physician = _text("Base physician contacted")
    interpreter = _text("Interpreter")
    no_signature_reason = _text("If there is no signature, why")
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
            Fieldset(
                "Who and what",
                "refused",
                Div("patient_name", "patient_age_years", css_class="row"),
                "refused_by",
                Div(Div("guardian_name", "relationship", css_class="row"), data_guardian=""),
                css_class="card",
            ),
            Fieldset(
                "Capacity (being oriented is not enough)",
                Div(*CAPACITY, css_class="row"),
                css_class="card",
            ),
            Fieldset(
                "Read this aloud",
                "language",
                HTML('<p class="script" data-risk></p>'),
                "risks_explained",
                "alternatives",
                Div("base_physician", "interpreter", css_class="row"),
                css_class="card",
            ),
            Fieldset(
                "Signatures",
                _signature("patient_signature", "Patient or guardian"),
                "no_signature_reason",
                _signature("witness_signature", "Witness"),
                "witness_name",
                _signature("provider_signature", "Provider"),
                "provider_name",
                "notes",
                css_class="card",
            ),
        )
