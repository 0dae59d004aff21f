"""Where a scene is, for an email. Its name and description are left out: either may identify a patient."""

from ems_field.geo.point import distance_mi
from ems_field.missions.models import Incident


def whereabouts(incident: Incident) -> str:
    county = f" County: {incident.county}." if incident.county else ""
    if (point := incident.point) is None:
        return f"The scene has no position. Dispatch's board has what was said of it.{county}"
    # Two decimals are about half a mile, so they give away no house.
    place = f"near {point.latitude:.2f}, {point.longitude:.2f}"
    if sites := incident.region.sites.filter(is_active=True):
        miles, name = min((distance_mi(site.point, point), site.name) for site in sites)
        place = f"about {max(miles, 1):.0f} mi from {name}, {place}"
    return f"The scene is {place}.{county}"
