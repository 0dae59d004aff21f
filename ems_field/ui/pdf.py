"""Printed records: titled tables of labels and values. Users' text stays text."""

import unicodedata
from collections.abc import Iterable
from functools import cache
from io import BytesIO
from typing import Any
from xml.sax.saxutils import escape

from django.http import HttpResponse
from django.utils import timezone
from font_source_sans_pro import font_files_ttf
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import letter
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, Flowable, Paragraph, SimpleDocTemplate, Table

Section = tuple[str, Iterable[tuple[str, object]]]
REGULAR, BOLD = "SourceSansPro", "SourceSansProSemibold"
MUTED, LINE = HexColor("#46535f"), HexColor("#c5ced6")
MARGIN = 54
TITLE = ParagraphStyle("title", fontName=BOLD, fontSize=18, leading=22)
HEADING = ParagraphStyle("heading", fontName=BOLD, fontSize=13, leading=16, spaceBefore=14, spaceAfter=4)
VALUE = ParagraphStyle("value", fontName=REGULAR, fontSize=10.5, leading=13)
LABEL = ParagraphStyle("label", VALUE, textColor=MUTED)
RULED: list[Any] = [
    ("LINEBELOW", (0, 0), (-1, -1), 0.25, LINE),
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ("LEFTPADDING", (0, 0), (0, -1), 0),
]


@cache
def _load_fonts() -> frozenset[int]:
    """Returns the characters that they can draw."""
    regular, bold = (TTFont(name, font_files_ttf[name]) for name in (REGULAR, BOLD))
    pdfmetrics.registerFont(regular)
    pdfmetrics.registerFont(bold)
    return frozenset(regular.face.charToGlyph.keys() & bold.face.charToGlyph.keys())


def _text(value: object, style: ParagraphStyle) -> Flowable:
    if isinstance(value, Flowable):
        return value
    drawable = _load_fonts()
    # A character that the font lacks is named: an empty box would lose it from the record.
    text = "".join(
        each if ord(each) in drawable or each.isspace() else f"[U+{ord(each):04X}]"
        for each in unicodedata.normalize("NFC", str(value))
    )
    return Paragraph("<br/>".join(escape(text).splitlines()), style)


def pdf_response(title: str, filename: str, sections: Iterable[Section]) -> HttpResponse:
    story = [_text(title, TITLE)]
    for heading, rows in sections:
        if cells := [[_text(label, LABEL), _text(value, VALUE)] for label, value in rows]:
            table = Table(cells, colWidths=[150, 342], style=RULED, splitInRow=1)
            story += [CondPageBreak(90), _text(heading, HEADING), table]
    stamp = f"EMS Field · {filename} · printed {timezone.localtime():%Y-%m-%d %H:%M %Z}"

    def footer(page: Canvas, _: object) -> None:
        page.setFont(REGULAR, 8)
        page.drawString(MARGIN + 6, MARGIN / 2, f"{stamp} · page {page.getPageNumber()}")

    printed = BytesIO()
    margins: dict[str, Any] = {f"{side}Margin": MARGIN for side in ("top", "bottom", "left", "right")}
    document = SimpleDocTemplate(printed, pagesize=letter, title=title, **margins)
    document.build(story, onFirstPage=footer, onLaterPages=footer)
    headers = {"Content-Disposition": f'inline; filename="{filename}"'}
    return HttpResponse(printed.getvalue(), content_type="application/pdf", headers=headers)
