"""Sets what a form's field offers, for choices that depend on who is asking."""

from collections.abc import Iterable
from typing import Any, cast

from django import forms
from django.db.models import QuerySet


def offer_choices(form: forms.BaseForm, name: str, choices: Iterable[tuple[object, str]]) -> None:
    cast(forms.ChoiceField, form.fields[name]).choices = list(choices)


def offer_records(form: forms.BaseForm, name: str, records: QuerySet[Any]) -> None:
    cast("forms.ModelChoiceField[Any]", form.fields[name]).queryset = records
