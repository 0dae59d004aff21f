"""Gives an admin list an Import page, which previews every change before making it."""

import base64
import zlib
from typing import Any, cast

from django import forms
from django.contrib.sessions.backends.db import SessionStore
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path

from ems_field.agencies.imports.importer import Importer
from ems_field.agencies.models import Person, Region
from ems_field.agencies.regional_admin import RegionalAdmin, visible_regions
from ems_field.errors import Problem, RefusedError
from ems_field.tabular.grids import MAX_BYTES

PREVIEW_LASTS_S = 3600
ROWS_SHOWN = 500


class RegionForm(forms.Form):
    region = forms.ModelChoiceField(Region.objects.none(), empty_label=None)

    def __init__(self, request: HttpRequest, *args: Any) -> None:
        super().__init__(*args)
        self.label_suffix = ""
        choice: Any = self.fields["region"]
        choice.queryset = visible_regions(request.user)


class UploadForm(RegionForm):
    file = forms.FileField()


class ImportAdmin(RegionalAdmin[Any]):
    importer: type[Importer[Any]]
    change_list_template = "agencies/importable_list.html"

    def get_urls(self) -> list[URLPattern]:
        name = f"{self.opts.app_label}_{self.opts.model_name}_import"
        return [path("import/", self.admin_site.admin_view(self.import_view), name=name), *super().get_urls()]

    def _preview(self, request: HttpRequest, form: UploadForm) -> dict[str, Any]:
        region, file = form.cleaned_data["region"], form.cleaned_data["file"]
        content = file.read(MAX_BYTES + 1)
        outcome = self.importer(region, file.name, cast(Person, request.user)).run(
            content=content, preview=True
        )
        # A session row of its own: every app process can reach it, it expires, and other pages never load it.
        held = SessionStore()
        held["upload"] = {
            "for": [request.user.pk, self.opts.label],
            "region": region.pk,
            "name": file.name,
            "content": base64.b64encode(zlib.compress(content)).decode(),
        }
        held.set_expiry(PREVIEW_LASTS_S)
        held.create()
        return {"outcome": outcome, "held": held.session_key, "file_name": file.name, "region": region}

    def _confirm(self, request: HttpRequest) -> HttpResponse:
        held = SessionStore(request.POST["held"])
        upload = held.get("upload", {})
        region = visible_regions(request.user).filter(pk=upload.get("region")).first()
        if region is None or upload["for"] != [request.user.pk, self.opts.label]:
            raise RefusedError(
                Problem.CONFLICT, "That preview has expired or was imported. Choose the file again."
            )
        content = zlib.decompress(base64.b64decode(upload["content"]))
        outcome = self.importer(region, upload["name"], cast(Person, request.user)).run(content=content)
        held.delete()
        self.message_user(request, f"Imported {upload['name']}: {outcome}")
        return redirect(f"admin:{self.opts.app_label}_{self.opts.model_name}_changelist")

    def import_view(self, request: HttpRequest) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        is_upload = request.method == "POST" and "held" not in request.POST
        form = UploadForm(request, *([request.POST, request.FILES] if is_upload else []))
        context = {
            **self.admin_site.each_context(request),
            "title": f"Import {self.opts.verbose_name_plural}",
            "opts": self.opts,
            "form": form,
            "layout": self.importer.layout,
            "rows_shown": ROWS_SHOWN,
        }
        try:
            if "held" in request.POST:
                return self._confirm(request)
            if form.is_valid():
                context |= self._preview(request, form)
        except RefusedError as refusal:
            context["faults"] = refusal.message.splitlines()
        return TemplateResponse(request, "agencies/import.html", context)
