from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from ems_field.agencies.import_admin import ImportAdmin
from ems_field.dispatch.models import Zone
from ems_field.dispatch.zone_import import ZoneImporter


@admin.register(Zone)
class ZoneAdmin(ImportAdmin):
    importer = ZoneImporter
    list_display = fields = readonly_fields = ("name", "region")
    change_list_template = "dispatch/zone_list.html"

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        return redirect("admin:dispatch_zone_import")
