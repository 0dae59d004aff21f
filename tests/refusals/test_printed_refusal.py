import re
import unicodedata
from datetime import timedelta
from io import BytesIO
from uuid import uuid4

import pytest
from django.utils import timezone
from pypdf import PdfReader

from ems_field.agencies.models import Agency
from ems_field.refusals.models import Refusal
from ems_field.ui.lettering import markup
from tests.support.refusals import SOUND_REFUSAL


@pytest.fixture
def printed(crew, client):
    client.force_login(crew.cast.staff)

    def print_refusal(refusal_id=None, **fields):
        if refusal_id is None:
            sent = crew.medic.send("put", f"refusals/{uuid4()}", {**SOUND_REFUSAL, **fields})
            refusal_id = sent.json()["id"]
        pdf = client.get(f"/admin/refusals/refusal/{refusal_id}/pdf/").content
        return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages).split())

    return print_refusal


def lines_of(text, width=300):
    return re.sub("</?font[^>]*>", "", markup(text, 10, width)).split("<br/>")


def test_a_guardians_capacity_is_not_printed_as_the_patients(printed):
    text = printed(refused_by="guardian", facts={"gcs": 9})
    assert "GCS 9 Capacity asked of The guardian, not the patient Understands" in text
    assert "Guardian Not given" in text
    assert "Capacity asked of" not in printed()


def test_the_age_that_a_refusal_was_judged_on_is_printed(printed):
    assert "Age 16" in printed(patient_age_years=None, facts={"age_years": 16})
    assert "Age Not given" in printed(patient_age_years=None)


def test_the_pdf_stands_alone(printed, crew):
    medic = crew.cast.medic
    medic.agency = Agency.objects.create(region=medic.region, name="Canyon Ambulance")
    medic.save()
    signed_at = timezone.localtime(timezone.now() - timedelta(minutes=20), medic.region.zone)
    text = printed(
        scene={"nature": "Rollover", "description": "Hwy 178", "latitude": 35.6, "longitude": -118.3},
        facts={"gcs": 7, "sbp": 80, "findings": ["amputation"]},
        patient_age_years=0.67,
        signed_at=signed_at.isoformat(),
        language="es",
        declaration="Rechazo toda atención.",
        declaration_en="I refuse all care.",
    )
    expected = [
        "NOT A VALID REFUSAL",
        "Age 8 months",
        "Incident Rollover",
        "Place Hwy 178 · 35° 36.00′ N, 118° 18.00′ W",
        "Agency Canyon Ambulance",
        f"Crew {medic}",
        f"Signed {signed_at:%Y-%m-%d %H:%M %Z}",
        "Vitals GCS 7, Systolic BP 80 mmHg",
        "Amputation",
        "Intoxicated Not checked",
        "Rechazo toda atención. I refuse all care.",
    ]
    assert [words for words in expected if words not in text] == []


def test_a_refusal_stored_by_1_0_0_gains_its_call_and_its_english_and_is_not_called_sound(printed, crew):
    spanish = crew.cast.region.policy.refusal.es.with_minutes.format(air_min=66, ground_min=80, saved_min=14)
    capacity = {name: value for name, value in SOUND_REFUSAL.items() if value is True}
    refusal = Refusal.objects.create(
        id=uuid4(),
        region=crew.cast.region,
        request_id=crew.submitted(facts={"gcs": 7}, incident_name="Canyon crash"),
        author=crew.cast.medic,
        refused="aircraft",
        circumstances={**capacity, "language": "es", "risk_statement": spanish},
        identifiers={"patient_name": "Pat"},
        created_at=timezone.now(),
        received_at=timezone.now(),
    )
    text = printed(refusal.pk)
    assert "Concerns Capacity not shown, GCS 7" in text
    assert "Incident Canyon crash" in text
    assert "Vitals on the request GCS 7" in text
    assert "delays your care by about 14 minutes" in text


def test_the_longest_statements_print_whole(printed):
    text = printed(
        language="es", risk_statement="WWWWWWWWW " * 199 + "fin", risk_statement_en="MM " * 660 + "end"
    )
    assert (text.count("WWWWWWWWW"), text.count("MM")) == (199, 660)


def test_names_in_arabic_hebrew_and_chinese_print_as_letters(printed):
    """Needs the fonts that scripts/install_test_tools.sh installs."""
    text = printed(patient_name="王小明", witness_name="שרה כהן", provider_name="محمد علي")
    assert "[U+" not in text
    assert "王小明" in text
    assert set("שרהכןمحدعلي") <= set(unicodedata.normalize("NFKC", text))


def test_right_to_left_text_is_joined_and_turned_round_a_line_at_a_time():
    assert lines_of("Dr. שרה כהן") == ["Dr. ןהכ הרש"]
    [seen] = lines_of("\u2067محمد\u2069")
    assert [unicodedata.name(letter).removeprefix("ARABIC LETTER ") for letter in seen] == [
        "DAL FINAL FORM",
        "MEEM MEDIAL FORM",
        "HAH MEDIAL FORM",
        "MEEM INITIAL FORM",
    ]
    assert lines_of("אחת שתיים שלוש", width=35) == ["תחא", "םייתש", "שולש"]


@pytest.mark.parametrize(
    ("typed", "seen"),
    [
        ("R Ali (Al)", "Ali (Al) R"),
        ("R (Ali) Al", "Al (Ali) R"),
        ("Ali R (R)", "Ali (R) R"),
        ("Ali (R) R", "Ali (R) R"),
        ("Ali R [(R)](Al)", "Ali [(R)] R(Al)"),
        ("R < R)", "(R &gt; R"),
    ],
)
def test_brackets_stay_round_their_words_where_directions_mix(typed, seen):
    [line] = lines_of(typed.replace("R", "علي"))
    assert unicodedata.normalize("NFKC", line) == seen.replace("R", "علي"[::-1])


def test_a_letter_that_no_font_has_is_named():
    assert lines_of("A\u0378<") == ["A[U+0378]&lt;"]
