"""Reads map links and geo: URIs, which are never fetched. static/geo/links.js is its twin."""

import re
from contextlib import suppress

from ems_field.geo.angles import read_angles
from ems_field.geo.candidate import Candidate, UnreadableError

NUMBER = r"(-?\d+(?:\.\d+)?)"
PAIR = rf"{NUMBER}, ?{NUMBER}"
VIEW = "This is the middle of the map's view, not a pin."
ROUTE = "The link holds more than one place. This is the last."
# In order of trust. Each pattern's groups hold the point.
PLACES = [
    (rf"!3d{NUMBER}!4d{NUMBER}", ""),
    (rf"[?&]mlat={NUMBER}&mlon={NUMBER}", ""),
    (r"[?&](?:q|query|daddr|destination|coordinate)=(?:loc:)?([^&#(@]+)", ""),
    (r"/maps/(?:place|search)/([^/?@]+)", ""),
    (rf"geo:{PAIR}(?:,[-\d.]+)?(?:;crs=wgs84)?(?:;u=\d{{1,2}}(?:\.\d+)?)?(?:\?z=\d+)?$", ""),
    (rf"geo:{PAIR}(?:,[-\d.]+)?(?:;crs=wgs84)?(?:;u=|\?)", "The link marks this place only roughly."),
    (rf"(?:@|[?&#](?:ll|sll|center)=){PAIR}", VIEW),
    (rf"[?&]cp={NUMBER}~{NUMBER}", VIEW),
    (rf"#map=[\d.]+/{NUMBER}/{NUMBER}", VIEW),
]


def read_link(text: str) -> Candidate | None:
    if not re.search(r"https?://|geo:|www\.|goo\.gl/|\.com/", text):
        return None
    text = text.replace("+", " ")
    for pattern, doubt in PLACES:
        places = [", ".join(match.groups()) for match in re.finditer(pattern, text)]
        # A search for a name or an address is no pin: go on to the next pattern.
        if places and not re.search(r"[a-z]{2}", places[-1]):
            with suppress(UnreadableError):
                candidate = read_angles(places[-1])
                doubt = doubt or (ROUTE if len(set(places)) > 1 or "/dir/" in text else "")
                return candidate._replace(doubts=(*candidate.doubts, doubt)) if doubt else candidate
    raise UnreadableError(
        "This link holds no coordinates; short links never do. Open it, then copy the pin's coordinates."
    )
