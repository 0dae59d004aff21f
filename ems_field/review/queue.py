"""The list of cases. It searches, counts and pages summaries alone, which keeps a long history quick."""

import re
from typing import Any, cast
from uuid import UUID

from django.contrib import admin
from django.contrib.admin.views.main import ChangeList
from django.db.models import F, Model, Q, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html_join
from django.utils.http import urlencode

from ems_field.agencies.models import Person
from ems_field.agencies.regional_admin import ReadOnlyRegionalAdmin, visible_regions
from ems_field.policy.facts import PAST_VERDICTS
from ems_field.review.figure_filter import FigureFilter
from ems_field.review.figures import Figure
from ems_field.review.flags import FLAGS, flag_labels
from ems_field.review.models import Disposition, Necessity, Summary
from ems_field.review.patients import NO_OUTCOME
from ems_field.review.reports import step_labels
from ems_field.review.summaries import searchable

Options = dict[str, tuple[str, Q]]
START_OF_AN_ID = re.compile(r"[0-9a-f]{4,32}")
# How a column reads beside a figure's case. Any other is a number of minutes.
IN_WORDS = {
    "cancelled_flight_min": "{} min flown",
    "confirm_cancel_min": "confirmed in {} min",
    "cancelled_by": "by {}",
    "iss": "ISS {}",
    "patient_outcome": "{}",
    "necessity": "{}",
    "predicted_eta_min": "predicted {} min",
    "predicted_saved_min": "predicted {} min",
}


def queues(person: Person) -> Options:
    return {
        "flagged": ("Flagged, not signed off", Q(signed_off=False, flags__gt="")),
        "mine": ("Assigned to me", Q(signed_off=False, reviewer=person)),
        "open": ("Not signed off", Q(signed_off=False, drill=False)),
        "no_outcome": ("Patient's outcome missing", NO_OUTCOME & Q(drill=False)),
        "done": ("Signed off", Q(signed_off=True)),
    }


def _matching(text: str) -> Q:
    words = searchable(text).split()
    found = Q(*(Q(search_text__contains=word) for word in words))
    if len(words) == 1 and START_OF_AN_ID.fullmatch(start := words[0].replace("-", "")):
        found |= Q(pk__gte=UUID(start.ljust(32, "0")), pk__lte=UUID(start.ljust(32, "f")))
    return found


class ChoiceFilter(admin.SimpleListFilter):
    def options(self, request: HttpRequest) -> Options:
        raise NotImplementedError

    def lookups(self, request: HttpRequest, model_admin: object) -> list[tuple[str, str]]:
        return [(key, label) for key, (label, _) in self.options(request).items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Summary]) -> QuerySet[Summary]:
        chosen = self.options(request).get(self.value() or "")
        return queryset.filter(chosen[1]) if chosen else queryset


class QueueFilter(ChoiceFilter):
    title = parameter_name = "review"

    def options(self, request: HttpRequest) -> Options:
        return queues(cast(Person, request.user))


class FlagFilter(ChoiceFilter):
    title = parameter_name = "flag"

    def options(self, request: HttpRequest) -> Options:
        return {flag: (label, Q(flags__contains=f" {flag} ")) for flag, label in FLAGS.items()}


class VerdictFilter(ChoiceFilter):
    title = parameter_name = "verdict"

    def options(self, request: HttpRequest) -> Options:
        return {verdict: (label, Q(verdict=verdict)) for verdict, label in PAST_VERDICTS.items()}


class SkippedStepFilter(ChoiceFilter):
    title, parameter_name = "skipped step", "skipped"

    def options(self, request: HttpRequest) -> Options:
        steps = {
            name: (label, Q(skipped_steps__contains=f" {name} "))
            for region in visible_regions(request.user).select_related("policy_version")
            for name, label in step_labels(region).items()
        }
        return {"*": ("Any step", Q(skipped_steps__gt="")), **steps}


class CaseList(ChangeList):
    def url_for_result(self, result: Model) -> str:
        return reverse("admin:missions_request_change", args=[result.pk])


class QueueAdmin(ReadOnlyRegionalAdmin[Summary]):
    """Not registered: `CaseAdmin` shows it as its list."""

    change_list_template = "review/queue.html"
    list_display = ["received", "incident", "progress", "advice", "aircraft", "flagged_for", "review"]
    list_display_links = ["incident"]
    list_filter = [
        FigureFilter,
        QueueFilter,
        FlagFilter,
        SkippedStepFilter,
        "received_at",
        "state",
        "kind",
        VerdictFilter,
        "drill",
    ]
    list_per_page = 50
    search_fields = ["search_text"]
    search_help_text = "Incident, place, nature, aircraft, crew, or the start of an ID"
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    actions = None
    figure: Figure | None = None

    def get_list_display(self, request: HttpRequest) -> Any:
        if self.figure and self.figure.columns:
            return [{"advice": "behind_the_figure"}.get(name, name) for name in map(str, self.list_display)]
        return self.list_display

    def get_ordering(self, request: HttpRequest) -> Any:
        first = [F(name).desc(nulls_last=True) for name in self.figure.columns[:1]] if self.figure else []
        return [*first, "-received_at"]

    def get_changelist(self, request: HttpRequest, **options: object) -> type[ChangeList]:
        return CaseList

    def get_preserved_filters(self, request: HttpRequest) -> str:
        return urlencode({"_changelist_filters": request.GET.urlencode()}) if request.GET else ""

    def get_queryset(self, request: HttpRequest) -> QuerySet[Summary]:
        # A join would also be made for every row that a later page skips.
        return (
            super()
            .get_queryset(request)
            .prefetch_related("request__incident", "request__aircraft", "reviewer")
        )

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Summary], search_term: str
    ) -> tuple[QuerySet[Summary], bool]:
        return queryset.filter(_matching(search_term)), False

    @admin.display(ordering="received_at")
    def received(self, case: Summary) -> str:
        return f"{timezone.localtime(case.received_at):%Y-%m-%d %H:%M}"

    def incident(self, case: Summary) -> str:
        return str(case.request.incident)

    @admin.display(description="State")
    def progress(self, case: Summary) -> str:
        return f"{case.get_kind_display()}: {case.get_state_display()}"

    @admin.display(description="Verdict")
    def advice(self, case: Summary) -> str:
        return case.verdict_words or PAST_VERDICTS[case.verdict]

    @admin.display(description="In this figure")
    def behind_the_figure(self, case: Summary) -> str:
        parts = []
        for name in self.figure.columns if self.figure else ():
            if (value := getattr(case, name)) not in (None, ""):
                labels = dict(Disposition.choices + Necessity.choices)
                shown = f"{round(value, 1):g}" if isinstance(value, float) else labels.get(value, value)
                parts.append(IN_WORDS.get(name, "{} min").format(shown))
        return format_html_join("", '<div class="nowrap">{}</div>', ((part,) for part in parts))

    def aircraft(self, case: Summary) -> str:
        return str(case.request.aircraft or "")

    @admin.display(description="Flags")
    def flagged_for(self, case: Summary) -> str:
        badges = [("info", "Drill")] if case.drill else [("warn", label) for label in flag_labels(case.flags)]
        return format_html_join(" ", '<span class="badge {}">{}</span>', badges)

    def review(self, case: Summary) -> str:
        return "Signed off" if case.signed_off else str(case.reviewer or "")
