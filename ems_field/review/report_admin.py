"""The flight report and its exports, as a page of admin."""

from datetime import timedelta
from typing import Any, cast

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.template.response import TemplateResponse
from django.utils import timezone

from ems_field.agencies.models import Agency, Aircraft, Person
from ems_field.agencies.regional_admin import ReadOnlyRegionalAdmin, visible_regions
from ems_field.refusals.models import Access
from ems_field.review import patients
from ems_field.review.exports import HEADER, export_rows
from ems_field.review.models import Summary
from ems_field.review.patient_lists import DECISIONS, WORKSHEET, decision_rows, worksheet_rows
from ems_field.review.periods import Period
from ems_field.review.refreshing import refresh_summaries
from ems_field.review.reports import STATES, FlightReport, flight_report
from ems_field.review.summaries import operator_of
from ems_field.tabular.writing import CSV_TYPE, XLSX_MAX_ROWS, XLSX_TYPE, csv_chunks, xlsx_chunks
from ems_field.ui.choices import offer_choices, offer_records

LONGEST_PERIOD = timedelta(days=20 * 366)
PATIENT_LISTS = {
    "outcomes": ("missing outcomes", WORKSHEET, worksheet_rows),
    "by-ground": ("decisions to go by ground", DECISIONS, decision_rows),
}
WRITERS = {"csv": (csv_chunks, CSV_TYPE), "xlsx": (xlsx_chunks, XLSX_TYPE)}


class PeriodForm(forms.Form):
    region: forms.ModelChoiceField[Any] = forms.ModelChoiceField(None, empty_label=None)
    first = forms.DateField(label="From", widget=forms.DateInput({"type": "date"}))
    last = forms.DateField(label="To", widget=forms.DateInput({"type": "date"}))
    agency = forms.ChoiceField(required=False)
    operator = forms.ChoiceField(required=False)

    def __init__(self, request: HttpRequest) -> None:
        regions, today = visible_regions(request.user), timezone.localdate()
        defaults = {"region": regions.first(), "first": today - timedelta(days=364), "last": today}
        super().__init__(defaults | request.GET.dict(), label_suffix="")
        offer_records(self, "region", regions)
        fleet = Aircraft.with_unlisted.filter(region__in=regions).values_list("name", "operator")
        for name, known in {
            "agency": Agency.objects.filter(region__in=regions).values_list("name", flat=True),
            "operator": [operator_of(*names) for names in fleet],
        }.items():
            offer_choices(
                self, name, [("", "All"), *((value, value) for value in sorted(set(known)) if value)]
            )

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if (
            first
            and last
            and not (first.year > 1 and last.year < 9999 and timedelta() <= last - first <= LONGEST_PERIOD)
        ):
            self.add_error("last", "Choose a date on or after the first, and within twenty years of it.")

    @property
    def period(self) -> Period:
        return Period(**self.cleaned_data)


def _export(request: HttpRequest, period: Period, kind: str) -> StreamingHttpResponse:
    """Streams a list of patients, or every flight in the format that `kind` names, and logs who took it."""
    if kind in PATIENT_LISTS:
        refresh_summaries(region=period.region)
        words, header, rows_of = PATIENT_LISTS[kind]
        rows, stem, ending, is_named = rows_of(period), kind, "csv", False
    else:
        is_named = "identifiers" in request.GET
        if is_named and not cast(Person, request.user).may_export_identifiers:
            raise PermissionDenied("Your account may not export patient identifiers.")
        words, header = "flights", [*HEADER, "patient_name"] if is_named else HEADER
        rows = export_rows(period, with_identifiers=is_named, times_as_text=kind == "csv")
        stem, ending = "flights", kind
    what = f"Exported {words}, {period.first} to {period.last}" + (", with patient names" if is_named else "")
    Access.objects.create(region=period.region, person=cast(Person, request.user), what=what)
    chunks, content_type = WRITERS[ending]
    headers = {"Content-Disposition": f'attachment; filename="{stem}-{period.first}-{period.last}.{ending}"'}
    return StreamingHttpResponse(chunks(header, rows), content_type=content_type, headers=headers)


def _drawn(report: FlightReport) -> dict[str, object]:
    """The report as its template needs it, with the length of each chart's axis."""
    return {
        "report": report,
        "charts": [
            (
                title,
                "How requests ended, or stand now" if title == STATES else title,
                bars,
                max((n for _, n in bars), default=0),
            )
            for title, bars in report["charts"].items()
            if title not in report["cancellations"]
        ],
        "patient_rows": [
            (measure, [(group, counts[measure]) for group, counts in report["patients"].counts.items()])
            for measure in (patients.EVERY_PATIENT, *patients.MEASURES)
        ],
        "flown_missing": report["patients"].counts[patients.FLOWN][patients.MISSING],
        "ground_missing": report["patients"].by_ground[patients.MISSING],
        "minor": patients.MINOR,
        "longest_interval": max(max(row["p90"] or 0, row["clock"] or 0) for row in report["intervals"]),
        "longest_prediction": max(
            max(row["predicted"] or 0, row["actual"] or 0) for row in report["predictions"]
        ),
    }


@admin.register(Summary)
class FlightReportAdmin(ReadOnlyRegionalAdmin[Summary]):
    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        form = PeriodForm(request)
        context = {**self.admin_site.each_context(request), "title": "Flight report", "form": form}
        if form.is_valid():
            period, kind = form.period, request.GET.get("export")
            if kind == "xlsx" and period.summaries().count() > XLSX_MAX_ROWS:
                form.add_error(
                    "last", "That is more rows than a worksheet holds. Shorten the period, or use CSV."
                )
            elif kind in (*PATIENT_LISTS, *WRITERS):
                return cast(HttpResponse, _export(request, period, kind))
            else:
                context |= {"period": period, **_drawn(flight_report(period))}
        return TemplateResponse(request, "review/report.html", context)
