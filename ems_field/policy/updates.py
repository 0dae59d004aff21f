"""Brings a newer shipped file to a region that started from an older one, with the region's changes."""

from collections.abc import Iterable
from difflib import SequenceMatcher
from hashlib import sha256
from typing import NamedTuple

from ems_field.policy.loading import policy_faults, shipped_source
from ems_field.policy.table import packaged_toml

# The slug of each file that a release has shipped, by fingerprint.
RELEASED: dict[str, str] = packaged_toml("released.toml")


class Update(NamedTuple):
    source: str
    # Names the shipped file, and says what became of the region's own changes.
    note: str
    # How the note of every draft made from this shipped file begins.
    title: str


class Edit(NamedTuple):
    start: int
    end: int
    lines: list[str]


def fingerprint(source: str) -> str:
    return sha256(source.replace("\r\n", "\n").strip("\ufeff \n").encode()).hexdigest()[:16]


def shipped_update(published: Iterable[str], in_force: str) -> Update | None:
    """`published` are a region's sources, newest first. None unless one is an outdated shipped file."""
    published = list(published)
    base = next((source for source in published if fingerprint(source) in RELEASED), None)
    if base is None:
        return None
    slug = RELEASED[fingerprint(base)]
    newest = shipped_source(slug)
    if fingerprint(newest) in map(fingerprint, published):
        return None
    title = f"Shipped {slug} file {fingerprint(newest)[:8]}."
    if fingerprint(in_force) == fingerprint(base):
        return Update(newest, title, title)
    merged, clashes = _merge(*(text.strip().splitlines() for text in (base, in_force, newest)))
    if policy_faults(merged):
        return Update(
            newest, f"{title} Your own changes did not fit it, and are NOT kept. Make them again.", title
        )
    clashed = (
        f" They stand in place of {clashes} of its changes, which you should compare." if clashes else ""
    )
    return Update(merged, f"{title} Your own changes are kept.{clashed}", title)


def _merge(base: list[str], own: list[str], newest: list[str]) -> tuple[str, int]:
    """Both sets of edits, and how many of the shipped ones gave way to the region's."""
    ours = _edits(base, own)
    theirs = [edit for edit in _edits(base, newest) if edit not in ours]
    fitting = [edit for edit in theirs if not any(edit.start < o.end and o.start < edit.end for o in ours)]
    lines = list(base)
    for edit in sorted([*ours, *fitting], reverse=True):
        lines[edit.start : edit.end] = edit.lines
    return "\n".join(lines) + "\n", len(theirs) - len(fitting)


def _edits(old: list[str], new: list[str]) -> list[Edit]:
    steps = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    return [Edit(start, end, new[first:last]) for kind, start, end, first, last in steps if kind != "equal"]
