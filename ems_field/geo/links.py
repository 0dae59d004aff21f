"""Reads map links and geo: URIs, which are never fetched. static/geo/links.js is its twin."""

import re
from contextlib import suppress

from ems_field.geo.angles import read_angles
from ems_field.geo.candidate import Candidate, UnreadableError
from ems_field.geo.codes import read_plus_code
from ems_field.geo.point import Point, is_same_place

LINK = r"(?:https?://|geo:|www\.|\b[a-z][a-z.]{0,40}\.(?:gl|com|codes)/)(?:\d, (?=-?\d+\.\d)|[^ ])*"
NUMBER = r"(-?\d+(?:\.\d+)?)"
PAIR = rf"{NUMBER}, ?{NUMBER}"
GEO = rf"geo:{PAIR}(?:,[-\d.]+)?(?:;crs=wgs84)?"
VIEW = "This is the middle of the map's view, not a pin."
ROUTE = "The link holds more than one place. Check that this is the right one."
# It does not say that the link holds none, since a link can hide them in ways that are not known here.
UNREAD = "No position could be read from this link. Open it, then copy the pin's coordinates."
# In order of trust. Each pattern's groups hold the point.
PLACES = [
    (rf"!3d{NUMBER}!4d{NUMBER}", ""),
    (rf"[?&]mlat={NUMBER}&mlon={NUMBER}", ""),
    (rf"[?&]ll={PAIR}(?=.*&(?:coordinate=|navigate=yes|q=(?:my location|dropped pin)))", ""),
    (r"[?&](?:q|query|daddr|destination|coordinate|pin|to)=(?:loc:|ll\.)?([^&#(@]+)", ""),
    (r"/maps/(?:place|search)/([^/?@]+)", ""),
    (rf"/dir/(?:[^/@]*/)+{PAIR}(?=/?(?:@|data=|\?|$))", ""),
    (rf"/map/query/{PAIR}", ""),
    (rf"{GEO}(?:;u=\d{{1,2}}(?:\.\d+)?)?(?:\?z=\d+)?$", ""),
    (rf"{GEO}(?:;u=|\?)", "The link marks this place only roughly."),
    (rf"(?:@|[?&#](?:ll|sll|center)=){PAIR}", VIEW),
    (rf"[?&]cp={NUMBER}~{NUMBER}", VIEW),
    (rf"#map=[\d.]+/{NUMBER}/{NUMBER}", VIEW),
    (rf"[?&]loc=[\d.]+/(?=[-\d.]+/{NUMBER}){NUMBER}", VIEW),  # Gaia GPS puts the longitude first.
]


def _holds_another_place(link: str, point: Point) -> bool:
    # To Apple `ll` is a place, and to the others it is the view.
    views = "sll|center|s?spn|span" + ("" if "apple" in link else "|ll")
    pins = re.sub(rf"(?:@|[?&#](?:{views})=){PAIR}", " ", link)
    pairs = re.findall(r"(-?\d+\.\d+)(?:, ?|!4d)(-?\d+\.\d+)", pins)
    is_route = bool(re.search(r"/dir/[^/?]", link))
    return is_route or any(not is_same_place(point, Point(*map(float, pair))) for pair in pairs)


def read_link(text: str) -> Candidate | None:
    if not re.search(LINK, text):
        return None
    spaced = text.replace("+", " ")
    for pattern, doubt in PLACES:
        places = [", ".join(match.groups()) for match in re.finditer(pattern, spaced)]
        if not places:
            continue
        with suppress(UnreadableError):
            candidate = read_plus_code(places[-1].replace(" ", "+"))
            # A search for a name or an address is no pin: go on to the next pattern.
            if candidate or not re.search(r"[a-z]{2}", places[-1]):
                candidate = candidate or read_angles(places[-1])
                has_others = len(set(places)) > 1 or _holds_another_place(spaced, candidate.point)
                return candidate.doubting(*filter(None, [doubt, ROUTE if has_others else ""]))
    raise UnreadableError(UNREAD)
