"""Ground calls, exception reports and the performance report, in admin."""

from datetime import date
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils import timezone

from ems_field.agencies.import_admin import ImportAdmin
from ems_field.agencies.regional_admin import RegionalAdmin, visible_regions
from ems_field.errors import RefusedError
from ems_field.ground.admin_forms import (
    CALLS_TIMES,
    INSTANT,
    CallForm,
    ExceptionReportForm,
    InstantField,
    PeriodForm,
)
from ems_field.ground.importing import CallImporter
from ems_field.ground.listings import LISTINGS
from ems_field.ground.models import Call, ExceptionReport
from ems_field.ground.priorities import changes_of, dispatched_priority
from ems_field.ground.report import USUAL_PERIOD, build_report
from ems_field.ground.services import save_exception_report
from ems_field.ground.templatetags.ground import minutes_and_seconds
from ems_field.tabular.writing import CSV_TYPE, csv_chunks


def _uses_ground_rules(request: HttpRequest) -> bool:
    regions = visible_regions(request.user).select_related("policy_version")
    return any(region.policy.ground for region in regions)


@admin.register(Call)
class CallAdmin(ImportAdmin):
    importer = CallImporter
    form = CallForm
    change_list_template = "ground/call_list.html"
    list_display = ["call_id", "unit_notified", "priority", "zone", "municipality", "response", "is_demo"]
    list_filter = ["priority", "zone", "is_upgraded", "is_turned_over"]
    search_fields = ["call_id", "municipality", "unit"]
    formfield_overrides = {
        **ImportAdmin.formfield_overrides,
        models.DateTimeField: {"form_class": InstantField, "widget": INSTANT},
    }

    def has_module_permission(self, request: HttpRequest) -> bool:
        return super().has_module_permission(request) and _uses_ground_rules(request)

    def has_delete_permission(self, request: HttpRequest, obj: Call | None = None) -> bool:
        return False

    def get_readonly_fields(self, request: HttpRequest, obj: Call | None = None) -> list[str]:
        if obj is None:
            return []
        return ["region", "call_id", *(["priority", "priorities"] if obj.priority_changes else [])]

    def priorities(self, call: Call) -> str:
        return "\n".join(
            f"{change.at.astimezone(call.region.zone):%Y-%m-%d %H:%M:%S}: {change.was} to {change.to}"
            + (f", by {change.by}" if change.by else "")
            + (". PSAP told." if change.psap_told_at else ". PSAP not recorded as told.")
            for change in changes_of(call)
        )

    def response(self, call: Call) -> str | None:
        return (
            minutes_and_seconds((call.on_scene - call.unit_notified).total_seconds())
            if call.on_scene
            else None
        )

    def get_urls(self) -> list[URLPattern]:
        report = path("report/", self.admin_site.admin_view(self.report_view), name="ground_report")
        return [report, *super().get_urls()]

    def report_view(self, request: HttpRequest) -> HttpResponseBase:
        if not self.has_view_permission(request):
            raise PermissionDenied
        today, regions = timezone.localdate(), visible_regions(request.user)
        usual = {
            "region": next((region.pk for region in regions if region.policy.ground), None),
            "first": str(today - USUAL_PERIOD),
            "last": str(today),
        }
        form = PeriodForm(request, usual | request.GET.dict())
        context = {
            **self.admin_site.each_context(request),
            "title": "Ground response report",
            "opts": self.opts,
        }
        if form.is_valid():
            first: date = form.cleaned_data["first"]
            region, last = form.cleaned_data["region"], form.cleaned_data["last"]
            try:
                if (name := request.GET.get("list", "")) in LISTINGS:
                    return StreamingHttpResponse(
                        csv_chunks(*LISTINGS[name](region, first, last)),
                        content_type=CSV_TYPE,
                        headers={"Content-Disposition": f'attachment; filename="{name}-{first}-{last}.csv"'},
                    )
                context |= {"report": build_report(region, first, last), "region": region}
            except RefusedError as refusal:
                form.add_error(None, refusal.message)
        return TemplateResponse(
            request, "ground/report.html", {**context, "form": form, "now": timezone.now(), "today": today}
        )


@admin.register(ExceptionReport)
class ExceptionReportAdmin(RegionalAdmin[ExceptionReport]):
    region_lookup = "call__region"
    list_display = ["call", "status", "authority_notified_at", "root_cause_submitted_on", "excusal"]
    list_filter = ["excusal"]
    list_select_related = ["call"]
    search_fields = ["call__call_id"]
    raw_id_fields = ["call"]
    form = ExceptionReportForm
    fieldsets = [
        (
            None,
            {
                "fields": [
                    "call",
                    "status",
                    "times",
                    *CALLS_TIMES,
                    "second_agency",
                    "unit_location",
                    "route",
                    "explanation",
                    "prevention",
                ]
            },
        ),
        ("For a long delay", {"fields": ["authority_notified_at", "root_cause", "root_cause_submitted_on"]}),
        ("Asking to be excused", {"fields": ["excusal", "excusal_grounds", "excusal_decided_by"]}),
    ]

    def has_module_permission(self, request: HttpRequest) -> bool:
        return super().has_module_permission(request) and _uses_ground_rules(request)

    def has_delete_permission(self, request: HttpRequest, obj: ExceptionReport | None = None) -> bool:
        return False

    def get_readonly_fields(self, request: HttpRequest, obj: ExceptionReport | None = None) -> list[str]:
        return ["status", "times", "excusal_decided_by", *(["call"] if obj else [])]

    def status(self, report: ExceptionReport) -> str:
        if report.pk is None:
            return "A draft can be saved at any time. It counts as filed once it has every item."
        return f"Not filed. It lacks {', '.join(report.missing)}." if report.missing else "Filed"

    def times(self, report: ExceptionReport) -> str:
        if report.call_id is None:
            return "They show once the report is saved."
        call = report.call
        named = {
            "Call received": call.emd_notified,
            "Address determined": call.address_determined,
            "Unit notified": call.unit_notified,
            "Second agency notified": call.mutual_aid_requested,
            "On scene": call.on_scene,
        }
        lines = [f"Call {call}, dispatched as Priority {dispatched_priority(call)}"] + [
            f"{name}: {f'{at.astimezone(call.region.zone):%Y-%m-%d %H:%M:%S}' if at else 'not recorded'}"
            for name, at in named.items()
        ]
        if call.on_scene:
            lines.append(
                f"Response: {minutes_and_seconds((call.on_scene - call.unit_notified).total_seconds())}"
            )
        return "\n".join(lines)

    def save_model(self, request: Any, obj: ExceptionReport, form: Any, change: bool) -> None:
        save_exception_report(
            report=obj,
            person=request.user,
            excusal_changed="excusal" in form.changed_data,
            times=form.times_given(),
        )
        if obj.missing:
            self.message_user(request, f"Saved as a draft. {self.status(obj)}", messages.WARNING)
