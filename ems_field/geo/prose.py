"""Patterns that pick a position out of other words and numbers. static/geo/prose.js is its twin.

Both halves of a pair must have the same shape, so that "mile 31 35.6 N" is not 31 degrees 35.6 minutes.
"""

from ems_field.geo.codes import PLUS_CODE, UTM

DEGREES = r"(?: ?(?:°|deg(?:rees?)?),? ?|[ :-])"
MINUTES = r"(?: ?(?:'|min(?:utes?)?),? ?|[ :-])"
END = r"""(?!\d|\.\d)(?: ?(?:[°'"]|(?:deg(?:rees?)?|min(?:utes?)?|sec(?:onds?)?)\b))?"""
DMS = rf"\d{{1,3}}{DEGREES}\d\d?{MINUTES}\d\d?(?:\.\d+)?{END}"
DM = rf"\d{{1,3}}{DEGREES}\d\d?(?:\.\d+)?{END}"
DECIMAL = rf"\d{{1,3}}\.\d+{END}"
PACKED = r"\d{4,9}(?:\.\d+)?(?!\d)"
# The last is for a pair whose halves differ, as when one is cut short.
SHAPES = (DMS, DM, DECIMAL, PACKED, rf"(?:{DMS}|{DM}|{DECIMAL}|\d{{1,3}}{END})")
NORTH, EAST = r"(?:north|south|[ns])", r"(?:east|west|[ew])"
GAP = r"[ ,;/]{0,3}"
# What may stand between a labelled latitude and its longitude.
ASIDE = r"[^a-z\d]{0,6}(?:[a-z].{0,30}?)??"
START = r"(?:^|[^\d.]|[a-z]\.)"
SIGNED = r"[-+]?\d{1,3}"


def _labelled(shape: str) -> str:
    north, east = (
        rf"""\b(?:{label})[ :=."(]{{0,4}}(?:{side} ?)?[-+]?{shape}(?: ?{side}\b)?"""
        for label, side in (("latitude|lat|y", NORTH), ("longitude|long?|lng|x", EAST))
    )
    return rf"({north}){ASIDE}({east})|({east}){ASIDE}({north})"


def _lettered(shape: str) -> str:
    pairs = [
        pair
        for first, second in ((NORTH, EAST), (EAST, NORTH))
        for pair in (
            rf"{START}(-?{shape} ?{first}){GAP}(-?{shape} ?{second})(?![a-z])",
            rf"\b({first} ?{shape}){GAP}({second} ?-?{shape})",
        )
    ]
    return "|".join(pairs)


CODES = [
    rf"\b({PLUS_CODE})\b",
    rf"\b({UTM})",
    r"\b(\d\d?[c-hj-np-x] ?[a-hj-np-z][a-hj-np-v] ?(?:\d{10}|\d{8}|\d{6}|\d{3,5}[ ,-]+\d{1,5}))\b",
]
# In order of trust. The two groups that match hold the halves.
PAIRS = [
    *(pattern(shape) for shape in SHAPES[:-1] for pattern in (_labelled, _lettered)),
    *(rf"{START}([-+]?{shape})[ ,;/]{{1,3}}(-{shape})" for shape in (DMS, DM)),
    *(rf"{START}((?=[-+]?\d+ ?°)[-+]?{shape}){GAP}((?=\d+ ?°){shape})" for shape in (DMS, DM)),
    rf"{START}({SIGNED}\.\d{{3,}}°?){GAP}(-\d{{1,3}}\.\d{{3,}})",
    rf"{START}({SIGNED}\.\d{{3,}}°?)[ ,;/~_]{{1,3}}({SIGNED}\.\d{{3,}})",
    _labelled(SHAPES[-1]),
    rf"{START}({SIGNED}\.\d+°?)(?:, ?| )(-\d{{1,3}}(?:\.\d+)?)(?!\d)",
    rf"{START}({SIGNED}\.\d{{4,}}°?), ?(\d{{1,3}}(?:\.\d+)?)(?!\d)",
    rf"{START}((?:{DMS}|{DM}|{DECIMAL}) ?{NORTH}){GAP}(-?{SHAPES[-1]}(?: ?{EAST}\b)?)",
    rf"\b({NORTH} ?(?:{DMS}|{DM}|{DECIMAL})){GAP}({EAST} ?{SHAPES[-1]})",
]
