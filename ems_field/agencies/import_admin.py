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

from ems_field.agencies.imports.choices import Choices
from ems_field.agencies.imports.importer import FaultyRowsError, Importer
from ems_field.agencies.imports.picker import Picker, picked_choices
from ems_field.agencies.models import Person, Region
from ems_field.agencies.regional_admin import RegionalAdmin, visible_regions
from ems_field.errors import Problem, RefusedError
from ems_field.tabular.grids import MAX_BYTES
from ems_field.ui.choices import offer_records

PREVIEW_LASTS_S = 3600
ROWS_SHOWN = 500


class RegionForm(forms.Form):
    region = forms.ModelChoiceField(Region.objects.none(), empty_label=None)

    def __init__(self, request: HttpRequest, *args: Any) -> None:
        super().__init__(*args)
        self.label_suffix = ""
        offer_records(self, "region", visible_regions(request.user))


class UploadForm(RegionForm):
    file = forms.FileField()


class ImportAdmin(RegionalAdmin[Any]):
    importer: type[Importer[Any]]
    change_list_template = "agencies/importable_list.html"

    def get_urls(self) -> list[URLPattern]:
        name = f"{self.opts.app_label}_{self.opts.model_name}_import"
        return [path("import/", self.admin_site.admin_view(self.import_view), name=name), *super().get_urls()]

    def _held(self, request: HttpRequest) -> tuple[SessionStore, Region]:
        held = SessionStore(request.POST["held"])
        upload = held.get("upload", {})
        region = visible_regions(request.user).filter(pk=upload.get("region")).first()
        if region is None or upload["for"] != [request.user.pk, self.opts.label]:
            raise RefusedError(
                Problem.CONFLICT, "That preview has expired or was imported. Choose the file again."
            )
        return held, region

    def _preview(
        self, request: HttpRequest, region: Region, name: str, content: bytes, choices: Choices
    ) -> dict[str, object]:
        importer = self.importer(region, name, cast(Person, request.user))
        faults = []
        try:
            importer.run(content=content, preview=True, choices=choices)
        except RefusedError as refusal:
            if not (importer.outcome.header.examples or isinstance(refusal, FaultyRowsError)):
                raise
            faults = refusal.faults if isinstance(refusal, FaultyRowsError) else refusal.message.splitlines()
        # A session row of its own: every app process can reach it, it expires, and other pages never load it.
        # Each preview has one, so that Import saves what its own page showed.
        held = SessionStore()
        held["upload"] = {
            "for": [request.user.pk, self.opts.label],
            "region": region.pk,
            "name": name,
            "content": base64.b64encode(zlib.compress(content)).decode(),
            "choices": choices.model_dump(),
        }
        held.set_expiry(PREVIEW_LASTS_S)
        held.create()
        return {
            "outcome": importer.outcome,
            "faults": faults,
            "picker": Picker(importer),
            "drawing": None if faults else importer.drawing(),
            "held": held.session_key,
            "file_name": name,
            "region": region,
        }

    def _continue(self, request: HttpRequest) -> HttpResponse | dict[str, object]:
        """Previews a held file again with new choices, or imports it as it was previewed."""
        held, region = self._held(request)
        upload = held["upload"]
        name, content = upload["name"], zlib.decompress(base64.b64decode(upload["content"]))
        choices = Choices.model_validate(upload.get("choices", {}))
        picked = choices.updated_by(picked_choices(request.POST, self.importer))
        # Import must neither drop a choice made since the preview, nor save what nobody saw.
        is_unseen = "import" in request.POST and picked != choices
        if is_unseen or "again" in request.POST:
            preview = self._preview(request, region, name, content, picked)
            held.delete()
            return preview | {"was_unseen": is_unseen}
        outcome = self.importer(region, name, cast(Person, request.user)).run(
            content=content, choices=choices
        )
        held.delete()
        self.message_user(request, f"Imported {name}: {outcome}")
        return redirect(f"admin:{self.opts.app_label}_{self.opts.model_name}_changelist")

    def import_page(self, request: HttpRequest, **shown: object) -> HttpResponse:
        context = {
            **self.admin_site.each_context(request),
            "title": f"Import {self.opts.verbose_name_plural}",
            "opts": self.opts,
            "form": UploadForm(request),
            "formats": self.importer.formats,
            "guidance": self.importer.guidance,
            "layout": self.importer.layout,
            "rows_shown": ROWS_SHOWN,
            **shown,
        }
        return TemplateResponse(request, "agencies/import.html", context)

    def import_view(self, request: HttpRequest) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        is_upload = request.method == "POST" and "held" not in request.POST
        form = UploadForm(request, *([request.POST, request.FILES] if is_upload else []))
        shown: HttpResponse | dict[str, object] = {}
        try:
            if "held" in request.POST:
                shown = self._continue(request)
            elif form.is_valid():
                region, file = form.cleaned_data["region"], form.cleaned_data["file"]
                shown = self._preview(request, region, file.name, file.read(MAX_BYTES + 1), Choices())
        except RefusedError as refusal:
            shown = {"faults": refusal.message.splitlines()}
        return shown if isinstance(shown, HttpResponse) else self.import_page(request, form=form, **shown)
