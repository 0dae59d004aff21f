"""The cases that a report covers. Drills never count."""

from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

from django.db.models import QuerySet

from ems_field.agencies.models import Region
from ems_field.field.models import GroundDecision
from ems_field.refusals.models import Refusal
from ems_field.review.ground_decisions import never_requested
from ems_field.review.models import Case


@dataclass(frozen=True)
class Period:
    """Local dates, inclusive. A blank agency or operator means all."""

    region: Region
    first: date
    last: date
    agency: str = ""
    operator: str = ""

    def midnight(self, day: date) -> datetime:
        return datetime.combine(day, time(), self.region.zone)

    @property
    def _end(self) -> datetime:
        return self.midnight(self.last + timedelta(days=1))

    @property
    def bounds(self) -> dict[str, object]:
        return {
            "region": self.region,
            "drill": False,
            "received_at__gte": self.midnight(self.first),
            "received_at__lt": self._end,
        }

    def summaries(self, *, of_any_operator: bool = False) -> QuerySet[Case]:
        narrowed = {"agency": self.agency, "operator": "" if of_any_operator else self.operator}
        return Case.objects.filter(
            **self.bounds, **{name: value for name, value in narrowed.items() if value}
        )

    def refusals(self) -> QuerySet[Refusal]:
        narrowed = {"author__agency__name": self.agency, "request__summary__operator": self.operator}
        return Refusal.objects.filter(
            **self.bounds, **{name: value for name, value in narrowed.items() if value}
        )

    def decisions(self) -> QuerySet[GroundDecision]:
        """Decisions to go by ground with no request. They have no operator, so choosing one gives none."""
        made = never_requested(self.region).filter(
            decided_at__gte=self.midnight(self.first), decided_at__lt=self._end
        )
        if self.operator:
            return made.none()
        return made.filter(author__agency__name=self.agency) if self.agency else made

    def months(self) -> dict[str, "Period"]:
        months, first = {}, self.first
        while first <= self.last:
            following = (first.replace(day=1) + timedelta(days=32)).replace(day=1)
            last = min(following - timedelta(days=1), self.last)
            months[f"{first:%Y-%m}"], first = replace(self, first=first, last=last), following
        return months
