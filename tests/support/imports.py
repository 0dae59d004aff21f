"""Management commands, run as an operator would."""

import io

import pytest
from django.core.management import call_command


def output_of(*arguments):
    out = io.StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=out if "--preview" in arguments else io.StringIO())
    return out.getvalue()


@pytest.fixture
def run_import(tmp_path):
    def run(what, region, content, *options):
        path = tmp_path / "upload.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return output_of(f"import_{what}", "--region", region, path, *options).strip()

    return run
