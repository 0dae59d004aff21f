"""The hospital that a verdict assumes, why, and the other choices. static/travel/plan.js is its twin."""

from dataclasses import dataclass
from typing import NamedTuple

from ems_field.policy.answers import Need
from ems_field.policy.assess import assess, hospital_needs
from ems_field.policy.facts import Facts, findings_in
from ems_field.policy.rulebook import HOSPITAL_KINDS, rulebook
from ems_field.policy.schema import Policy
from ems_field.travel.hospitals import Trip, soonest
from ems_field.travel.times import MODES, Mode

# A second center for the same need is a real choice only while it is about as near as the first.
ABOUT_AS_NEAR_MIN = 10


@dataclass(frozen=True)
class Leg:
    hospital: str
    minutes: int | None


@dataclass(frozen=True)
class Choice:
    """Where each vehicle would go for one need, and why."""

    need: str
    clause: str
    text: str
    ground: Leg | None
    air: Leg | None

    def leg(self, mode: Mode) -> Leg | None:
        return self.air if mode == "air" else self.ground

    @property
    def hospitals(self) -> tuple[str | None, ...]:
        return tuple(leg.hospital if leg else None for leg in (self.ground, self.air))


@dataclass(frozen=True)
class Plan(Choice):
    # The patient is not yet described, and a trauma patient would pass this hospital by.
    is_provisional: bool
    cautions: list[str]
    others: list[Choice]


@dataclass(frozen=True)
class Alternative(Choice):
    verdict: str
    saved_min: float | None
    turns_verdict: bool


class Chosen(NamedTuple):
    """What a person picked, which nothing overrules. A hospital is given by name, and need not be listed."""

    need: str | None = None
    ground: str | None = None
    air: str | None = None


def plan_transport(policy: Policy, trips: list[Trip], facts: Facts, chosen: Chosen | None = None) -> Plan:
    chosen = chosen or Chosen()
    book = rulebook(policy)
    notices = book["notices"]
    needs = hospital_needs(policy, facts)
    is_described = bool(needs or chosen.need or facts.get("category"))
    if chosen.need:
        picked = Need(need=chosen.need, **notices["chosen"])
        needs = [*([each for each in needs if each["need"] == chosen.need] or [picked]), *needs]
    nearest = Need(need="any", **notices["nearest" if is_described else "undescribed"])
    needs = needs or [nearest]
    choices = [choice for each in [*needs, nearest] for choice in _choices(trips, **each)]
    first = choices[0] if choices else Choice(**needs[0], ground=None, air=None)
    ground, air = (_named(trips, mode, getattr(chosen, mode)) or first.leg(mode) for mode in MODES)
    own = Choice(first.need, **notices["chosen"], ground=ground, air=air)
    assumed = next((choice for choice in [first, *choices] if choice.hospitals == own.hospitals), own)

    others: dict[tuple[str | None, ...], Choice] = {}
    for choice in choices:
        others.setdefault(choice.hospitals, choice)
    others.pop(own.hospitals, None)
    for_trauma = [] if is_described or (chosen.ground and chosen.air) else _choices(trips, "trauma", "", "")
    wanted = [each["need"] for each in needs]
    uncounted = [text for name, text in book["uncounted_findings"].items() if name in findings_in(facts)]
    return Plan(
        wanted[0],
        assumed.clause,
        assumed.text,
        ground,
        air,
        is_provisional=bool(for_trauma) and for_trauma[0].hospitals != first.hospitals,
        cautions=_hospital_cautions(trips, wanted, chosen, air) + uncounted,
        others=list(others.values()),
    )


def alternatives(policy: Policy, plan: Plan, facts: Facts) -> list[Alternative]:
    """The verdict for each other choice. `facts` hold the times that the plan's own verdict used."""
    verdict = assess(policy, facts)["verdict"]
    weighed = []
    for other in plan.others:
        times = {
            f"{mode}_transport_min": leg.minutes if (leg := other.leg(mode)) else None
            for mode, there, here in zip(MODES, other.hospitals, plan.hospitals, strict=True)
            if there != here
        }
        answer = assess(policy, {**facts, **times})
        # The nearest hospital is always offered, but is no answer to a need that it cannot meet.
        is_suitable = other.need != "any" or plan.need == "any"
        differs = answer["verdict"] != verdict and "incomplete" not in (answer["verdict"], verdict)
        weighed.append(
            Alternative(
                **vars(other),
                verdict=answer["verdict"],
                saved_min=answer["times"]["saved_min"],
                turns_verdict=is_suitable and differs,
            )
        )
    return weighed


def _hospital_cautions(trips: list[Trip], needs: list[str], chosen: Chosen, air: Leg | None) -> list[str]:
    hospitals = [trip.hospital for trip in trips]
    unlisted = [need for need in dict.fromkeys(needs) if trips and not any(h.meets(need) for h in hospitals)]
    picked = [each for each in hospitals if each.name in (chosen.ground, chosen.air)]
    unsuitable = [each for each in picked if not any(map(each.meets, needs))]
    padless = [each for each in hospitals if air and each.name == air.hospital and each.helipad is False]
    return [
        *(f"No listed hospital is known to be a {HOSPITAL_KINDS[need]}." for need in unlisted),
        *(f"{each.name} is not listed as a {HOSPITAL_KINDS[needs[0]]}." for each in unsuitable),
        *(f"{each.name} has no helipad." for each in padless),
    ]


def _choices(trips: list[Trip], need: str, clause: str, text: str) -> list[Choice]:
    """The soonest by each mode, then the next by road if it is about as near."""
    by_road, by_air = (soonest(trips, need, mode) for mode in MODES)
    if not by_air:
        return []
    pairs = [(by_road[0] if by_road else None, by_air[0])]
    if need != "any" and len(by_road) > 1 and by_road[1] in by_air:
        best, second = (trip.drive_min or 0 for trip in by_road[:2])
        if second - best <= ABOUT_AS_NEAR_MIN:
            pairs.append((by_road[1], by_road[1]))
    return [
        Choice(need, clause, text, _leg(road, "ground") if road else None, _leg(air, "air"))
        for road, air in pairs
    ]


def _leg(trip: Trip, mode: Mode) -> Leg:
    return Leg(trip.hospital.name, trip.minutes(mode))


def _named(trips: list[Trip], mode: Mode, name: str | None) -> Leg | None:
    if not name:
        return None
    return next((_leg(trip, mode) for trip in trips if trip.hospital.name == name), Leg(name, None))
