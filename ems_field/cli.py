"""The `ems-field` command, which is also `manage.py`."""

import io
import os
import signal
import sys

from django.core.management import execute_from_command_line

from ems_field import __version__

OVERVIEW = """\
usage: ems-field COMMAND [--help]

Running it
  demo                 Try it, with made-up calls and one-tap sign-in
  setup                Create the database, a first region and its administrator
  serve                Serve for real use
  backup, restore      Copy the database while it is in use; load a copy
  after_restore        Prepare a database that was put back from a snapshot
  apply_retention      Remove patient identifiers from old refusals

Regions and people
  add_region           Add another region
  import_people, import_sites, import_aircraft, export_sites
                       Load or print spreadsheets
  import_roads         Build drive times and a map from an OpenStreetMap extract
  invite               Print or email a link with which a new person chooses a password
  reset_sign_in        Let someone who is locked out back in
  sendtestemail        Check the mail settings

Dispatch systems and reports
  token, add_webhook   Connect a CAD
  add_feed             Poll an ADS-B receiver or service
  import_outcomes      Load what became of patients
  import_ground_calls, ground_report
                       Ground response times

`ems-field help --commands` also lists Django's own."""


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ems_field.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name may hold letters that the console's code page lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    match sys.argv[1:]:
        case [] | ["help" | "--help" | "-h"]:
            print(OVERVIEW)
        case ["version" | "--version"]:
            print(__version__)
        case _:
            try:
                execute_from_command_line(sys.argv)
            except KeyboardInterrupt:
                print("\nStopped.", file=sys.stderr)
                sys.exit(128 + signal.SIGINT)
