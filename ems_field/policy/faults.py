"""What is wrong with a policy file, and on which line."""

import re
import tomllib
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, cast

# From the top of a file to one value: keys, and positions in lists.
Path = tuple[str | int, ...]

STRING_OR_COMMENT = r'''"""(?:\\.|[^\\])*?"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^\\"\n])*"|'[^'\n]*'|#[^\n]*'''
TOKEN = re.compile(rf"{STRING_OR_COMMENT}|[\[\]{{}}\n]", re.DOTALL)
CLOSERS = {"[": "]", "{": "}"}
# What the line holds outside its strings and comments, and what that suggests.
SLIPS = {
    r"[“”„‘’«»]": 'It has a curled quote, as word processors type them. Use a straight one (").',
    r"[^\S \t\r]|[\u200b-\u200d\u2060\ufeff]": "It has an invisible or non-breaking space. Retype it.",
    r"[\u2010-\u2015\u2212]": "It has a dash in place of a minus sign: -.",
    r"[\"']": "A quote is not closed, or a text holds a quote of its own.",
    r"=\s*-?\d+,\d+\s*$": "A number is written with a decimal point, and no commas.",
    r"=\s*(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\s*$": "Write true or false, in lower case.",
    r"=\s*-?[\d.]+\s*[A-Za-z%]+\s*$": "A number is written without its unit.",
    r"=\s*(?!true|false)[A-Za-z]": 'Text goes between straight quotes (").',
    r"=\s*$": "The value is missing.",
}
CAUSES = {
    "Cannot overwrite": "This key is given twice.",
    "Cannot declare": "This heading is given twice.",
    "Unclosed array": "A comma or a ] is missing, here or at the end of the line before.",
    "Unclosed inline table": "A comma or a } is missing. A table in braces stays on one line.",
}


class FaultError(ValueError):
    """`path` is named to the author. `within` leads on to the very part that is wrong, to find its line."""

    def __init__(self, path: Path, message: str, within: Path = ()) -> None:
        place = "".join(f" #{step + 1}" if isinstance(step, int) else f".{step}" for step in path)
        super().__init__(f"{place[1:]}: {message}" if path else message)
        self.path, self.message, self.within = path, message, within

    def line_in(self, text: str) -> int | None:
        return line_of(text.removeprefix("\ufeff"), self.path + self.within)

    def at_line(self, line: int | None) -> str:
        return f"Line {line}: {self}" if line else str(self)


class SyntaxFaultError(FaultError):
    def __init__(self, line: int, message: str) -> None:
        super().__init__((), message)
        self.line = line

    def line_in(self, text: str) -> int:
        return self.line


def syntax_fault(text: str, error: tomllib.TOMLDecodeError) -> FaultError:
    lines = text.rstrip().split("\n")
    told = re.search(r"at line (\d+)", str(error))
    number = min(int(told[1]), len(lines)) if told else len(lines)
    # A string's place is kept, so that a line which ends in one does not look unfinished.
    bare = re.sub(STRING_OR_COMMENT, lambda found: "" if found[0][0] == "#" else "§", lines[number - 1])
    causes = [cause for slip, cause in SLIPS.items() if re.search(slip, bare)]
    causes += [cause for start, cause in CAUSES.items() if str(error).startswith(start)]
    return SyntaxFaultError(number, " ".join([*causes[:1], f"This is not valid TOML: {error}."]))


def line_of(text: str, path: Path) -> int | None:
    """In valid TOML, the line that gives as much of `path` as the file has. None if it has none of it.

    No TOML library keeps line numbers, so this finds the shortest beginning of the file that holds the value.
    """
    beginnings = list(_beginnings(text + "\n"))

    def depth(beginning: tuple[int, str]) -> int:
        end, closers = beginning
        value: Any = tomllib.loads(f"{text[:end]}\n{closers}")
        for reached, step in enumerate(path):
            steps: Any = range(len(value)) if isinstance(value, list) else value
            if not isinstance(value, list | dict) or step not in steps:
                return reached
            value = cast(Any, value)[step]
        return len(path)

    with suppress(tomllib.TOMLDecodeError, RecursionError):
        if deepest := depth(beginnings[-1]):
            end, _ = beginnings[bisect_left(beginnings, deepest, key=depth)]
            return text.count("\n", 0, end) + 1
    return None


def _beginnings(text: str) -> Iterator[tuple[int, str]]:
    """Each line's end, with the brackets that would complete the file there."""
    closers = ""
    for token in TOKEN.finditer(text):
        if token[0] in CLOSERS:
            closers = CLOSERS[token[0]] + closers
        elif token[0] in CLOSERS.values():
            closers = closers[1:]
        elif token[0] == "\n":
            yield token.start(), closers
