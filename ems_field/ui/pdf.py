"""Printed records: titled tables of labels and values. Users' text stays text."""

from collections.abc import Iterable
from io import BytesIO
from typing import Any
from xml.sax.saxutils import escape

from django.http import HttpResponse
from reportlab.lib.pagesizes import letter
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Flowable, Paragraph, SimpleDocTemplate, Table

Section = tuple[str, Iterable[tuple[str, object]]]
STYLES = getSampleStyleSheet()


def _text(value: object, style: str = "BodyText") -> Flowable:
    return value if isinstance(value, Flowable) else Paragraph(escape(str(value)), STYLES[style])


def pdf_response(title: str, filename: str, sections: Iterable[Section]) -> HttpResponse:
    story = [_text(title, "Title")]
    for heading, rows in sections:
        if cells := [[_text(label), _text(value)] for label, value in rows]:
            lines: list[Any] = [
                ("LINEBELOW", (0, 0), (-1, -1), 0.25, "grey"),
                ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ]
            story += [
                _text(heading, "Heading2"),
                Table(cells, colWidths=[150, 330], style=lines, splitInRow=1),
            ]
    printed = BytesIO()
    SimpleDocTemplate(printed, pagesize=letter, title=title, topMargin=48, bottomMargin=48).build(story)
    headers = {"Content-Disposition": f'inline; filename="{filename}"'}
    return HttpResponse(printed.getvalue(), content_type="application/pdf", headers=headers)
