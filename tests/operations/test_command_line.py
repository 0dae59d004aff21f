import re
import signal
import subprocess
import sys
from pathlib import Path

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


def test_ctrl_c_while_the_demo_is_seeded_stops_quietly_and_keeps_no_half_of_it(installation):
    installation.run("migrate")
    # Says when seeding is under way, which nothing outside its transaction can see.
    script = (
        "import signal\nsignal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from django.db.models.signals import post_save\nfrom ems_field.cli import main\n"
        "def tell(sender, **_):\n    if sender.__name__ == 'Region': print(flush=True)\n"
        "post_save.connect(tell)\nmain()"
    )
    command = [sys.executable, "-c", script, "demo", f"--port={installation.port}"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=installation.env, cwd=Path(__file__).parents[2], **pipes) as demo:
        demo.stdout.readline()
        demo.send_signal(signal.SIGINT)
        assert (demo.communicate()[1].strip(), demo.returncode) == ("Stopped.", 130)
    assert installation.python("print(Region.objects.count())") == "0"
