import gzip

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from ems_field.agencies.access import PageRequest, roles_only
from ems_field.agencies.models import Region, Role
from ems_field.roads.selectors import stored_content


def roads_response(request: HttpRequest, region: Region) -> HttpResponse:
    digest, content = stored_content(region)
    if not digest:
        raise Http404("The region has no roads.")
    headers = {"Vary": "Accept-Encoding"}
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        headers["Content-Encoding"] = "gzip"
    else:
        content = gzip.decompress(content)
    if request.GET.get("v") == digest:
        headers["Cache-Control"] = "private, max-age=31536000, immutable"
    return HttpResponse(content, "application/octet-stream", headers=headers)


@require_safe
@roles_only(*Role)
def download(request: PageRequest, slug: str) -> HttpResponse:
    if slug != request.region.slug:
        raise Http404("These are another region's roads.")
    return roads_response(request, request.region)
