"""Records a write, and updates the other requests whose briefings it affects."""

from collections.abc import Mapping
from uuid import UUID

from ems_field.missions.models import LIVE, Request
from ems_field.missions.nearby import Neighbour, neighbourhood_of
from ems_field.missions.recording import Stamp, record
from ems_field.missions.twins import refresh_twins_regions
from ems_field.missions.undoing import Before
from ems_field.missions.values import Nearby


class Change:
    """Create it before the write, so that it can tell afterwards which other requests are affected."""

    def __init__(self, request: Request, *, is_new: bool = False, can_be_undone: bool = False) -> None:
        before = Neighbour(request)
        self.request, self.from_state, self.from_incident = request, request.state, request.incident_id
        self.footprint, self.point = None if is_new else before.footprint(), before.point
        self.was_heard_afar = before.is_heard_afar
        self.held = request.aircraft if request.holds_aircraft else None
        self.before = Before.of(request).as_json() if can_be_undone else None

    def record(
        self,
        action: str,
        stamp: Stamp,
        *,
        data: Mapping[str, object],
        event_id: UUID | None = None,
        content: str = "",
    ) -> None:
        request, after = self.request, Neighbour(self.request)
        others: list[tuple[Request, Nearby]] = []
        if after.footprint() != self.footprint:
            incidents = {self.from_incident, request.incident_id}
            # A move also moves any other aircraft on the incident.
            has_moved = self.point is not None and self.point != after.point
            goes_afar = self.was_heard_afar or after.is_heard_afar or has_moved
            neighbourhood = neighbourhood_of(request, incidents, whole_region=goes_afar)
            request.nearby = neighbourhood.around(request).as_json()
            others = [
                (other, neighbourhood.around(other))
                for other in (member.request for member in neighbourhood.members.values())
                if other is not request
                and other.state in LIVE
                and (goes_afar or other.incident_id in incidents)
            ]
        record(
            request,
            action,
            stamp,
            from_state=self.from_state,
            data=data,
            event_id=event_id,
            content=content,
            before=self.before,
        )
        for aircraft in {self.held} ^ {request.aircraft if request.holds_aircraft else None}:
            if aircraft:
                refresh_twins_regions(aircraft)
        for other, nearby in others:
            known = Nearby.read(other.nearby)
            if nearby.model_dump() != known.model_dump():
                other.nearby = nearby.as_json()
                rolling = [words for words in nearby.rolling if words not in known.rolling]
                record(other, "nearby_changed", stamp, from_state=other.state, data={"rolling": rolling})
