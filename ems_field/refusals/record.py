"""A refusal laid out for reading, on a page or on paper. Every reading is logged."""

from django.utils import timezone
from django.utils.html import format_html, format_html_join
from reportlab.graphics.shapes import Drawing, PolyLine

from ems_field.agencies.models import Person
from ems_field.refusals.models import CAPACITY, Access, Refusal
from ems_field.refusals.schemas import PAD_HEIGHT, PAD_WIDTH, Strokes

LABELS = {
    "patient_name": "Patient",
    "patient_age_years": "Age in years",
    "refused_by": "Refused by",
    "guardian_name": "Guardian",
    "relationship": "Relationship",
    **CAPACITY,
    "risk_statement": "Risk statement",
    "risks_explained": "Risks explained",
    "minutes_lost": "Minutes lost",
    "alternatives": "Alternatives offered",
    "base_physician": "Base physician",
    "interpreter": "Interpreter",
    "patient_signature": "Patient's or guardian's signature",
    "no_signature_reason": "No signature because",
    "witness_name": "Witness",
    "witness_signature": "Witness's signature",
    "provider_name": "Provider",
    "provider_signature": "Provider's signature",
    "notes": "Notes",
}
PRINT_SCALE = 0.35


def _signature_on_page(strokes: Strokes) -> str:
    paths = ([" ".join(f"{x:g},{y:g}" for x, y in stroke)] for stroke in strokes)
    return format_html(
        '<svg viewBox="0 0 {} {}" width="300" role="img" aria-label="Signature" fill="none" '
        'stroke="currentColor" stroke-width="3">{}</svg>',
        PAD_WIDTH,
        PAD_HEIGHT,
        format_html_join("", '<polyline points="{}"/>', paths),
    )


def _signature_on_paper(strokes: Strokes) -> Drawing:
    drawing = Drawing(PAD_WIDTH * PRINT_SCALE, PAD_HEIGHT * PRINT_SCALE)
    for stroke in strokes:
        if len(stroke) > 1:
            drawing.add(PolyLine([part * PRINT_SCALE for x, y in stroke for part in (x, PAD_HEIGHT - y)]))
    return drawing


def in_words(value: object) -> str:
    match value:
        case bool():
            return "Yes" if value else "No"
        case float():
            return f"{value:g}"
        case list():
            return ", ".join(map(in_words, value))
        case dict():
            return ", ".join(
                f"{name.replace('_', ' ')}: {in_words(part)}"
                for name, part in value.items()
                if part is not None
            )
    return str(value)


def read_refusal(refusal: Refusal, *, reader: Person, on_paper: bool = False) -> list[tuple[str, object]]:
    Access.objects.create(region=refusal.region, person=reader, what=f"Read refusal {refusal.pk}")
    given = refusal.circumstances | refusal.identifiers
    signature = _signature_on_paper if on_paper else _signature_on_page
    made_at = timezone.localtime(refusal.created_at, refusal.region.zone)
    return [
        ("Refused", refusal.get_refused_display() + (" (DRILL)" if refusal.drill else "")),
        ("Recorded", f"{made_at:%Y-%m-%d %H:%M} by {refusal.author}"),
        ("Concerns", in_words(refusal.concerns) or "None"),
        *(
            (label, signature(given[name]) if name.endswith("_signature") else in_words(given[name]))
            for name, label in LABELS.items()
            if name in given
        ),
        *([] if refusal.identifiers else [("Identifiers", "Removed after the retention period")]),
    ]
