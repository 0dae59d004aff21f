"""Which commanders an incident concerns. Boards and pushes both follow this rule."""

from collections.abc import Collection
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import BigIntegerField, Expression, QuerySet
from django.utils import timezone

from ems_field.agencies.models import Person, Role
from ems_field.command.models import Whereabouts
from ems_field.geo.point import Point, distance_mi
from ems_field.missions.models import Event, Request
from ems_field.prepared import prepared

# The deadlines that, once passed, alarm every commander in the region.
FOR_A_COMMANDER = frozenset(("approval", "conflict"))
POSITION_BELIEVED_FOR = timedelta(hours=2)
# About half a mile: enough to tell what is near, and no more.
DECIMALS_KEPT = 2


class Commander(NamedTuple):
    id: int
    agency_id: int | None
    point: Point | None

    def is_placed_for(self, request: Request) -> bool:
        """In the author's agency or near the scene. True too for a commander with no agency or position."""
        if self.agency_id is None and self.point is None:
            return True
        if self.agency_id is not None and self.agency_id == request.author.agency_id:
            return True
        scene, near_mi = request.incident.point, request.policy_version.policy.requests.commander_near_mi
        return bool(self.point and scene and distance_mi(self.point, scene) <= near_mi)


@prepared(BigIntegerField)
def _commanders(region_id: Expression) -> QuerySet[Person, tuple[int, int | None, float, float, datetime]]:
    active = Person.objects.filter(region=region_id, role=Role.COMMANDER, is_active=True).order_by("id")
    return active.values_list(
        "id", "agency", "whereabouts__latitude", "whereabouts__longitude", "whereabouts__at"
    )


def commanders_in(region_id: int) -> list[Commander]:
    oldest = timezone.now() - POSITION_BELIEVED_FOR
    return [
        Commander(person_id, agency_id, Point(latitude, longitude) if at and at > oldest else None)
        for person_id, agency_id, latitude, longitude, at in _commanders(region_id)
    ]


def note_whereabouts(commander: Person, point: Point | None) -> None:
    if point is None:
        Whereabouts.objects.filter(person=commander).delete()
        return
    rough = {name: round(degrees, DECIMALS_KEPT) for name, degrees in point._asdict().items()}
    Whereabouts.objects.update_or_create(person=commander, defaults={**rough, "at": timezone.now()})


def concerns(
    commander: Commander, request: Request, everyone: list[Commander], actors: Collection[int]
) -> bool:
    """`actors` have acted on the incident: one who was in command must still hear what becomes of it."""
    in_command = request.incident.commander_id
    if commander.id == in_command or commander.id in actors:
        return True
    if in_command is not None:
        return False
    return commander.is_placed_for(request) or not any(one.is_placed_for(request) for one in everyone)


def commanders_concerned(request: Request) -> list[int]:
    everyone = commanders_in(request.region_id)
    actors = set(Event.objects.filter(request__incident=request.incident_id).values_list("actor", flat=True))
    return [one.id for one in everyone if concerns(one, request, everyone, actors)]
