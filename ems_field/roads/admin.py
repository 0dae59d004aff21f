"""Admin's one page for roads: what is in use, and an upload."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path

from ems_field.agencies.import_admin import RegionForm
from ems_field.agencies.models import Region
from ems_field.agencies.regional_admin import ReadOnlyRegionalAdmin, visible_regions
from ems_field.geo.point import KM_PER_MI
from ems_field.roads import limits, services
from ems_field.roads.models import RoadMap, Upload
from ems_field.roads.selectors import cautions, hospitals_key, hospitals_of

BUTTONS = {"again": services.build_again, "remove": services.remove_roads}


class ExtractForm(RegionForm):
    file = forms.FileField(label="Extract (.osm.pbf or .osm)")

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        try:
            limits.check_size(file.size or 0, limits.LARGEST_UPLOAD)
        except limits.UnusableExtractError as error:
            raise forms.ValidationError(f"{error} Or use the import_roads command.") from error
        return file


def _state(region: Region) -> dict[str, object]:
    roads = RoadMap.objects.filter(region=region).defer("content").first() or RoadMap()
    return {
        "region": region,
        "roads": roads,
        "miles": f"{roads.length_km / KM_PER_MI:,.0f}",
        "routed": sum(share is not None for share in roads.reach.values()),
        "cautions": cautions(roads),
        "upload": Upload.objects.filter(region=region).defer("content").last(),
        "is_behind": bool(roads.digest) and roads.hospitals_key != hospitals_key(hospitals_of(region)),
    }


@admin.register(RoadMap)
class RoadsAdmin(ReadOnlyRegionalAdmin[RoadMap]):
    def get_urls(self) -> list[URLPattern]:
        return [path("", self.admin_site.admin_view(self.changelist_view), name="roads_roadmap_changelist")]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        form = ExtractForm(request)
        if press := BUTTONS.get(request.POST.get("do", "")):
            if (chosen := RegionForm(request, request.POST)).is_valid():
                press(region=chosen.cleaned_data["region"])
            return redirect(request.path)
        if (
            request.method == "POST"
            and (form := ExtractForm(request, request.POST, request.FILES)).is_valid()
        ):
            file = form.cleaned_data["file"]
            services.queue_upload(region=form.cleaned_data["region"], name=file.name, content=file.read())
            return redirect(request.path)
        context = {
            **self.admin_site.each_context(request),
            "title": "Roads",
            "form": form,
            "states": [_state(region) for region in visible_regions(request.user)],
            "largest_mb": limits.LARGEST_UPLOAD // limits.MEGABYTE,
        }
        return TemplateResponse(request, "roads/admin.html", context)
