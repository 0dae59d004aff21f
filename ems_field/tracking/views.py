"""The consoles' map data, and the address that trackers report to."""

from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods, require_safe

from ems_field.agencies.access import PageRequest, roles_only
from ems_field.agencies.models import Role
from ems_field.errors import Problem, RefusedError
from ems_field.missions.api_json import TOO_BIG, LimitedParser, error_answer
from ems_field.positions.trackers import take_report
from ems_field.tracking.picture import background_of, picture_of


@roles_only(Role.DISPATCHER, Role.COMMANDER)
@require_safe
def picture(request: PageRequest) -> HttpResponse:
    return JsonResponse(picture_of(request.region))


@roles_only(Role.DISPATCHER, Role.COMMANDER)
@require_safe
def background(request: PageRequest) -> HttpResponse:
    return JsonResponse(background_of(request.region))


def _sent(request: HttpRequest) -> dict[str, object]:
    """Trackers seldom name their body's type, so its first character decides."""
    try:
        if request.content_type == "multipart/form-data":
            return {**request.GET.dict(), **request.POST.dict()}
        if request.body.lstrip().startswith((b"{", b"[")):
            return {**request.GET.dict(), **LimitedParser().parse_body(request)}
        return {**request.GET.dict(), **QueryDict(request.body).dict()}
    except RequestDataTooBig as error:
        raise RefusedError(TOO_BIG.problem, TOO_BIG.message, field="body") from error
    except ValueError as error:
        raise RefusedError(Problem.INVALID, f"The body is not JSON: {error}", field="body") from error


@csrf_exempt
@never_cache
@require_http_methods(["GET", "POST"])
def osmand(request: HttpRequest) -> HttpResponse:
    try:
        ignored = take_report(_sent(request))
    except RefusedError as refusal:
        problem = refusal.problem
        return error_answer(problem.value, problem.name.lower(), refusal.message, refusal.field)
    # Traccar's apps would take a body for a command.
    return HttpResponse(content_type="text/plain", headers={"X-Ignored": ignored} if ignored else {})
