"""The ways a point is written and said. static/geo/formats.js is its twin."""

from threading import Lock

from mgrs import MGRS

from ems_field.geo.point import Point, round_half_up

GRID_LATITUDES = (-80, 84)
# The C library under mgrs keeps its projection in globals, so two threads could mix their zones.
GRID_LOCK = Lock()


def _degrees_and_minutes(angle: float) -> tuple[int, str]:
    # Rounded before it is split, so that 59.996 minutes carries into the degree.
    whole, hundredths = divmod(round_half_up(abs(angle) * 6000), 6000)
    return whole, f"{hundredths / 100:05.2f}"


def _axes(point: Point) -> list[tuple[int, str, str]]:
    return [
        (*_degrees_and_minutes(point.latitude), "south" if point.latitude < 0 else "north"),
        (*_degrees_and_minutes(point.longitude), "west" if point.longitude < 0 else "east"),
    ]


def ddm(point: Point) -> str:
    """Degrees and decimal minutes, which pilots use."""
    return ", ".join(f"{whole}° {minutes}′ {side[0].upper()}" for whole, minutes, side in _axes(point))


def spoken(point: Point) -> str:
    """For the radio, with every unit named: 35 degrees 26.05 minutes north, 119 degrees…"""
    return ", ".join(f"{whole} degrees {minutes} minutes {side}" for whole, minutes, side in _axes(point))


def decimal(point: Point) -> str:
    return ", ".join(f"{round_half_up(angle * 1e5) / 1e5:.5f}" for angle in point)


def usng(point: Point) -> str:
    """The US National Grid, to a metre: 11S LV 13309 23128. Empty near the poles, where it ends."""
    if not GRID_LATITUDES[0] <= point.latitude < GRID_LATITUDES[1]:
        return ""
    with GRID_LOCK:
        packed = MGRS().toMGRS(point.latitude, point.longitude).lstrip("0")
    return f"{packed[:-12]} {packed[-12:-10]} {packed[-10:-5]} {packed[-5:]}"
