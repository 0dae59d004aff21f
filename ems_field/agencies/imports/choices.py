"""A person's choices for an import: which column is which, what the file's words mean, and options."""

from django import forms
from pydantic import BaseModel

from ems_field.agencies.models import Region, RememberedChoices
from ems_field.errors import Problem, RefusedError

SKIP = "skip"
# By the name of a field of the import's options form. A blank number is None.
Options = dict[str, bool | float | str | None]


class OptionsForm(forms.Form):
    """Each field is also a flag of the import's command. Options are not remembered."""

    skip_faulty = forms.BooleanField(label="Skip rows that are at fault", required=False)


class Choices(BaseModel):
    # By a title's `name_key`: its column, or "" for none.
    columns: dict[str, str] = {}
    # By column, then by the value in lower case.
    words: dict[str, dict[str, str]] = {}
    options: dict[str, str] = {}

    def meaning(self, column: str, text: str) -> str | None:
        return self.words.get(column, {}).get(text.casefold())

    def updated_by(self, later: "Choices") -> "Choices":
        # The latest pick goes last, where it wins over another title picked for the same column.
        columns = {key: column for key, column in self.columns.items() if key not in later.columns}
        words = {
            name: self.words.get(name, {}) | later.words.get(name, {}) for name in self.words | later.words
        }
        return Choices(columns=columns | later.columns, words=words, options=later.options)

    def cleaned_options(self, form_class: type[forms.Form]) -> Options:
        form = form_class(self.options)
        for name, errors in form.errors.items():
            raise RefusedError(Problem.INVALID, f"{form[name].label}: {errors[0]}", field=name)
        return form.cleaned_data


def remembered(region: Region, subject: str) -> Choices:
    stored = RememberedChoices.objects.filter(region=region, subject=subject).first()
    return Choices(columns=dict(stored.columns), words=stored.words) if stored else Choices()


def remember(region: Region, subject: str, choices: Choices) -> None:
    defaults = {"columns": list(choices.columns.items()), "words": choices.words}
    RememberedChoices.objects.update_or_create(region=region, subject=subject, defaults=defaults)
