"""The kinds of input on the guided form. None is required: a blank never blocks a request."""

from collections.abc import Iterable, Mapping
from typing import Any

from django import forms

from ems_field.policy.facts import Fact

# Where a fact's own label is too long for its tile or row.
SHORT_LABELS = {
    "sbp": "BP",
    "hr": "Pulse",
    "rr": "Resp.",
    "spo2_room_air": "SpO2 %, room air",
    "age_years": "Age",
    "ground_scene_min": "On scene",
    "air_scene_min": "On scene",
    "ground_transport_min": "Drive",
    "air_transport_min": "Flight",
    "ready_min": "Until the patient can be moved",
    "ground_eta_min": "Ambulance ETA",
    "air_eta_min": "Aircraft ETA",
}
# The notations in static/field/form/notation.js.
NOTATIONS = {"sbp": "pressure", "age_years": "age", "gcs": "gcs", "hr": "pulse", "rr": "breaths"}


def text(label: str, hint: str = "", **attrs: Any) -> forms.Field:
    return forms.CharField(label=label, help_text=hint, max_length=500, widget=forms.TextInput(attrs))


def number(
    label: str, high: float, low: float = 0, *, step: int = 0, whole: bool = False, notation: str = ""
) -> forms.Field:
    """A text input, because a number input throws away what it cannot read. `step` adds steppers."""
    attrs = {
        "data-low": low,
        "data-high": high,
        "data-step": step or False,
        "data-whole": whole,
        "data-notation": notation or False,
        # The iOS number pad has no minus.
        "inputmode": "text" if low < 0 else "decimal",
    }
    return forms.CharField(label=label, max_length=500, widget=forms.TextInput(attrs))


def drawn() -> forms.Field:
    """An answer that is given on a drawing, a map or a button, and kept as JSON."""
    return forms.CharField(widget=forms.HiddenInput)


def tick(label: str) -> forms.Field:
    return forms.BooleanField(label=label)


def one_of(label: str, choices: Mapping[str, str]) -> forms.Field:
    return forms.ChoiceField(label=label, choices=choices, widget=forms.RadioSelect)


def yes_or_no(label: str, yes: str = "Yes", no: str = "No") -> forms.Field:
    return one_of(label, {"true": yes, "false": no})


def any_of(label: str, choices: Mapping[str, str | Mapping[str, str]]) -> forms.Field:
    return forms.MultipleChoiceField(label=label, choices=choices, widget=forms.CheckboxSelectMultiple)


def menu(label: str, choices: Iterable[str], blank: str = "Not given") -> forms.Field:
    return forms.ChoiceField(label=label, choices={"": blank, **as_worded(choices)})


def as_worded(choices: Iterable[str]) -> dict[str, str]:
    return {choice: choice for choice in choices}


def for_fact(fact: Fact, name: str = "") -> forms.Field:
    if fact.choices:
        return one_of(fact.label, fact.choices)
    label = SHORT_LABELS.get(name, f"{fact.label} ({fact.unit})" if fact.unit else fact.label)
    step = 1 if fact.group == "times" else 0
    field = number(label, fact.high, fact.low, step=step, whole=fact.whole, notation=NOTATIONS.get(name, ""))
    field.widget.attrs["data-unit"] = fact.unit or False
    if fact.group == "times":
        field.widget.attrs["aria-label"] = f"{fact.label}, in minutes"
    return field
