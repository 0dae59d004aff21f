"""Sets text in any script for a PDF: our own typeface first, then whichever installed font has the letter."""

import re
import struct
import unicodedata
from functools import cache
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from arabic_reshaper import ArabicReshaper
from bidi import get_display
from bidi.mirror import MIRRORED
from font_source_sans_pro import font_files_ttf
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont, TTFontFile

REGULAR, BOLD = "SourceSansPro", "SourceSansProSemibold"
FONT_FOLDERS = [
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "/System/Library/Fonts",
    "/Library/Fonts",
    r"C:\Windows\Fonts",
]
NOT_PLAIN = re.compile("bold|italic|oblique|light|thin|black|mono|serif|condensed|math", re.IGNORECASE)
# A font may map these to anything, or to nothing.
NOT_LETTERS = {"Cc", "Cn", "Co", "Cs"}
# An invisible combining mark, which takes the direction of the character before it.
TAG = "\u034f"
MIRRORABLE = f"[{re.escape(''.join(MIRRORED))}]"
TAGGED = re.compile(f"{TAG}(?P<turned>{MIRRORABLE})|(?P<kept>{MIRRORABLE}){TAG}")


@cache
def _own_letters() -> frozenset[int]:
    regular, bold = (TTFont(name, font_files_ttf[name]) for name in (REGULAR, BOLD))
    pdfmetrics.registerFont(regular)
    pdfmetrics.registerFont(bold)
    return frozenset(regular.face.charToGlyph.keys() & bold.face.charToGlyph.keys())


@cache
def _installed_fonts() -> list[Path]:
    """Plain faces first."""
    found = (path for folder in FONT_FOLDERS for path in Path(folder).rglob("*.tt[fc]"))
    return sorted(found, key=lambda path: (len(NOT_PLAIN.findall(path.stem)), path.stem))


@cache
def _letters_in(path: Path) -> frozenset[int]:
    try:
        return frozenset(code for code, glyph in TTFontFile(str(path)).charToGlyph.items() if glyph)
    except (TTFError, OSError, KeyError, ValueError, struct.error):
        return frozenset()  # Damaged, not TrueType, or not licensed for embedding.


@cache
def _registered(path: Path) -> str:
    pdfmetrics.registerFont(TTFont(str(path), str(path)))
    return str(path)


@cache
def _font_for(letter: str) -> str | None:
    """Empty for our own typeface, and None where no font has the letter."""
    if ord(letter) in _own_letters() or letter.isspace():
        return ""
    if unicodedata.category(letter) in NOT_LETTERS:
        return None
    return next((_registered(path) for path in _installed_fonts() if ord(letter) in _letters_in(path)), None)


def _in_fonts(line: str) -> str:
    runs = []
    for font, letters in groupby(line, _font_for):
        if font is None:
            # Named, since an empty box would lose it from the record.
            runs += [f"[U+{ord(letter):04X}]" for letter in letters]
        else:
            text = escape("".join(letters))
            runs.append(f"<font name={quoteattr(font)}>{text}</font>" if font else text)
    return "".join(runs)


def _wrapped(line: str, size: float, width: float) -> list[str]:
    lines = [""]
    for word in line.split():
        longer = f"{lines[-1]} {word}".lstrip()
        length = sum(pdfmetrics.stringWidth(each, _font_for(each) or BOLD, size) for each in longer)
        if lines[-1] and length > width:
            lines.append(word)
        else:
            lines[-1] = longer
    return lines


@cache
def _joiner() -> ArabicReshaper:
    return ArabicReshaper({"delete_harakat": False, "ARABIC LIGATURE ALLAH": False})


def _reordered(line: str, direction: str) -> str:
    """python-bidi's Rust algorithm pairs brackets but mirrors none, and its Python one does the opposite.

    So each bracket is tagged. One that comes back behind its tag runs right to left, and is mirrored.
    """
    tagged = "".join(each + TAG if each in MIRRORED else each for each in line.replace(TAG, ""))
    return TAGGED.sub(
        lambda found: found["kept"] or MIRRORED[found["turned"]], get_display(tagged, base_dir=direction)
    )


def _as_seen(line: str, size: float, width: float) -> list[str]:
    """Joins Arabic letters and turns right-to-left text round, which ReportLab does not do.

    Lines are broken first, or a long passage would have to be read from its last line up.
    """
    backwards = [letter for letter in line if unicodedata.bidirectional(letter) in ("R", "AL")]
    if not backwards:
        return [line]
    # Invisible direction marks: the algorithm stops at some that it does not know.
    joined = "".join(each for each in _joiner().reshape(line) if unicodedata.category(each) != "Cf")
    if any(_font_for(letter) is None for letter in joined):
        return [line]
    direction = "L" if next(filter(str.isalpha, line), "") not in backwards else "R"
    return [_reordered(part, direction) for part in _wrapped(joined, size, width)]


def markup(text: str, size: float, width: float) -> str:
    """`text` for a ReportLab paragraph of that font size and width."""
    _own_letters()
    lines = unicodedata.normalize("NFC", text).splitlines()
    return "<br/>".join(_in_fonts(seen) for line in lines for seen in _as_seen(line, size, width))
