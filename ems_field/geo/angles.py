"""Reads a latitude and a longitude in degrees, with or without minutes and seconds.

The text is cut in two at every gap, and a reading stands only if one cut makes sense.
static/geo/angles.js is its twin.
"""

import re
from typing import NamedTuple

from ems_field.geo.candidate import Candidate, UnreadableError
from ems_field.geo.point import Point

HELP = "Give a latitude and a longitude, in degrees or in degrees and minutes, or a full USNG reference."
WORDS_IGNORED = "The words around the numbers were ignored."
MOST_TOKENS = 40
# Y and X label a latitude and a longitude. They are capitals, which the lowered text cannot hold.
WORDS = {
    "n|north": "n",
    "s|south": "s",
    "e|east": "e",
    "w|west": "w",
    "d|o|degs?|degrees?": "°",
    "m|mins?|minutes?": "'",
    "secs?|seconds?": '"',
    "lat|latitude": "Y",
    "lon|long|lng|longitude": "X",
    "minus|negative": "-",
    "and|by": ",",
    "at|gps|coords?|coordinates|location|position": "",
}
AXIS = re.compile(
    r"""([XY]?)([nsew]?)([-+]?)#([\d.]+)°?(?:-?#([\d.]+)'?(?:-?#([\d.]+)"?)?)?([nsew]?)([XY]?)"""
)


class Axis(NamedTuple):
    angle: float
    name: str
    parts: list[str]
    doubts: tuple[str, ...]


def _tokens(text: str) -> tuple[list[str], bool]:
    """Numbers and marks, and whether any word was passed over."""
    text = re.sub(r"lat[a-z]*[ /,-]*l(?:on|ng)[a-z]*|\.$", " ", text)
    text = re.sub(r'"([a-z]+)"', r"\1", text)
    text = re.sub(r" (?:point|decimal) (?=\d)", ".", text)
    text = re.sub(r"""(\d)([°'"])(\.\d+)""", r"\1\3\2", text)
    seconds = r"(\d ?m ?[\d.]+ ?)s(?![a-df-mo-rt-vx-z]|ec)"
    if len(re.findall(seconds, text)) == 2:  # On one axis alone, that "s" is south.
        text = re.sub(seconds, r'\1"', text)
    if len(re.findall(r"\d,(?=\d)", text)) == 2:
        text = re.sub(r"(\d),(?=\d)", r"\1.", text)
    tokens, skipped = [], False
    for token in re.findall(r"[\d.]+|[a-z]+\.?|[^ :=_()\[\]{}<>]", text):
        if token[0].isdigit():
            tokens.append(f"#{token}")
        elif "a" <= token[0] <= "z":
            mark = next(
                (mark for word, mark in WORDS.items() if re.fullmatch(rf"(?:{word})\.?", token)), None
            )
            skipped |= mark is None
            tokens.append("," if mark is None else mark)
        else:
            tokens.append("," if token in ";/|" else token)
    return [token for token in tokens if token], skipped


def _unpack(number: str) -> tuple[list[str], tuple[str, ...]]:
    """Splits 352603 or 35.26.03 into degrees, minutes and seconds."""
    pieces = number.split(".")
    if len(pieces) == 4:
        return [*pieces[:2], ".".join(pieces[2:])], ()
    if len(pieces) == 3:
        if re.fullmatch(r"[0-5]\d", pieces[2]):
            return pieces, ("The last digits were taken as seconds, but could be decimal minutes.",)
        return [pieces[0], ".".join(pieces[1:])], ("The last digits were taken as decimal minutes.",)
    packed = re.fullmatch(r"(\d{2,3})(\d\d)(\d\d(?:\.\d+)?)", number) or re.fullmatch(
        r"(\d{2,3})(\d\d(?:\.\d+)?)", number
    )
    return list(packed.groups()) if packed else [number], ()


def _axis(tokens: list[str]) -> Axis | None:
    match = AXIS.fullmatch("".join(tokens).replace(",", ""))
    if not match:
        return None
    label, letter, sign, whole, minutes, seconds, letter_after, label_after = match.groups("")
    label, letter = label + label_after, letter + letter_after
    parts, doubts = ([part for part in (whole, minutes, seconds) if part], ()) if minutes else _unpack(whole)
    name = {"n": "Y", "s": "Y", "e": "X", "w": "X"}.get(letter, label)
    if len(label) > 1 or len(letter) > 1 or label not in ("", name):
        return None
    if not re.fullmatch(r"\d{1,3}( \d\d?)*(\.\d+)?", " ".join(parts)):
        return None
    if any(float(part) >= 60 for part in parts[1:]):
        raise UnreadableError("Minutes and seconds must be under 60. Is a decimal point missing?")
    if sign and letter and (sign == "-") != (letter in "sw"):
        raise UnreadableError("The sign and the compass letter disagree. Remove one of them.")
    if not (minutes or letter or doubts) and len(parts) > 1:
        doubts = ("The digits were split into degrees and minutes, but a decimal point could be missing.",)
    angle = 0.0
    for part in reversed(parts):
        angle = angle / 60 + float(part)
    return Axis(-angle if sign == "-" or letter in ("s", "w") else angle, name, parts, doubts)


def _pair(first: Axis, second: Axis, is_separated: bool) -> Candidate | None:
    if first.name and first.name == second.name:
        raise UnreadableError("One value must be north or south, and the other east or west.")
    doubts = first.doubts + second.doubts
    decimals = [len(axis.parts[0].partition(".")[2]) for axis in (first, second)]
    coarser, finer = sorted(decimals)
    is_uneven = len(first.parts) != len(second.parts)
    if is_uneven or (len(first.parts) == 1 and (coarser == 0 or (coarser == 1 and finer > 3))):
        if not (is_separated or (first.name and second.name)):
            return None
        doubts += ("Some digits seem to be missing, which could put it miles out.",)
    elif decimals[1] <= min(3, decimals[0] - 3):
        doubts += ("The second number looks cut short.",)
    if first.name == "X" or second.name == "Y":
        first, second = second, first
    is_named = bool(first.name or second.name)
    if is_named and abs(first.angle) > 90:
        raise UnreadableError("A latitude cannot be over 90 degrees.")
    return Candidate(Point(first.angle, second.angle), doubts, may_be_swapped=not is_named)


def read_angles(text: str) -> Candidate:
    tokens, skipped_words = _tokens(text)
    if len(tokens) > MOST_TOKENS:
        raise UnreadableError(HELP)
    filled = [index for index, token in enumerate(tokens) if token != ","]
    cuts = filled[1:]
    separated = [cut for cut in cuts if tokens[cut - 1] == ","]
    found: dict[Point, Candidate] = {}
    problem = UnreadableError(HELP)
    for cut in separated if len(separated) == 1 else cuts:
        try:
            first, second = _axis(tokens[:cut]), _axis(tokens[cut:])
            if first and second and (candidate := _pair(first, second, cut in separated)):
                found[candidate.point] = candidate
        except UnreadableError as error:
            problem = error
    if len(found) > 1:
        raise UnreadableError("This can be read in more than one way. Put one comma, between the two values.")
    if not found:
        raise problem
    (candidate,) = found.values()
    doubts = candidate.doubts
    if skipped_words:
        if doubts:
            raise UnreadableError(HELP)
        doubts = (WORDS_IGNORED,)
    if re.fullmatch(r"\D*\d+,\d\d?\D+\d+,\d\d?\D*", text):
        doubts += ("The commas were taken as decimal points, but could come before minutes.",)
    return candidate._replace(doubts=doubts)
