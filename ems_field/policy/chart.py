"""The air-versus-ground time comparison, in exact arithmetic. static/policy/chart.js is its twin."""

from collections.abc import Mapping
from fractions import Fraction

from ems_field.policy.facts import Facts

Numbers = dict[str, Fraction]


def known_numbers(times: Mapping[str, float | None], facts: Facts) -> Numbers:
    """The numeric facts and all that can be worked out from them. What is unknown is absent."""
    given = {"ready_min": 0, **facts, **times}
    # Through its decimal text, so that 10.1 is 101/10 and not the nearest binary fraction.
    numbers = {name: Fraction(str(value)) for name, value in given.items() if isinstance(value, int | float)}
    ready = numbers["ready_min"]

    def after_arrival(mode: str) -> Fraction | None:
        legs = [f"{mode}_scene_min", f"{mode}_transport_min", f"{mode}_offload_min"]
        return sum((numbers[leg] for leg in legs), Fraction()) if numbers.keys() >= set(legs) else None

    rest = {mode: after_arrival(mode) for mode in ("ground", "air")}
    for mode, minutes in rest.items():
        if minutes is not None and f"{mode}_eta_min" in numbers:
            numbers[f"{mode}_total_min"] = max(numbers[f"{mode}_eta_min"], ready) + minutes
    if "ground_total_min" in numbers and "air_total_min" in numbers:
        numbers["saved_min"] = numbers["ground_total_min"] - numbers["air_total_min"]
        longer_offload = numbers["air_offload_min"] - numbers["ground_offload_min"]
        numbers["arrival_saved_min"] = numbers["saved_min"] + longer_offload
    if rest["ground"] is not None and rest["air"] is not None:
        numbers["trapped_saved_min"] = rest["ground"] - rest["air"]
    if "ground_total_min" in numbers and "threshold_min" in numbers and rest["air"] is not None:
        latest = numbers["ground_total_min"] - numbers["threshold_min"] - rest["air"]
        if latest >= ready:
            numbers["latest_air_eta_min"] = latest
    if "age_years" in numbers:
        numbers["child_sbp_floor"] = Fraction(70 + 2 * int(numbers["age_years"]))
    return numbers


def plain(number: Fraction | None) -> int | float | None:
    if number is None:
        return None
    return int(number) if number.denominator == 1 else float(number)


def spoken(number: float | Fraction) -> str:
    """Cut, never rounded, to two decimals, so that 9.999 is not shown as meeting 10."""
    whole, hundredths = divmod(int(abs(Fraction(str(number))) * 100), 100)
    sign = "-" if number < 0 and (whole or hundredths) else ""
    return f"{sign}{whole}.{hundredths:02}".rstrip("0").rstrip(".")
