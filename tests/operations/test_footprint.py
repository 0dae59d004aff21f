def test_a_web_process_starts_without_the_large_libraries_that_few_calls_need(installation):
    loaded = installation.python(
        "import sys, ems_field.wsgi\n"
        "print([name for name in ('numpy', 'scipy', 'openpyxl', 'pyproj', 'osmium') if name in sys.modules])"
    )
    assert loaded == "[]"
