"""Adds a review and an outcome to the page of a refusal that has no request, and so no case page."""

from typing import Any, TypedDict

from django.contrib import admin
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django_stubs_ext import WithAnnotations

from ems_field.missions.models import Request
from ems_field.refusals.admin import FlaggedAloneFilter, RefusalAdmin, flagged_alone
from ems_field.refusals.models import Refusal
from ems_field.review.case_admin import ReviewForm
from ems_field.review.case_record import review_rows
from ems_field.review.figure_filter import FigureFilter
from ems_field.review.models import ReviewEntry
from ems_field.review.outcome_admin import OutcomeForm, outcome_rows
from ems_field.review.patients import not_valid_and_alone
from ems_field.ui.pdf import Section


class Reviewed(TypedDict):
    signed_off: bool | None
    reviewer: int | None


def _with_review(refusals: QuerySet[Refusal]) -> "QuerySet[WithAnnotations[Refusal, Reviewed]]":
    latest = ReviewEntry.objects.filter(refusal=OuterRef("pk")).order_by("-id")[:1]
    return refusals.annotate(
        signed_off=Subquery(latest.values("signs_off")), reviewer=Subquery(latest.values("assignee"))
    )


def _not_signed_off(refusals: QuerySet[Refusal]) -> "QuerySet[WithAnnotations[Refusal, Reviewed]]":
    return _with_review(refusals).exclude(signed_off=True, signed_off__isnull=False)


def awaiting_review(refusals: QuerySet[Refusal]) -> QuerySet[Refusal]:
    return _not_signed_off(flagged_alone(refusals))


class RefusalReviewFilter(admin.SimpleListFilter):
    title = parameter_name = "review"

    def lookups(self, request: HttpRequest, model_admin: object) -> list[tuple[str, str]]:
        return [
            ("flagged", "Flagged, with no request, not signed off"),
            ("mine", "Assigned to me"),
            ("done", "Signed off"),
        ]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Refusal]) -> QuerySet[Refusal]:
        match self.value():
            case "flagged":
                return awaiting_review(queryset)
            case "mine":
                return _not_signed_off(queryset).filter(reviewer=request.user.pk)
            case "done":
                return _with_review(queryset).filter(signed_off=True)
        return queryset


admin.site.unregister(Refusal)


@admin.register(Refusal)
class ReviewedRefusalAdmin(RefusalAdmin):
    record_template = "review/refusal.html"
    list_display = [*RefusalAdmin.list_display, "review"]
    list_filter = [FigureFilter, RefusalReviewFilter, FlaggedAloneFilter, "refused", "drill"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Refusal]:
        return _with_review(super().get_queryset(request))

    def review(self, refusal: "WithAnnotations[Refusal, Reviewed]") -> str:
        return "Signed off" if refusal.signed_off else "Assigned" if refusal.reviewer else ""

    def sections(self, request: HttpRequest, record: Refusal, *, on_paper: bool) -> list[Section]:
        told = super().sections(request, record, on_paper=on_paper)
        outcomes = outcome_rows(record.region, record.pk)
        return [*told, ("Patient's outcome", outcomes), ("Review", review_rows(record) if on_paper else [])]

    def change_view(
        self,
        request: HttpRequest,
        object_id: str,
        form_url: str = "",
        extra_context: dict[str, Any] | None = None,
    ) -> HttpResponse:
        refusal = self.record_or_404(request, object_id)
        case = Request.objects.filter(refusals=refusal, region=refusal.region_id).first()
        is_a_case = not_valid_and_alone(Refusal.objects.filter(pk=refusal.pk)).exists()
        outcome = OutcomeForm(request, refusal.region, refusal.pk, is_alone=False) if is_a_case else None
        changed = outcome if outcome and outcome.is_bound and outcome.has_changed() else None
        given = request.POST if request.method == "POST" else None
        form = None if case else ReviewForm(refusal, given, is_alone=not changed)
        if form and form.is_valid() and (not changed or changed.is_valid()):
            recorded = changed.record(self) if changed else None
            if recorded and not form.has_changed():
                return recorded
            return form.record(self, request, str(refusal))
        context = {
            "case": case,
            "is_counted_elsewhere": not (is_a_case or case or refusal.is_valid or refusal.drill),
            "review_form": form,
            "outcome_form": outcome,
            "review_rows": review_rows(refusal),
        }
        return super().change_view(request, object_id, form_url, context)
