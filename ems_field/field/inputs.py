"""The kinds of input on the guided form. None is required: a blank never blocks a request."""

from collections.abc import Iterable
from typing import Any

from django import forms

from ems_field.policy.facts import Fact


def text(label: str, hint: str = "", **attrs: Any) -> forms.Field:
    return forms.CharField(label=label, help_text=hint, max_length=500, widget=forms.TextInput(attrs))


def number(label: str, high: float, low: float = 0, *, step: int = 0, whole: bool = False) -> forms.Field:
    """A text input, because a number input throws away what it cannot read. `step` adds steppers."""
    attrs = {"data-low": low, "data-high": high, "data-step": step or False, "data-whole": whole}
    # The iOS number pad has no minus.
    return forms.CharField(
        label=label, widget=forms.TextInput({**attrs, "inputmode": "text" if low < 0 else "decimal"})
    )


def one_of(label: str, choices: dict[Any, str]) -> forms.Field:
    return forms.ChoiceField(label=label, choices=choices, widget=forms.RadioSelect)


def yes_or_no(label: str, yes: str = "Yes", no: str = "No") -> forms.Field:
    return one_of(label, {"true": yes, "false": no})


def any_of(label: str, choices: dict[str, Any]) -> forms.Field:
    return forms.MultipleChoiceField(label=label, choices=choices, widget=forms.CheckboxSelectMultiple)


def menu(label: str, choices: Iterable[str], blank: str = "Not given") -> forms.Field:
    return forms.ChoiceField(label=label, choices={"": blank, **as_worded(choices)})


def as_worded(choices: Iterable[str]) -> dict[str, str]:
    return {choice: choice for choice in choices}


def for_fact(fact: Fact) -> forms.Field:
    if fact.choices:
        return one_of(fact.label, fact.choices)
    label = f"{fact.label} ({fact.unit})" if fact.unit else fact.label
    step = 1 if fact.whole or fact.group == "times" else 0
    return number(label, fact.high, fact.low, step=step, whole=fact.whole)
