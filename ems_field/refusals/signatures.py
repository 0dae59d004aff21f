"""A signature's strokes, drawn for a page or for paper."""

from django.utils.html import format_html, format_html_join
from reportlab.graphics.shapes import Drawing, PolyLine

from ems_field.refusals.schemas import PAD_HEIGHT, PAD_WIDTH, Strokes

PRINT_SCALE = 0.3


def signature_on_page(strokes: Strokes) -> str:
    paths = ([" ".join(f"{x:g},{y:g}" for x, y in stroke)] for stroke in strokes)
    return format_html(
        '<svg viewBox="0 0 {} {}" width="300" role="img" aria-label="Signature" fill="none" '
        'stroke="currentColor" stroke-width="3">{}</svg>',
        PAD_WIDTH,
        PAD_HEIGHT,
        format_html_join("", '<polyline points="{}"/>', paths),
    )


def signature_on_paper(strokes: Strokes) -> Drawing:
    drawing = Drawing(PAD_WIDTH * PRINT_SCALE, PAD_HEIGHT * PRINT_SCALE)
    for stroke in strokes:
        if len(stroke) > 1:
            drawing.add(PolyLine([part * PRINT_SCALE for x, y in stroke for part in (x, PAD_HEIGHT - y)]))
    return drawing
