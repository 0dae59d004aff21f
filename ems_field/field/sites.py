"""A region's sites. There may be thousands, so they are no part of the form's page."""

import json

from django.http import HttpResponse
from django.views.decorators.cache import never_cache

from ems_field.agencies.access import PageRequest, roles_only
from ems_field.agencies.models import Region, Role
from ems_field.field.boot import listed_sites


def sites_json(region: Region) -> bytes:
    return json.dumps({"region": region.slug, "sites": listed_sites(region)}, separators=(",", ":")).encode()


@never_cache
@roles_only(Role.MEDIC, Role.COMMANDER)
def sites_file(request: PageRequest) -> HttpResponse:
    return HttpResponse(sites_json(request.region), content_type="application/json")
