import re

from django.core.management import get_commands

from ems_field import __version__, cli


def test_the_overview_names_our_commands_and_only_real_ones():
    listed = set(", ".join(re.findall(r"^  (\w+(?:, \w+)*)", cli.OVERVIEW, re.MULTILINE)).split(", "))
    ours = {name for name, app in get_commands().items() if app.startswith("ems_field.")}
    assert ours - {"worker"} <= listed <= set(get_commands())


def test_the_version_is_ours_and_not_djangos(installation):
    assert installation.run("--version") == __version__


def test_a_letter_that_the_console_lacks_is_escaped(installation):
    result = installation.attempt("shell", "--command", "print('Peña')", PYTHONIOENCODING="ascii")
    assert (result.returncode, result.stdout.splitlines()[-1]) == (0, "Pe\\xf1a")
