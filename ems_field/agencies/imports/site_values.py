"""The words and numbers of site lists: HIFLD, CMS, the FAA's, OurAirports and agencies' own."""

import re
from datetime import UTC, date, datetime
from enum import StrEnum

from ems_field.agencies.models import SiteKind
from ems_field.tabular.values import day, one_of, whole_number, without_exponent

FEET_IN_A_METRE = 3.28084
LOWEST_FT, HIGHEST_FT = -1500, 30_000
LEVEL = re.compile(
    r"(?:(?P<before>adult|ped\w*) )?(?:level ?)?(?P<level>[iv]+|\d)(?:\.0)?(?: (?P<after>adult|ped\w*))?"
    r"(?: trauma(?: center)?)?"
)
FAA_ANGLE = re.compile(r"(\d{1,3})-([0-5]\d)-([0-5]\d(?:\.\d+)?) ?([NSEW])")
SOUNDS_LIKE_A_PAD = re.compile(r"(?i)heli(port|pad|stop|spot)|\b(LZ|HLZ|pad|landing|airport|airstrip)\b")
SOUNDS_MEDICAL = re.compile(r"(?i)hosp|medic|\bmed\b|health|trauma|clinic|infirmary|emergency|\bcare\b|rehab")
SOUNDS_SPECIALIZED = re.compile(
    r"(?i)psychiatr|behaviou?ral|mental health|rehab|long.term|specialty|surgical|surgery|hospice|recovery"
    r"|state (hospital|prison)|correctional|\bLTAC|orthop|convalescent|transitional|addiction|substance"
    r"|developmental|\b(kindred|vibra)\b"  # Two chains of long-term hospitals.
)
SOUNDS_WITHDRAWN = re.compile(
    r"(?i)\b(closed|do not (use|land)|not in use|out of (use|service)|decommissioned)\b"
)
# A hospital may hold this license and have no emergency department.
LICENSE_ONLY = re.compile(r"(?i)acute.care|children")


class Listed(StrEnum):
    """What a list may call a place, beyond the three kinds of site."""

    CHILDRENS = "childrens"
    MILITARY = "military"
    SPECIALTY = "specialty"
    NO_EMERGENCY = "no_emergency"
    NOT_FOR_HELICOPTERS = "not_for_helicopters"
    CLOSED = "closed"


_site_kind = one_of(
    {
        SiteKind.HOSPITAL: "general_acute_care critical_access trauma_center acute_care acute_care_hospital "
        "acute_care_hospitals critical_access_hospital critical_access_hospitals rural_emergency_hospital "
        "general_acute_care_hospital general_hospital emergency_department freestanding_ed",
        SiteKind.LANDING_SITE: "landing_zone lz helipad heliport helispot helistop airport small_airport "
        "medium_airport large_airport stolport",
        SiteKind.BASE: "aircraft_base air_base helibase",
        Listed.CHILDRENS: "children childrens_hospital",
        Listed.MILITARY: "acute_care_veterans_administration acute_care_department_of_defense",
        Listed.SPECIALTY: "special women",
        Listed.NO_EMERGENCY: "psychiatric rehabilitation long_term_care long_term chronic_disease clinic "
        "urgent_care nursing_home acute_psychiatric_hospital",
        Listed.NOT_FOR_HELICOPTERS: "seaplane_base balloonport gliderport ultralight",
        Listed.CLOSED: "closed_airport",
    }
)
# Single letters are read only in the FAA's own column, since an agency's “H” may mean a hospital.
faa_site_type = one_of({SiteKind.LANDING_SITE.value: "a h", Listed.NOT_FOR_HELICOPTERS.value: "b c g u"})
site_status = one_of(
    {
        "active": "yes y true t 1",
        "inactive": "no n false f 0",
        "open": "o operational",
        "closed": "ci cp closed_indefinitely closed_permanently",
    }
)
_level = one_of({1: "i", 2: "ii", 3: "iii", 4: "iv", 5: "v"})


def site_kind(text: str) -> str:
    try:
        return str(_site_kind(text))
    except ValueError:
        raise ValueError(f"is not one of: {', '.join(SiteKind)}") from None


def trauma_levels(text: str) -> dict[str, int]:
    """Matches each level whole, because “LEVEL I” begins “LEVEL II” and “LEVEL IV”."""
    levels = {}
    if text.lower() in ("none", "no", "not designated"):
        return {}
    for part in re.split(r" ?[,;/] ?", text.lower()):
        if part.endswith(" rehab"):  # A designation for rehabilitation, which says nothing of trauma care.
            continue
        match = LEVEL.fullmatch(part)
        if not match:
            raise ValueError("is not a level such as “Level II” or “Level I Adult, Level II Pediatric”")
        is_pediatric = (match["before"] or match["after"] or "").startswith("ped")
        levels["pediatric_level" if is_pediatric else "trauma_level"] = _level(match["level"])
    return levels


def angle(text: str) -> str:
    """As decimal degrees where it is a number or the FAA's 35-36-44.4240N, and otherwise as written."""
    if faa := FAA_ANGLE.fullmatch(text.upper()):
        degrees = int(faa[1]) + int(faa[2]) / 60 + float(faa[3]) / 3600
        return f"{-degrees if faa[4] in 'SW' else degrees:.7f}"
    return without_exponent(re.sub(r"^([+-]?\d+),(\d+)$", r"\1.\2", text.replace("−", "-")))


def feet(text: str, *, unit: str = "ft") -> int | None:
    """`unit` is the column's. A value may name its own."""
    number, named = re.split(r"(?i) ?(ft|feet|m|')?(?: msl)?$", text[:40].replace("−", "-"), maxsplit=1)[:2]
    number, is_metric = without_exponent(number), (named or unit).lower() == "m"
    if re.fullmatch(r"-9999?(\.0+)?", number):  # What GIS tables write for unknown.
        return None
    if re.fullmatch(r"[+-]?\d{1,3}(,\d{3})+\.\d+", number):
        number = number.replace(",", "")
    # In “2.510” ft or “2,510” the mark may separate thousands. In metres, a point is always decimal.
    may_be_thousands = re.fullmatch(r"[+-]?[1-9]\d?[.,]\d{3}", number) and not (is_metric and "." in number)
    is_decimal = re.fullmatch(r"[+-]?\d+[.,]\d+", number) and not may_be_thousands
    height = float(number.replace(",", ".")) if is_decimal else whole_number(number)
    height *= FEET_IN_A_METRE if is_metric else 1
    if not LOWEST_FT <= height <= HIGHEST_FT:
        raise ValueError("is not an elevation on land")
    return round(height)


def source_day(text: str) -> date:
    """ArcGIS writes a date into GeoJSON as milliseconds since 1970."""
    return (
        datetime.fromtimestamp(int(text) / 1000, UTC).date()
        if re.fullmatch(r"\d{12,13}", text)
        else day(text)
    )
