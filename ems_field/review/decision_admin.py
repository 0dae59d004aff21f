"""Adds the patient's outcome to the page of a decision to go by ground."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from ems_field.field.admin import GroundDecisionAdmin
from ems_field.field.models import GroundDecision
from ems_field.review.figure_filter import FigureFilter
from ems_field.review.ground_decisions import never_requested, with_outcomes
from ems_field.review.models import Disposition
from ems_field.review.outcome_admin import OutcomeForm, outcome_rows
from ems_field.ui.pdf import Section

admin.site.unregister(GroundDecision)


@admin.register(GroundDecision)
class ReviewedDecisionAdmin(GroundDecisionAdmin):
    record_template = "review/decision.html"
    list_display = [*GroundDecisionAdmin.list_display, "outcome"]
    list_filter = [FigureFilter, "verdict", "drill"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[GroundDecision]:
        return with_outcomes(super().get_queryset(request))

    def outcome(self, decision: Any) -> str:
        return dict(Disposition.choices).get(decision.patient_outcome, "")

    def sections(self, request: HttpRequest, record: GroundDecision, *, on_paper: bool) -> list[Section]:
        told = super().sections(request, record, on_paper=on_paper)
        return [*told, ("Patient's outcome", outcome_rows(record.region, record.pk))]

    def change_view(
        self,
        request: HttpRequest,
        object_id: str,
        form_url: str = "",
        extra_context: dict[str, Any] | None = None,
    ) -> HttpResponse:
        decision = self.record_or_404(request, object_id)
        stands = never_requested(decision.region).filter(pk=decision.pk).exists()
        form = OutcomeForm(request, decision.region, decision.pk) if stands else None
        if form and form.is_valid():
            return form.record(self)
        return super().change_view(request, object_id, form_url, {"outcome_form": form})
