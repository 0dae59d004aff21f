"""What is wrong with a landing zone. static/policy/landing.js is this file's twin."""

from typing import TypedDict

from ems_field.policy.chart import spoken
from ems_field.policy.schema import Policy


class ZoneChecks(TypedDict, total=False):
    """The parts of a landing zone that a policy judges."""

    checklist: dict[str, bool | None] | None
    length_ft: float | None
    width_ft: float | None
    slope_deg: float | None


def lz_warnings(policy: Policy, landing_zone: ZoneChecks | None, night: bool | None) -> list[str]:
    """Only what is known to fail: an item left blank is unknown, and raises no warning."""
    limits, zone = policy.landing_zone, landing_zone or ZoneChecks()
    answers = zone.get("checklist") or {}
    warnings = [
        f"Not met: {item.label}"
        for item in limits.checklist
        if answers.get(item.id) is False and (night or item.when == "always")
    ]
    least = limits.min_size_night_ft if night else limits.min_size_day_ft
    sides = [side for side in (zone.get("length_ft"), zone.get("width_ft")) if side is not None]
    if sides and min(sides) < least:
        warnings.append(
            f"Too small: {spoken(min(sides))} ft across, under the {spoken(least)} × {spoken(least)} ft "
            f"wanted {'at night' if night else 'by day'}"
        )
    if (slope := zone.get("slope_deg") or 0) > limits.max_slope_deg:
        warnings.append(f"Too steep: {spoken(slope)}°, over the {spoken(limits.max_slope_deg)}° limit")
    return warnings
