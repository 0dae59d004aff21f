"""The list of requests, which is also the review queue, and the case page."""

from typing import Any, cast

from django import forms
from django.contrib import admin
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect

from ems_field.agencies.models import Person, Role
from ems_field.agencies.regional_admin import ReadOnlyRegionalAdmin, visible_regions
from ems_field.missions.models import Request
from ems_field.policy.facts import VERDICTS
from ems_field.refusals.models import Refusal
from ems_field.review.case_record import case_sections, flag_labels
from ems_field.review.flags import FLAGS
from ems_field.review.models import ReviewEntry
from ems_field.review.refreshing import refresh_summaries
from ems_field.ui.pdf import Section
from ems_field.ui.record_admin import RecordAdmin

LATEST_ENTRY = ReviewEntry.objects.filter(request=OuterRef("pk")).order_by("-id")


class ReviewForm(forms.ModelForm[ReviewEntry]):
    class Meta:
        model = ReviewEntry
        fields = ["assignee", "note", "outcome", "signs_off"]
        widgets = {"note": forms.Textarea({"rows": 3})}

    def clean(self) -> None:
        if self.cleaned_data.get("signs_off") and not self.cleaned_data.get("outcome"):
            self.add_error("outcome", "Choose an outcome before signing off.")
        elif not self.errors and not any(self.cleaned_data.values()):
            self.add_error("note", "Write a note, assign the case or choose an outcome.")


class ChoiceFilter(admin.SimpleListFilter):
    def options(self, request: HttpRequest) -> dict[str, tuple[str, Q]]:
        raise NotImplementedError

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(key, label) for key, (label, _) in self.options(request).items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Request]) -> QuerySet[Request]:
        chosen = self.options(request).get(self.value() or "")
        return queryset.filter(chosen[1]) if chosen else queryset


class QueueFilter(ChoiceFilter):
    title = parameter_name = "review"

    def options(self, request: HttpRequest) -> dict[str, tuple[str, Q]]:
        is_open = Q(signed_off=None) | Q(signed_off=False)
        flagged = Q(summary__flags__gt="") | Q(has_weak_refusal=True)
        return {
            "flagged": ("Flagged, not signed off", flagged & is_open),
            "mine": ("Assigned to me", Q(reviewer=request.user.get_username()) & is_open),
            "open": ("Not signed off", is_open & Q(drill=False)),
            "done": ("Signed off", Q(signed_off=True)),
        }


class FlagFilter(ChoiceFilter):
    title = parameter_name = "flag"

    def options(self, request: HttpRequest) -> dict[str, tuple[str, Q]]:
        stored = {flag: (label, Q(summary__flags__contains=f" {flag} ")) for flag, label in FLAGS.items()}
        return stored | {"refusal": (FLAGS["refusal"], Q(has_weak_refusal=True))}


class VerdictFilter(ChoiceFilter):
    title = parameter_name = "verdict"

    def options(self, request: HttpRequest) -> dict[str, tuple[str, Q]]:
        return {verdict: (label, Q(verdict=verdict)) for verdict, label in VERDICTS.items()}


@admin.register(Request)
class CaseAdmin(ReadOnlyRegionalAdmin[Request], RecordAdmin[Request]):
    record_template = "review/case.html"
    list_display = ["received_at", "incident", "kind", "state", "advice", "aircraft", "flags", "review"]
    list_filter = [QueueFilter, FlagFilter, "state", "kind", VerdictFilter, "received_at", "drill"]
    list_select_related = ["incident", "aircraft", "summary"]
    list_per_page = 50
    search_fields = ["incident__name", "incident__description", "details__nature", "aircraft__name", "^id"]
    search_help_text = "Incident, place, nature, aircraft, or the start of an id"
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    ordering = ["-received_at"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Request]:
        weak = Refusal.objects.filter(request=OuterRef("pk"), region=OuterRef("region"), drill=False).exclude(
            concerns=[]
        )
        rows: QuerySet[Request] = (
            super()
            .get_queryset(request)
            .annotate(
                has_weak_refusal=Exists(weak),
                signed_off=Subquery(LATEST_ENTRY.values("signs_off")[:1]),
                reviewer=Subquery(LATEST_ENTRY.values("assignee__username")[:1]),
            )
        )
        return rows

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        for region in visible_regions(request.user):
            refresh_summaries(region=region)
        return super().changelist_view(request, extra_context)

    @admin.display(description="Verdict", ordering="verdict")
    def advice(self, case: Request) -> str:
        return VERDICTS[case.verdict]

    def flags(self, case: Any) -> str:
        return "DRILL" if case.drill else "; ".join(flag_labels(case, has_weak_refusal=case.has_weak_refusal))

    def review(self, case: Any) -> str:
        return "Signed off" if case.signed_off else case.reviewer or ""

    def sections(self, request: HttpRequest, record: Request, *, on_paper: bool) -> list[Section]:
        refresh_summaries(region=record.region)
        return case_sections(record, reader=cast(Person, request.user), on_paper=on_paper)

    def change_view(
        self,
        request: HttpRequest,
        object_id: str,
        form_url: str = "",
        extra_context: dict[str, Any] | None = None,
    ) -> HttpResponse:
        case = self.record_or_404(request, object_id)
        form: Any = ReviewForm(
            request.POST if request.method == "POST" else None,
            instance=ReviewEntry(request=case, author=cast(Person, request.user)),
            initial=dict(ReviewEntry.objects.filter(request=case).values("assignee", "outcome").last() or {}),
        )
        form.fields["assignee"].queryset = case.region.people.filter(role=Role.STAFF, is_active=True)
        if form.is_valid():
            form.save()
            self.message_user(request, "Added to the review.")
            return HttpResponseRedirect(request.path)
        times = case.assessment["times"]
        bars = {
            mode: total for mode in ("ground", "air") if (total := times[f"{mode}_total_min"]) is not None
        }
        context = {"review_form": form, "bars": bars, "longest": max(bars.values(), default=0)}
        return super().change_view(request, object_id, form_url, context)
