"""A draft policy: its whole text, and plain fields that write into it."""

from typing import Any, cast

from django import forms

from ems_field.agencies.models import PolicyVersion
from ems_field.agencies.policy_versions import read_policy_file
from ems_field.errors import RefusedError
from ems_field.policy.editing import edited
from ems_field.policy.loading import parse_policy, policy_faults
from ems_field.policy.schema import Policy
from ems_field.review.policy_settings import SETTINGS, file_changes, read_settings
from ems_field.review.rows_field import Row, RowsField

LARGEST_FILE = 1_000_000
LEAST_ROWS = 32

PlainFields: Any = type("PlainFields", (forms.Form,), {name: each.field for name, each in SETTINGS.items()})


def _errors_in(source: str) -> list[forms.ValidationError]:
    """Each carries its line, which the page links to."""
    located = [(fault, fault.line_in(source)) for fault in policy_faults(source)]
    return [
        forms.ValidationError("%(words)s", params={"words": fault.at_line(line), "line": line})
        for fault, line in located
    ]


class DraftForm(PlainFields, forms.ModelForm[PolicyVersion]):  # type: ignore[misc]
    # What the plain fields held when the page was drawn. Only those that differ from it are written.
    shown = forms.JSONField(widget=forms.HiddenInput, required=False)
    upload = forms.FileField(
        label="Or upload a file", help_text="It takes the place of the text below.", required=False
    )

    class Meta:
        model = PolicyVersion
        fields = ["region", "note", "source"]
        widgets = {"source": forms.Textarea({"class": "policy-source", "spellcheck": "false"})}
        help_texts = {
            "source": "Saving checks the file and shows what it would change. It publishes nothing."
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "source" not in self.fields:
            return
        # Blank lines at the top count toward an error's line number.
        cast(forms.CharField, self.fields["source"]).strip = False
        source = self["source"].value() or ""
        self.fields["source"].widget.attrs["rows"] = max(LEAST_ROWS, source.count("\n") + 2)
        if source and not self.is_bound:
            shown = read_settings(source, parse_policy(source))
            self.initial.update(shown, shown=shown)

    def clean_source(self) -> str:
        source: str = self.cleaned_data["source"].replace("\r\n", "\n").rstrip() + "\n"
        return source

    def clean_upload(self) -> str | None:
        file = self.cleaned_data["upload"]
        if file and file.size > LARGEST_FILE:
            raise forms.ValidationError("This is over 1 MB, so it is not a policy file.")
        try:
            return read_policy_file(file.read()) if file else None
        except RefusedError as refusal:
            raise forms.ValidationError(refusal.message) from refusal

    def clean(self) -> None:
        if uploaded := self.cleaned_data.get("upload"):
            # Should it be refused, the box shows it for mending.
            self.data = {**dict(self.data.items()), "source": uploaded}
            self.cleaned_data["source"] = uploaded
            self.errors.pop("source", None)
        if source := self.cleaned_data.get("source"):
            try:
                self.cleaned_data["source"] = self._with_plain_fields(source)
            except RefusedError as refusal:
                self.add_error("source", _errors_in(source) or refusal.message)

    def _refuse_unnamed_rows(self, source: str, policy: Policy) -> None:
        for name, setting in SETTINGS.items():
            rows, in_text = setting.field, cast(list[Row], setting.read(source, policy))
            if isinstance(rows, RowsField) and rows.has_unnamed_row(self[name].data, in_text):
                label = rows.columns[0].label
                self.add_error(name, f"A row has nothing under “{label}”. Fill that in, or clear the row.")

    def _with_plain_fields(self, source: str) -> str:
        policy = parse_policy(source)
        self._refuse_unnamed_rows(source, policy)
        shown = self.cleaned_data.get("shown")
        shown = shown if isinstance(shown, dict) else {}
        typed = {name: self.cleaned_data[name] for name in SETTINGS if name in self.cleaned_data}
        changed = {name: value for name, value in typed.items() if value != shown.get(name, value)}
        if not changed:
            return source
        in_text = read_settings(source, policy)
        for name, value in changed.items():
            if in_text[name] not in (shown[name], value):
                self.add_error(name, "The file's text gives this a new value too. Change it in one place.")
        source = edited(source, file_changes(changed, policy))
        for fault in policy_faults(source):
            blamed = [
                name for name in changed if fault.path[: len(SETTINGS[name].keys)] == SETTINGS[name].keys
            ]
            self.add_error(blamed[0] if blamed else None, fault.message if blamed else str(fault))
        return source
