"""What cancellations cost, and how long they took to confirm."""

from collections import defaultdict
from dataclasses import dataclass, field
from statistics import median

from django.db.models import Q

from ems_field.agencies.models import Role
from ems_field.missions.models import CancelReason, Phase, State
from ems_field.review.periods import Period
from ems_field.review.transport import REFUSAL_NOT_VALID

CANCELLED = Q(state=State.CANCELLED)
ALL_CANCELLATIONS = "Cancellations"
# title: (column, the label of each value)
SPLITS: dict[str, tuple[str, dict[str, str]]] = {
    "Cancellations by who asked": ("cancel_role", {**dict(Role.choices), "": "Not recorded"}),
    "Cancellations by agency": ("cancel_agency", {"": "No agency"}),
    "Cancellations by reason": (
        "cancel_reason",
        {**dict(CancelReason.choices), REFUSAL_NOT_VALID: "A refusal that was not valid"},
    ),
    "Cancellations by phase": ("cancel_phase", dict(Phase.choices)),
}


@dataclass
class Cost:
    label: str
    count: int = 0
    flights_min: list[float] = field(default_factory=list)
    confirmations_min: list[float] = field(default_factory=list)

    def add(self, other: "Cost") -> None:
        self.count += other.count
        self.flights_min += other.flights_min
        self.confirmations_min += other.confirmations_min

    @property
    def flight_min(self) -> float | None:
        return sum(self.flights_min) if self.flights_min else None

    @property
    def unknown_flights(self) -> int:
        return self.count - len(self.flights_min)

    @property
    def median_confirm_min(self) -> float | None:
        return median(self.confirmations_min) if self.confirmations_min else None

    @property
    def longest_confirm_min(self) -> float | None:
        return max(self.confirmations_min, default=None)


def cancellation_costs(period: Period) -> dict[str, list[Cost]]:
    """All together, then each split with its most common value first."""
    columns = [column for column, _ in SPLITS.values()]
    rows = (
        period.summaries()
        .filter(CANCELLED)
        .values_list(*columns, "cancelled_flight_min", "confirm_cancel_min")
    )
    alike: dict[tuple[str, ...], Cost] = defaultdict(lambda: Cost(""))
    for row in rows.iterator():
        cost, (flight_min, confirm_min) = alike[row[:-2]], row[-2:]
        cost.count += 1
        if flight_min is not None:
            cost.flights_min.append(flight_min)
        if confirm_min is not None:
            cost.confirmations_min.append(confirm_min)
    total = Cost("All")
    splits: dict[str, dict[str, Cost]] = {title: {} for title in SPLITS}
    for values, cost in alike.items():
        total.add(cost)
        for value, (title, (_, labels)) in zip(values, SPLITS.items(), strict=True):
            label = labels.get(value, value)
            splits[title].setdefault(label, Cost(label)).add(cost)
    return {ALL_CANCELLATIONS: [total]} | {
        title: sorted(costs.values(), key=lambda cost: (-cost.count, cost.label))
        for title, costs in splits.items()
    }
