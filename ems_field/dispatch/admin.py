from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from ems_field.agencies.regional_admin import RegionalAdmin
from ems_field.dispatch.models import Zone


@admin.register(Zone)
class ZoneAdmin(RegionalAdmin[Zone]):
    list_display = fields = readonly_fields = ("name", "region")
    change_list_template = "dispatch/zone_list.html"

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        return redirect("dispatch:zones")
