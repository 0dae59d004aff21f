"""The case page, with its review."""

from typing import Any, cast

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, QueryDict
from django.urls import reverse
from django.utils import timezone

from ems_field.agencies.models import Person, Role
from ems_field.agencies.regional_admin import ReadOnlyRegionalAdmin
from ems_field.missions.models import Request
from ems_field.missions.steps import steps_of
from ems_field.refusals.models import Refusal
from ems_field.review.case_record import TIME_CHART, case_sections, estimated_times, review_rows
from ems_field.review.figure_filter import chosen_figure
from ems_field.review.flags import flag_labels
from ems_field.review.models import Case, Outcome, ReviewEntry
from ems_field.review.outcome_admin import OutcomeForm
from ems_field.review.queue import QueueAdmin, queues
from ems_field.review.refreshing import current_summary, refresh_visible_summaries
from ems_field.review.reopening import case_changes
from ems_field.review.same_patient import taken_over_by
from ems_field.review.services import add_review_entry
from ems_field.ui.choices import offer_choices, offer_records
from ems_field.ui.pdf import Section
from ems_field.ui.record_admin import RecordAdmin


class ReviewForm(forms.ModelForm[ReviewEntry]):
    # How many entries the review had when the page was drawn.
    seen = forms.IntegerField(required=False, widget=forms.HiddenInput)
    # And how many changes the case had.
    changes_seen = forms.IntegerField(required=False, widget=forms.HiddenInput)
    assignee = forms.ModelChoiceField(
        Person.objects.none(), label="Assigned to", empty_label="Nobody", required=False
    )

    class Meta:
        model = ReviewEntry
        fields = ["assignee", "outcome", "note", "signs_off"]
        widgets = {"note": forms.Textarea({"rows": 3})}

    def __init__(self, case: Request | Refusal, data: QueryDict | None, *, is_alone: bool = True) -> None:
        """With `is_alone` false it is posted along with an outcome, so leaving it unchanged is no error."""
        self.case, self.is_alone = case, is_alone
        standing: dict[str, object] = {
            **(case.review_entries.values("assignee", "outcome", "signs_off").last() or {})
        }
        changes = 0
        if isinstance(case, Request):
            # A change to the case takes back a sign-off.
            standing["signs_off"] = case.summary.signed_off
            changes = len(case_changes(case, timezone.now()))
        standing["changes_seen"] = changes
        self.has_unseen_change = data is not None and data.get("changes_seen") not in (None, str(changes))
        entries = standing["seen"] = case.review_entries.count()
        self.is_stale = data is not None and data.get("seen") not in (None, str(entries))
        if data is not None:
            data = data.copy()
            data["seen"], data["changes_seen"] = str(entries), str(changes)
        super().__init__(data, initial=standing, label_suffix="")
        offer_records(self, "assignee", case.region.people.filter(role=Role.STAFF, is_active=True))
        offer_choices(self, "outcome", [("", "Not decided"), *Outcome.choices])

    def clean(self) -> None:
        del self.cleaned_data["seen"], self.cleaned_data["changes_seen"]
        if self.is_stale:
            self.add_error(
                "note", "The review has changed since you opened it. Read it above, then send again."
            )
        elif self.cleaned_data.get("signs_off") and self.has_unseen_change:
            self.add_error(
                "note", "The case has changed since you opened it. Read its timeline, then sign off."
            )
        elif self.cleaned_data.get("signs_off") and not self.cleaned_data.get("outcome"):
            self.add_error("outcome", "Choose an outcome before signing off.")
        elif self.is_alone and not self.has_changed():
            self.add_error("note", "Write a note, assign the case or choose an outcome.")

    def record(self, page: "admin.ModelAdmin[Any]", request: HttpRequest, name: str) -> HttpResponse:
        """A sign-off leads back to the list that the reviewer came from."""
        entry = add_review_entry(case=self.case, author=cast(Person, request.user), **self.cleaned_data)
        if entry.signs_off and "signs_off" in self.changed_data:
            page.message_user(request, f"Signed off: {name}.")
            listed = reverse(f"admin:{page.opts.app_label}_{page.opts.model_name}_changelist")
            return HttpResponseRedirect(f"{listed}?{request.GET.get('_changelist_filters', '')}")
        page.message_user(request, "Added to the review.")
        return HttpResponseRedirect(request.get_full_path())


@admin.register(Request)
class CaseAdmin(ReadOnlyRegionalAdmin[Request], RecordAdmin[Request]):
    record_template = "review/case.html"

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        refresh_visible_summaries(cast(Person, request.user))
        chosen = queues(cast(Person, request.user)).get(request.GET.get("review", ""))
        queue = QueueAdmin(Case, self.admin_site)
        queue.figure = figure = chosen_figure(request)
        title = figure.title if figure else chosen[0] if chosen else "All requests"
        return queue.changelist_view(request, {"title": title, "figure": figure})

    def get_object(
        self, request: HttpRequest, object_id: str, from_field: str | None = None
    ) -> Request | None:
        if case := super().get_object(request, object_id, from_field):
            case.summary = current_summary(case)
        return case

    def sections(self, request: HttpRequest, record: Request, *, on_paper: bool) -> list[Section]:
        return case_sections(record, reader=cast(Person, request.user), on_paper=on_paper)

    def change_view(
        self,
        request: HttpRequest,
        object_id: str,
        form_url: str = "",
        extra_context: dict[str, Any] | None = None,
    ) -> HttpResponse:
        case = self.record_or_404(request, object_id)
        outcome = OutcomeForm(request, case.region, case.pk, is_alone=False)
        later = taken_over_by(case)
        has_outcome = not later and outcome.is_bound and outcome.has_changed()
        form = ReviewForm(case, request.POST if outcome.is_bound else None, is_alone=not has_outcome)
        if outcome.is_valid() and form.is_valid():
            recorded = outcome.record(self) if has_outcome else None
            if recorded and not form.has_changed():
                return recorded
            return form.record(self, request, str(case.incident))
        times = estimated_times(case)
        totals = {"ground": times["ground_total_min"], "air": times["air_total_min"]}
        bars = {mode: total for mode, total in totals.items() if total is not None}
        context = {
            "review_form": form,
            "outcome_form": outcome,
            "later": later,
            "review_rows": review_rows(case),
            "flags": flag_labels(case.summary.flags),
            "has_late_entry": any(event.data.get("is_late") for event in case.history),
            "skipped": [due.step.text for due in steps_of(case) if due.is_skipped],
            "bars": bars,
            "heading_over_bars": TIME_CHART,
            "longest": max(bars.values(), default=0),
        }
        return super().change_view(request, object_id, form_url, context)
