"""An admin page that shows a record as titled sections, and prints it."""

from collections.abc import Sequence
from typing import Any, TypeVar

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import Http404, HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.urls import URLPattern, path

from ems_field.ui.pdf import Section, pdf_response

M = TypeVar("M", bound=models.Model)


class RecordAdmin(admin.ModelAdmin[M]):
    record_template = "ui/record.html"

    def sections(self, request: HttpRequest, record: M, *, on_paper: bool) -> Sequence[Section]:
        raise NotImplementedError

    def get_urls(self) -> list[URLPattern]:
        name = f"{self.opts.app_label}_{self.opts.model_name}_pdf"
        return [
            path("<uuid:object_id>/pdf/", self.admin_site.admin_view(self.pdf_view), name=name),
            *super().get_urls(),
        ]

    def record_or_404(self, request: HttpRequest, object_id: object) -> M:
        if not self.has_view_permission(request):
            raise PermissionDenied
        record = self.get_object(request, str(object_id))
        if record is None:
            raise Http404
        return record

    def change_view(
        self,
        request: HttpRequest,
        object_id: str,
        form_url: str = "",
        extra_context: dict[str, Any] | None = None,
    ) -> HttpResponse:
        record = self.record_or_404(request, object_id)
        context = {
            **self.admin_site.each_context(request),
            "opts": self.opts,
            "title": str(record),
            "preserved_filters": self.get_preserved_filters(request),
            "record": record,
            "sections": self.sections(request, record, on_paper=False),
            **(extra_context or {}),
        }
        return TemplateResponse(request, self.record_template, context)

    def pdf_view(self, request: HttpRequest, object_id: object) -> HttpResponse:
        record = self.record_or_404(request, object_id)
        sections = self.sections(request, record, on_paper=True)
        return pdf_response(str(record), f"{self.opts.model_name}-{record.pk}.pdf", sections)
