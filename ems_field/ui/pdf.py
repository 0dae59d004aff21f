"""Printed records: titled tables of labels and values. Users' text stays text."""

from collections.abc import Iterable
from io import BytesIO
from typing import Any

from django.http import HttpResponse
from django.utils import timezone
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import letter
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, Flowable, Paragraph, SimpleDocTemplate, Table

from ems_field.ui.lettering import BOLD, REGULAR, markup

Rows = list[tuple[str, object]]
Section = tuple[str, Iterable[tuple[str, object]]]
MUTED, LINE = HexColor("#46535f"), HexColor("#c5ced6")
MARGIN = 54
LABEL_WIDTH, VALUE_WIDTH, PADDING = 150, 342, 12
# At each page, ReportLab lays out again all that is left of a cell and of its table.
MOST_LINES, MOST_ROWS = 40, 50
TITLE = ParagraphStyle("title", fontName=BOLD, fontSize=18, leading=22)
HEADING = ParagraphStyle("heading", fontName=BOLD, fontSize=13, leading=16, spaceBefore=14, spaceAfter=4)
VALUE = ParagraphStyle("value", fontName=REGULAR, fontSize=10.5, leading=13)
LABEL = ParagraphStyle("label", VALUE, textColor=MUTED)
UNRULED: list[Any] = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("LEFTPADDING", (0, 0), (0, -1), 0)]
RULED: list[Any] = [*UNRULED, ("LINEBELOW", (0, 0), (-1, -1), 0.25, LINE)]


def _text(value: object, style: ParagraphStyle, width: float = LABEL_WIDTH + VALUE_WIDTH) -> Flowable:
    if isinstance(value, Flowable):
        return value
    lines = str(value).splitlines()
    text = "\n".join(lines) if len(lines) <= MOST_LINES else " ¶ ".join(filter(str.strip, lines))
    return Paragraph(markup(text, style.fontSize, width - PADDING), style)


def side_by_side(*texts: str) -> Flowable:
    """One value in columns: a passage and its translation."""
    width = (VALUE_WIDTH - PADDING) / len(texts)
    cells = [_text(text, VALUE, width) for text in texts]
    return Table(
        [cells], colWidths=width, style=[*UNRULED, ("TOPPADDING", (0, 0), (-1, -1), 0)], splitInRow=1
    )


def pdf_response(title: str, filename: str, sections: Iterable[Section]) -> HttpResponse:
    story = [_text(title, TITLE)]
    for heading, rows in sections:
        cells = [
            [_text(label, LABEL, LABEL_WIDTH), _text(value, VALUE, VALUE_WIDTH)] for label, value in rows
        ]
        if cells:
            story += [CondPageBreak(90), _text(heading, HEADING)]
        story += [
            Table(cells[start : start + MOST_ROWS], [LABEL_WIDTH, VALUE_WIDTH], style=RULED, splitInRow=1)
            for start in range(0, len(cells), MOST_ROWS)
        ]
    stamp = f"EMS Field · {filename} · printed {timezone.localtime():%Y-%m-%d %H:%M %Z}"

    def footer(page: Canvas, _: object) -> None:
        page.setFont(REGULAR, 8)
        page.drawString(MARGIN + 6, MARGIN / 2, f"{stamp} · page {page.getPageNumber()}")

    printed = BytesIO()
    document = SimpleDocTemplate(
        printed,
        pagesize=letter,
        title=title,
        topMargin=MARGIN,
        bottomMargin=MARGIN,
        leftMargin=MARGIN,
        rightMargin=MARGIN,
    )
    document.build(story, onFirstPage=footer, onLaterPages=footer)
    headers = {"Content-Disposition": f'inline; filename="{filename}"'}
    return HttpResponse(printed.getvalue(), content_type="application/pdf", headers=headers)
