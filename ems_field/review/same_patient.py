"""One patient's requests, joined by a link or by asking again. The last of them is the patient's case."""

from collections.abc import Collection, Mapping
from uuid import UUID

from ems_field.agencies.models import Region
from ems_field.missions.continuing import again_id, continued_as
from ems_field.missions.models import Event, Request


def continuations(region: Region) -> dict[UUID, UUID]:
    """The request that took over from each that was linked or asked again."""
    linked = region.requests.filter(linked_to__isnull=False).values_list("pk", "linked_to")
    asked_again = Event.objects.filter(request__region=region, action="ask_again")
    return {
        **{pk: later for pk, later in linked if later},
        **{pk: again_id(pk) for pk in asked_again.values_list("request", flat=True)},
    }


def later_ids(request_id: UUID, continued: Mapping[UUID, UUID]) -> list[UUID]:
    """In order. A stand-by can be linked back to the one it continues, so a chain may be a loop."""
    chain = [request_id]
    while (later := continued.get(chain[-1])) and later not in chain:
        chain.append(later)
    return chain[1:]


def earlier_requests(requests: Collection[Request]) -> dict[UUID, list[Request]]:
    """For each request that took a patient over, those among `requests` that had the patient before."""
    continued = {one.pk: later for one in requests if (later := continued_as(one, one.history))}
    earlier: dict[UUID, list[Request]] = {}
    for request in requests:
        for later in later_ids(request.pk, continued):
            earlier.setdefault(later, []).append(request)
    return earlier


def first_incident_id(request: Request) -> UUID:
    """Dispatch may move a request that was asked again away from the one that it continues."""
    named = request.history[0].data.get("incident_id") if request.history else None
    return UUID(named) if named else request.incident_id


def taken_over_from(request: Request) -> list[Request]:
    nearby = Request.objects.filter(
        incident__in={request.incident_id, first_incident_id(request)}, region=request.region_id
    )
    return [
        one
        for one in nearby.order_by("received_at").prefetch_related("events")
        if continued_as(one, one.history) == request.pk
    ]


def taken_over_by(request: Request) -> Request | None:
    later = continued_as(request, request.history)
    return Request.objects.filter(pk=later, region=request.region_id).first() if later else None
