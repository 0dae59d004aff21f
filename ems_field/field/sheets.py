"""The form's Rules and Refusal sheets. Few calls open either, so they are no part of its page."""

import json

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.views.decorators.cache import never_cache

from ems_field.agencies.access import PageRequest, roles_only
from ems_field.agencies.models import Region, Role


def sheets_json(region: Region) -> bytes:
    sheets = {
        "region": region.slug,
        "reference": render_to_string("policy/reference.html", {"region": region, "policy": region.policy}),
        "refusal": render_to_string("field/refusal.html"),
    }
    return json.dumps(sheets).encode()


@never_cache
@roles_only(Role.MEDIC, Role.COMMANDER)
def sheets_file(request: PageRequest) -> HttpResponse:
    return HttpResponse(sheets_json(request.region), content_type="application/json")
