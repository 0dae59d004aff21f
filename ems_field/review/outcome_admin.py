"""A patient's outcome in admin: the form on a case's page, the list and the import."""

from datetime import datetime
from typing import Any, cast
from uuid import UUID

from django import forms
from django.contrib import admin
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import reverse

from ems_field.agencies.import_admin import ImportAdmin
from ems_field.agencies.models import Person, Region
from ems_field.review.models import Disposition, Necessity, PatientOutcome
from ems_field.review.outcome_import import OutcomeImporter
from ems_field.review.outcomes import RECORDED, record_outcome
from ems_field.ui.choices import offer_choices


def outcome_rows(region: Region, case_id: UUID) -> list[tuple[str, object]]:
    stored = PatientOutcome.objects.filter(region=region, case_id=case_id).first()
    return [
        (f"{datetime.fromisoformat(at).astimezone(region.zone):%Y-%m-%d %H:%M}", f"{words} ({source})")
        for at, source, words in (stored.history if stored else ())
    ]


class OutcomeForm(forms.ModelForm[PatientOutcome]):
    class Meta:
        model = PatientOutcome
        fields = RECORDED

    def __init__(self, request: HttpRequest, region: Region, case_id: UUID, *, is_alone: bool = True) -> None:
        """With `is_alone` false it is posted along with a review, so leaving it unchanged is no error."""
        self.is_alone = is_alone
        self.request, self.region, self.case_id = request, region, case_id
        super().__init__(
            request.POST if request.method == "POST" else None,
            instance=PatientOutcome.objects.filter(region=region, case_id=case_id).first(),
            label_suffix="",
        )
        for field in self.fields.values():
            # Only what this person changed is written, so a page drawn before an import cannot undo it.
            field.show_hidden_initial = True
        offer_choices(self, "patient_outcome", [("", "Not known yet"), *Disposition.choices])
        offer_choices(self, "necessity", [("", "No finding yet"), *Necessity.choices])

    def clean(self) -> None:
        if self.is_alone and not self.has_changed():
            self.add_error("patient_outcome", "Nothing has changed. Give an outcome, a score or a finding.")

    def record(self, model_admin: "admin.ModelAdmin[Any]") -> HttpResponse:
        changed = {name: self.cleaned_data[name] for name in self.changed_data}
        record_outcome(
            region=self.region, case_id=self.case_id, by=cast(Person, self.request.user), **changed
        )
        model_admin.message_user(self.request, "The patient's outcome is recorded.")
        return HttpResponseRedirect(self.request.get_full_path())


@admin.register(PatientOutcome)
class PatientOutcomeAdmin(ImportAdmin):
    """Lists and imports outcomes. Adding or changing one leads to its case's page."""

    importer = OutcomeImporter
    list_display = ["case_id", *RECORDED]
    list_filter = ["patient_outcome", "necessity"]
    ordering = ["-id"]
    actions = None

    def has_delete_permission(self, request: HttpRequest, obj: PatientOutcome | None = None) -> bool:
        return False

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        return redirect(f"{reverse('admin:missions_request_changelist')}?review=no_outcome")

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        if (outcome := self.get_object(request, object_id)) is None:
            raise Http404
        if outcome.region.ground_decisions.filter(pk=outcome.case_id).exists():
            return redirect("admin:field_grounddecision_change", outcome.case_id)
        if outcome.region.refusals.filter(pk=outcome.case_id).exists():
            return redirect("admin:refusals_refusal_change", outcome.case_id)
        return redirect("admin:missions_request_change", outcome.case_id)
