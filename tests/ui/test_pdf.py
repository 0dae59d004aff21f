from io import BytesIO

from pypdf import PdfReader

from ems_field.ui.pdf import pdf_response


def pages_of(rows):
    printed = pdf_response("Title", "record.pdf", [("Section", rows)]).content
    return [page.extract_text() for page in PdfReader(BytesIO(printed)).pages]


def test_a_value_of_a_thousand_lines_takes_no_page_for_each_fifty_and_loses_none():
    lines = [f"n{number}" for number in range(1000)]
    pages = pages_of([("Notes", "\n".join(lines))])
    assert len(pages) <= len(pages_of([("Notes", " ".join(lines))])) + 1
    assert set(lines) <= set(" ".join(pages).split())


def test_a_long_section_keeps_every_row_in_order():
    words = " ".join(pages_of([("Row", f"n{number}") for number in range(175)])).split()
    assert [word for word in words if word[0] == "n"] == [f"n{number}" for number in range(175)]
