"""Policy versions in admin: draft one, see what it would change, publish it."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404
from django.template.response import TemplateResponse
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html, format_html_join

from ems_field.agencies import policy_versions
from ems_field.agencies.models import Person, PolicyVersion
from ems_field.agencies.regional_admin import RegionalAdmin, visible_regions
from ems_field.errors import RefusedError
from ems_field.review import calibration
from ems_field.review.policy_form import DraftForm
from ems_field.review.policy_impact import (
    changed_lines,
    changed_settings,
    draft_questions,
    rejudge_recent_cases,
)
from ems_field.review.policy_settings import GROUPS


def review_url(version: PolicyVersion) -> str:
    return reverse("admin:agencies_policyversion_review", args=[version.pk])


@admin.register(PolicyVersion)
class PolicyVersionAdmin(RegionalAdmin[PolicyVersion]):
    form = DraftForm
    change_form_template = "policy/admin_form.html"
    change_list_template = "policy/admin_list.html"
    list_display = ["__str__", "status", "note", "published_at", "published_by", "next_step"]
    list_select_related = ["region", "published_by"]
    actions = None

    @admin.display
    def status(self, version: PolicyVersion) -> str:
        if version.published_at is None:
            return "Draft"
        return "In force" if version.region.policy_version_id == version.pk else "Replaced"

    @admin.display(description="review")
    def next_step(self, version: PolicyVersion) -> str:
        words = "Readings and rules" if version.published_at else "Compare and publish"
        return format_html('<a href="{}">{}</a>', review_url(version), words)

    @admin.display(description="readings to confirm")
    def readings(self, version: PolicyVersion) -> str:
        return format_html_join("", "<p>{}</p>", ([reading] for reading in version.policy.all_readings))

    @admin.display(description="policy file")
    def published_source(self, version: PolicyVersion) -> str:
        return format_html('<pre class="policy-source">{}</pre>', version.source)

    def get_fields(self, request: HttpRequest, obj: PolicyVersion | None = None) -> Any:
        if obj and obj.published_at:
            return [
                "region",
                "status",
                "note",
                "published_at",
                "published_by",
                "readings",
                "published_source",
            ]
        return DraftForm.Meta.fields

    def get_fieldsets(self, request: HttpRequest, obj: PolicyVersion | None = None) -> Any:
        if obj and obj.published_at:
            return super().get_fieldsets(request, obj)
        plain = [(title, {"fields": [each.name for each in group]}) for title, group in GROUPS.items()]
        about = "The fields below write into the file at the end of this page. A blank one takes its default."
        return [
            (None, {"fields": ["region", "note", "shown"], "description": about}),
            *plain,
            ("The whole file", {"fields": ["upload", "source"]}),
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: PolicyVersion | None = None) -> Any:
        if obj and obj.published_at:
            return self.get_fields(request, obj)
        return ["region"] if obj else []

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, str | list[str]]:
        """A draft starts from the version in force, or from the one named by `?copy=`."""
        versions = self.get_queryset(request)
        copied = (
            self.get_object(request, request.GET.get("copy", ""))
            or versions.filter(pk__in=visible_regions(request.user).values("policy_version")).first()
        )
        return {"region": str(copied.region_id), "source": copied.source} if copied else {}

    def has_change_permission(self, request: HttpRequest, obj: PolicyVersion | None = None) -> bool:
        return super().has_change_permission(request, obj) and not (obj and obj.published_at)

    def has_delete_permission(self, request: HttpRequest, obj: PolicyVersion | None = None) -> bool:
        return self.has_change_permission(request, obj)

    def save_model(self, request: HttpRequest, obj: PolicyVersion, form: object, change: bool) -> None:
        if change:
            policy_versions.revise_draft(version=obj, source=obj.source, note=obj.note)
        else:
            draft = policy_versions.draft_policy(region=obj.region, source=obj.source, note=obj.note)
            obj.pk, obj.number = draft.pk, draft.number

    def delete_model(self, request: HttpRequest, obj: PolicyVersion) -> None:
        policy_versions.discard_draft(version=obj)

    def response_add(
        self, request: HttpRequest, obj: PolicyVersion, post_url_continue: str | None = None
    ) -> HttpResponse:
        return self.response_change(request, obj)

    def response_change(self, request: HttpRequest, obj: PolicyVersion) -> HttpResponse:
        self.message_user(request, "The draft is saved. Crews do not see it until you publish it.")
        return HttpResponseRedirect(review_url(obj))

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return super().changeform_view(request, *args, **kwargs)
        except RefusedError as refusal:
            self.message_user(request, refusal.message, messages.ERROR)
            return HttpResponseRedirect(request.path)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        outdated = [
            region for region in visible_regions(request.user) if policy_versions.update_on_offer(region)
        ]
        for region in outdated:
            if request.POST.get("update") == str(region.pk) and self.has_add_permission(request):
                return self.response_change(request, policy_versions.draft_update(region=region))
        return super().changelist_view(request, {"outdated": outdated, **(extra_context or {})})

    def get_urls(self) -> list[URLPattern]:
        guarded = self.admin_site.admin_view
        return [
            path("<int:pk>/review/", guarded(self.review_view), name="agencies_policyversion_review"),
            path("estimates/", guarded(self.estimates_view), name="agencies_policyversion_estimates"),
            *super().get_urls(),
        ]

    def estimates_view(self, request: HttpRequest) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        regions = [region for region in visible_regions(request.user) if region.policy.rules]
        for region in regions:
            if request.POST.get("region") == str(region.pk) and self.has_add_permission(request):
                try:
                    return self.response_change(request, calibration.draft_corrections(region=region))
                except RefusedError as refusal:
                    self.message_user(request, refusal.message, messages.ERROR)
        context = {
            **self.admin_site.each_context(request),
            "opts": self.opts,
            "title": "Estimates against your flights",
            "regions": [(region, calibration.calibrate(region)) for region in regions],
            "enough": calibration.ENOUGH_FLIGHTS,
        }
        return TemplateResponse(request, "policy/admin_estimates.html", context)

    def review_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        version = get_object_or_404(self.get_queryset(request), pk=pk)
        if request.method == "POST":
            self._publish(request, version)
            return HttpResponseRedirect(request.path)
        context = {
            **self.admin_site.each_context(request),
            "opts": self.opts,
            "title": f"{version}: {self.status(version).lower()}",
            "version": version,
        }
        if version.published_at is None:
            context["tried"], context["rejudged"] = rejudge_recent_cases(version)
            context["settings"] = changed_settings(version)
            context["questions"] = draft_questions(version)
            context["has_new_estimates"] = version.policy.estimates != version.region.policy.estimates
            context |= {"changes": changed_lines(version), "digest": policy_versions.source_digest(version)}
        return TemplateResponse(request, "policy/admin_review.html", context)

    def _publish(self, request: HttpRequest, version: PolicyVersion) -> None:
        assert isinstance(request.user, Person)
        if not version.published_at and draft_questions(version).keys() - request.POST.getlist("confirmed"):
            words = "Nothing was published. Confirm each question above Publish, or edit the draft."
            self.message_user(request, words, messages.ERROR)
            return
        try:
            policy_versions.publish_policy(
                version=version, actor=request.user, seen_digest=request.POST.get("digest", "")
            )
        except RefusedError as refusal:
            self.message_user(request, refusal.message, messages.ERROR)
        else:
            self.log_change(request, version, "Published.")
            self.message_user(request, f"Version {version.number} is in force. Earlier requests keep theirs.")
