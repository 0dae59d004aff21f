"""Finds every position in a text, a CAD page or a messenger's note. static/geo/messages.js is its twin."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ems_field.geo.angles import HELP, WORDS_IGNORED, read_angles
from ems_field.geo.candidate import Candidate, UnreadableError
from ems_field.geo.codes import read_plus_code, read_utm
from ems_field.geo.grid import read_grid
from ems_field.geo.links import LINK, read_link
from ems_field.geo.prose import CODES, PAIRS

# Stands in for what has been read, letter for letter, so that places in the text stay where they were.
READ = "\0"
# What a phone writes beside a link that it shares.
CAPTION = r"dropped pin|(?:my |current |shared )?location"
PATIENT = r"\b(?:patients?|pts?|victims?|injured|scene|crash|incident)\b[^\d\0]{0,20}$"
UNREADABLE_PART = "Another part of the text looks like a position, but could not be read."
NOT_READ = [
    (
        r"///\w+\.\w+\.\w+|w3w\.co|what3words|^[a-z]{3,}\.[a-z]{3,}\.[a-z]{4,}$",
        "This is a what3words address, which only its own app can read. Ask for the coordinates.",
    ),
    (
        r"\b[2-9cfghjmpqrvwx]{4,6}\+[2-9cfghjmpqrvwx]{2,3}\b",
        "This is a short Plus Code. Ask for the full one, with 8 characters before the plus.",
    ),
]


class Found(NamedTuple):
    start: int
    is_link: bool
    candidate: Candidate


def _read_alone(text: str) -> Candidate:
    return read_plus_code(text) or read_utm(text) or read_grid(text) or read_angles(text)


def _read_pair(match: re.Match[str]) -> Candidate:
    pair = ", ".join(filter(None, match.groups()))
    pair = re.sub(r"\bx\b", "lon", re.sub(r"\by\b", "lat", pair))
    whole = re.sub(r"(^|[^\d.])(\d{2,3})(\d{6})(?![\d.])", r"\1\2.\3", pair)
    candidate = read_angles(whole)
    return (
        candidate if whole == pair else candidate.doubting("The digits were taken as millionths of a degree.")
    )


class _Search:
    def __init__(self, text: str) -> None:
        self.rest = text
        self.found: list[Found] = []
        self.problems: list[UnreadableError] = []

    def take(self, pattern: str, read: Callable[[re.Match[str]], Candidate | None], *, is_link: bool) -> None:
        def visit(match: re.Match[str]) -> str:
            try:
                candidate = read(match)
            except UnreadableError as problem:
                self.problems.append(problem)
                # A link of an unknown kind is searched like any other words.
                return match[0] if is_link else READ * len(match[0])
            # A pair such as two radio frequencies.
            if candidate is None or min(map(abs, candidate.point)) > 90:
                return match[0]
            self.found.append(Found(match.start(), is_link, candidate))
            return READ * len(match[0])

        self.rest = re.sub(pattern, visit, self.rest)


def _searched(text: str, decode: Callable[[str], str]) -> tuple[list[Candidate], list[UnreadableError]]:
    search = _Search(text)
    search.take(LINK, lambda link: read_link(decode(link[0]).rstrip(".,;!)>")), is_link=True)
    link_problems, search.problems = search.problems, []
    text = search.rest = decode(search.rest)
    for pattern in CODES:
        search.take(pattern, lambda code: _read_alone(code[1]), is_link=False)
    for pattern in PAIRS:
        search.take(pattern, _read_pair, is_link=False)
    words = re.sub(CAPTION, "", search.rest)
    has_words, has_link = re.search(r"[a-z]\w", words), any(each.is_link for each in search.found)
    if len(search.found) == 1 and not (has_words or has_link) and re.search(r"\w", words):
        # A stray number or letter with no word to explain it may be part of the position.
        return [], search.problems
    doubts = [WORDS_IGNORED] if re.search(r"\w", words) or not has_link else []
    doubts += [UNREADABLE_PART] if search.problems else []
    search.found.sort(
        key=lambda each: (not re.search(PATIENT, text[: each.start]), each.is_link, -each.start)
    )
    return [each.candidate.doubting(*doubts) for each in search.found], search.problems + link_problems


def find_positions(text: str, decode: Callable[[str], str]) -> list[Candidate]:
    """At least one, the likeliest first. `decode` undoes a link's escapes, once its end has been found."""
    whole: Candidate | UnreadableError = UnreadableError(HELP)
    if not re.search(LINK, text):
        try:
            whole = _read_alone(decode(text))
        except UnreadableError as problem:
            whole = problem
        else:
            if WORDS_IGNORED not in whole.doubts:
                return [whole]
    found, problems = _searched(text, decode)
    if found:
        return found
    if isinstance(whole, Candidate):
        return [whole]
    for pattern, message in NOT_READ:
        if re.search(pattern, text):
            raise UnreadableError(message)
    raise problems[0] if problems and str(whole) == HELP else whole
