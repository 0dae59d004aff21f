"""A form that amends a request. It sends only what was changed, so a medic's edits are not undone."""

from collections.abc import Mapping
from uuid import uuid4

from django import forms
from django.http import QueryDict

from ems_field.agencies.models import Person
from ems_field.console.acting import action_once
from ems_field.console.positions import PositionForm
from ems_field.missions import services
from ems_field.missions.models import Request
from ems_field.missions.schemas import Action


def text_field(label: str) -> forms.CharField:
    return forms.CharField(label=label, required=False, max_length=2000)


def number_field(label: str, least: float, most: float) -> forms.FloatField:
    return forms.FloatField(label=label, required=False, min_value=least, max_value=most)


class AmendmentForm(PositionForm):
    id = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4)
    # What the page showed, which is what "changed" is measured against.
    shown = forms.JSONField(widget=forms.HiddenInput, required=False)

    def __init__(self, request: Request, data: QueryDict | None, stored: Mapping[str, object]) -> None:
        shown = {name: _as_typed(value) for name, value in stored.items()}
        super().__init__(request.region, data, initial=shown | {"shown": shown})
        self.request = request

    def clean_shown(self) -> dict[str, object]:
        shown = self.cleaned_data["shown"]
        return shown if isinstance(shown, dict) else {}

    def amendment(self, changed: dict[str, object]) -> dict[str, object]:
        """Turns the changed part of `cleaned_data` into the fields of an `amend` action."""
        raise NotImplementedError

    def send(self, actor: Person) -> Action | None:
        shown = self.cleaned_data["shown"]
        changed = {
            name: self.cleaned_data[name]
            for name, field in self.fields.items()
            if not field.widget.is_hidden and field.has_changed(shown.get(name), self[name].data)
        }
        if not changed:
            return None
        content = {"action": "amend", **self.amendment(changed)}
        action = action_once(self.cleaned_data["id"], actor, content)
        services.act(actor=actor, request_id=self.request.pk, payload=action)
        return action


def _as_typed(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value
