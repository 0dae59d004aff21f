import re
import subprocess
import sys

from ems_field.missions.transitions import TRANSITIONS
from tests.support.shared import ROOT

MANUAL = (ROOT / "docs/api.md").read_text()


def test_the_worked_example_prints_what_the_manual_says(crew, live_server):
    script, printed = re.findall(r"```(?:python|text)\n(.*?)```", MANUAL, re.DOTALL)
    environment = {"TOKEN": crew.dispatcher.token, "SERVER": live_server.url}
    assert subprocess.check_output([sys.executable, "-c", script], env=environment, text=True) == printed


def test_every_action_is_in_the_manual():
    assert [action for action in TRANSITIONS if f"`{action}`" not in MANUAL] == []
