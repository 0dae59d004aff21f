"""Parsers for `Row.get`. A ValueError's words complete a sentence that starts with the value."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import TypeVar
from zoneinfo import ZoneInfo

from ems_field.tabular.reading import name_key

T = TypeVar("T")
DATE_FORMATS = [
    "%m/%d/%Y",
    "%m/%d/%y",
    "%Y/%m/%d",
    "%d/%b/%Y",
    "%d/%b/%y",
    "%d/%B/%Y",
    "%b/%d/%Y",
    "%B/%d/%Y",
    "%Y/%b/%d",
    "%Y/%B/%d",
    "%d%b%Y",
    "%d%b%y",
]
NUMERIC_DATE = re.compile(r"(\d\d?)[-/](\d\d?)[-/](?:\d{4}|\d\d)\b")
WEEKDAY = re.compile(r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+")
# Clocks as dispatch systems write them, each with its rewriting as hours:minutes:seconds.
OTHER_CLOCKS = [
    (re.compile(r"^(\d{8})[ T]?(\d\d)(\d\d)(\d\d)"), r"\1 \2:\3:\4"),
    (re.compile(r"^(\d\d[A-Z]{3}\d{2,4}):"), r"\1 "),
    (re.compile(r" (\d\d?)\.(\d\d)\.(\d\d)\b"), r" \1:\2:\3"),
    (re.compile(r"^(\S{6,11}) (\d\d)(\d\d)$"), r"\1 \2:\3"),
    (re.compile(r"(:\d\d:\d\d):(\d{3})"), r"\1.\2"),
]
CLOCK = re.compile(
    r"(?P<day>.{1,40}?)[ T,]{1,4}(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r" ?(?:(?P<half>[AP])\.?M\.?)? ?(?P<zone>Z|UTC|GMT|[+-]\d\d(?::?\d\d)?|[A-Z]{3,4})?"
)


class DayFirstError(ValueError):
    """One such date puts every other date in its file in doubt, so its row cannot just be left out."""


def without_exponent(text: str) -> str:
    """Spreadsheets may save 130 as 1.30E+02."""
    if re.fullmatch(r"[+-]?\d(\.\d+)?[eE][+-]?\d\d?", text):
        return f"{Decimal(text).normalize():f}"
    return text


def one_of(options: Mapping[T, str]) -> Callable[[str], T]:
    """Accepts each key, and the other names that it maps to."""
    known = {name_key(name): key for key, others in options.items() for name in [str(key), *others.split()]}

    def parse(text: str) -> T:
        key = name_key(re.sub(r"^(\d+)[.,]0+$", r"\1", without_exponent(text)))
        if key not in known:
            raise ValueError(f"is not one of: {', '.join(map(str, options))}")
        return known[key]

    return parse


_yes_or_no = one_of({True: "yes y t 1 x", False: "no n f 0"})


def yes_or_no(text: str) -> bool:
    try:
        return _yes_or_no(text)
    except ValueError:
        raise ValueError("is not yes or no") from None


def whole_number(text: str) -> int:
    text = without_exponent(text.replace("−", "-"))
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}([, ']\d{3})+(\.0+)?", text):
        return int(re.sub(r"[, ']|\.0+$", "", text))
    if match := re.fullmatch(r"([+-]?\d{1,9})([.,]0{1,2})?", text):
        return int(match[1])
    raise ValueError("is not a whole number")


@lru_cache(maxsize=1024)  # A day's calls share one date, and trying each format is slow.
def day(text: str) -> date:
    """The date as written. A time of day after it is dropped."""
    timed = CLOCK.fullmatch(text.upper())
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", WEEKDAY.sub("", timed["day"] if timed else text))
    text = re.sub(r"(?i)(?<=\d)(st|nd|rd|th)\b|(?<=sep)t\b", "", text)
    if re.fullmatch(r"(1[3-9]|2\d|3[01])[-/.](0?[1-9]|1[0-2])[-/.]\d{2,4}", text):
        raise DayFirstError("is not a date with its month first; write it as YYYY-MM-DD or month/day/year")
    if re.fullmatch(r"\d\d?\.\d\d?\.\d+", text):
        raise DayFirstError("may have its day or its month first; write it as YYYY-MM-DD")
    for pattern in DATE_FORMATS:
        try:
            found = datetime.strptime(re.sub(r"[-., ]+", "/", text), pattern).replace(tzinfo=UTC).date()
        except ValueError:
            continue
        if 1900 < found.year < 2200:
            return found
    raise ValueError("is not a date; write it as YYYY-MM-DD or month/day/year")


def doubtful_date(texts: Iterable[str]) -> str | None:
    """A date that could be read either way round, unless another one shows that the month comes first."""
    doubtful = None
    for match in filter(None, map(NUMERIC_DATE.match, texts)):
        month, day_of_month = int(match[1]), int(match[2])
        if month <= 12 < day_of_month:
            return None
        if 0 < month <= 12 and 0 < day_of_month != month:
            doubtful = doubtful or match[0]
    return doubtful


def identifier(text: str) -> str:
    """Undoes what a spreadsheet does to an ID that it takes for a number."""
    text = unicodedata.normalize("NFKC", text)
    if match := re.fullmatch(r"\d(?:\.(\d+))?[eE]\+(\d\d?)", text):
        if len(match[1] or "") < int(match[2]):
            raise ValueError("has lost digits in a spreadsheet; export it again, with this column as text")
        return without_exponent(text)
    if re.fullmatch(r"[1-9]\d{0,2}((,\d{3})+|([ .']\d{3}){2,})", text):
        return re.sub(r"\D", "", text)
    return re.sub(r"^(\d+)\.0$", r"\1", text)


def instants_of(wall: datetime, zone: ZoneInfo) -> list[datetime]:
    """The instants at which a zone's clocks show this time: two in the hour that autumn repeats."""
    wall = wall.replace(tzinfo=None)
    both = {wall.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1)}
    return sorted(instant for instant in both if instant.astimezone(zone).replace(tzinfo=None) == wall)


def instants(text: str, zone: ZoneInfo) -> list[datetime]:
    """Every instant, in UTC, that a date and time may mean."""
    text = text.upper()
    for pattern, rewritten in OTHER_CLOCKS:
        text = pattern.sub(rewritten, text)
    match = CLOCK.fullmatch(text)
    if not match or (match["half"] and int(match["hour"]) > 12):
        raise ValueError("is not a date and time such as 2025-03-09 14:05:30 or 3/9/2025 2:05:30 PM")
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "P" else 0)
    stamp = f"{day(match['day'])}T{hour:02}:{match['minute']}:{match['second'] or '00'}"
    label = {"UTC": "Z", "GMT": "Z"}.get(match["zone"], match["zone"] or "")
    has_offset = label == "Z" or label[:1] in ("+", "-")
    try:
        moment = datetime.fromisoformat(stamp + label if has_offset else stamp)
    except ValueError:
        raise ValueError("is not a time of day") from None
    if has_offset:
        return [moment.astimezone(UTC)]
    found = [at for at in instants_of(moment, zone) if label in ("", at.astimezone(zone).tzname())]
    if not found:
        raise ValueError(f"never showed on clocks in {zone.key}; correct it, or add its UTC offset")
    return found
