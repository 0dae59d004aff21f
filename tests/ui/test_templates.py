from tests.support.shared import ROOT

LONGEST_LINE = 160


def test_no_line_of_a_template_is_too_long_to_read():
    """djade formats what is inside a tag, and wraps nothing."""
    templates = sorted((ROOT / "templates").rglob("*.html"))
    too_long = [
        f"{path.relative_to(ROOT)}:{number}"
        for path in templates
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1)
        if len(line) > LONGEST_LINE
    ]
    assert templates
    assert too_long == []
