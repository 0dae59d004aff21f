"""Reads a region's stored roads."""

import json
from hashlib import sha256
from typing import TYPE_CHECKING

from django.urls import reverse

from ems_field.agencies.models import Region, SiteKind
from ems_field.geo.point import Point, distance_mi
from ems_field.roads.limits import MOST_HOSPITALS
from ems_field.roads.models import RoadMap
from ems_field.ui.assets import asset_url

if TYPE_CHECKING:
    from ems_field.roads.lookup import Roads

# A hospital with fewer of the junctions than this is on an island, or cut off by the extract's edge.
WELL_REACHED = 0.5
# By region, with their digest.
_unpacked: dict[int, tuple[str, "Roads"]] = {}


def stored_digest(region: Region) -> str:
    return RoadMap.objects.filter(region=region).values_list("digest", flat=True).first() or ""


def stored_content(region: Region) -> tuple[str, bytes]:
    """The roads' digest and file. Both are empty if there are no roads."""
    digest, content = RoadMap.objects.filter(region=region).values_list("digest", "content").first() or (
        "",
        b"",
    )
    return digest, bytes(content)


def roads_of(region: Region) -> "Roads | None":
    digest = stored_digest(region)
    if not digest:
        return None
    kept = _unpacked.get(region.pk)
    if kept is None or kept[0] != digest:
        # NumPy is loaded only by a process that is asked for a road time.
        from ems_field.roads.lookup import Roads
        from ems_field.roads.network import Network

        digest, content = stored_content(region)
        if not digest:
            return None
        kept = _unpacked[region.pk] = digest, Roads(Network.unpacked(content))
    return kept[1]


def roads_source(region: Region, route: str = "roads") -> dict[str, str] | None:
    """Where a page gets the roads and their code: `Source` in static/roads/keeping.js."""
    digest = stored_digest(region)
    if not digest:
        return None
    return {"url": f"{reverse(route, args=[region.slug])}?v={digest}", "script": asset_url("roads/roads.js")}


def hospitals_of(region: Region) -> dict[str, Point]:
    """Specialty centers first, then the nearest. If there are too many, only the first get road times."""
    center = region.center
    ranked = sorted(
        (
            not any([site.trauma_level, site.pediatric_level, site.burn, site.stroke, site.stemi]),
            distance_mi(center, point := site.point),
            site.name,
            point,
        )
        for site in region.sites.filter(is_active=True, kind=SiteKind.HOSPITAL)
    )
    return {name: point for *_, name, point in ranked}


def hospitals_key(hospitals: dict[str, Point]) -> str:
    return sha256(json.dumps(list(hospitals.items())).encode()).hexdigest()[:16]


def cautions(roads: RoadMap) -> list[str]:
    """Warnings for staff about hospitals that the roads reach poorly or not at all."""
    beyond = [name for name, share in roads.reach.items() if share is None]
    cut_off = [
        f"{name} ({share:.0%})"
        for name, share in roads.reach.items()
        if share is not None and share < WELL_REACHED
    ]
    told = {
        f"Beyond the extract or the first {MOST_HOSPITALS}, these keep the straight-line estimate": beyond,
        "Unless they are across water, use a wider extract for these. Under half of the junctions reach "
        "them, and there is no drive time from the rest": cut_off,
    }
    return [f"{words}: {'; '.join(names)}." for words, names in told.items() if names]
