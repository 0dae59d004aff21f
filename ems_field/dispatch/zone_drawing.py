"""A small map of zones over their region, by which staff can see that a file holds the right ones."""

from itertools import groupby
from math import cos, radians

from django.template.loader import render_to_string

from ems_field.agencies.models import Region
from ems_field.dispatch.models import Zone
from ems_field.geo.point import Ring, rings

WIDTH, HEIGHT, MARGIN = 720, 360, 12
TONES = ["info", "warn", "go", "danger"]


def zone_drawing(region: Region, zones: list[Zone], names: list[str]) -> str:
    outline = rings(region.outline) if region.outline else []
    latitude, longitude = region.policy.center
    narrowing = cos(radians(latitude))
    every_ring = [
        [(longitude, latitude)],
        *outline,
        *(ring for zone in zones for ring in rings(zone.geometry)),
    ]
    easts, norths = ([corner[axis] for ring in every_ring for corner in ring] for axis in (0, 1))
    west, east, south, north = min(easts), max(easts), min(norths), max(norths)
    scale = 1 / max(
        (east - west) * narrowing / (WIDTH - 2 * MARGIN), (north - south) / (HEIGHT - 2 * MARGIN), 1e-9
    )

    def placed(x: float, y: float) -> tuple[int, int]:
        across, up = (x - (west + east) / 2) * narrowing, y - (south + north) / 2
        return round(WIDTH / 2 + across * scale), round(HEIGHT / 2 - up * scale)

    def path(shape: list[Ring]) -> str:
        drawn = (groupby(placed(*corner[:2]) for corner in ring) for ring in shape)
        return "".join(f"M{' '.join(f'{x},{y}' for (x, y), _ in ring)}Z" for ring in drawn)

    keys = {
        name: {"number": place + 1, "tone": TONES[place % len(TONES)]} for place, name in enumerate(names)
    }
    context = {
        "box": f"0 0 {WIDTH} {HEIGHT}",
        "region": region,
        "outline": path(outline),
        "center": placed(longitude, latitude),
        # Where zones overlap the first wins, so it is drawn last.
        "areas": [
            {"path": path(rings(zone.geometry)), "name": zone.name, **keys[zone.name]} for zone in zones[::-1]
        ],
        "legend": [
            {"name": name, "count": sum(zone.name == name for zone in zones), **keys[name]} for name in names
        ],
    }
    return render_to_string("dispatch/zone_drawing.html", context)
