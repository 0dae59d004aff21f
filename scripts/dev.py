"""The demo, started again whenever code or a template changes, with the bundles rebuilt first if need be."""

import subprocess
import sys
from pathlib import Path

from watchfiles import Change, run_process

WATCHED = ("ems_field", "templates", "static")


def rebuild_bundles(changes: set[tuple[Change, str]]) -> None:
    if any(Path(path).is_relative_to(Path("static").resolve()) for _, path in changes):
        # A half-written file fails the build, which prints why and leaves the last bundles in place.
        subprocess.run(["node", "scripts/build_assets.mjs"], check=False)


if __name__ == "__main__":
    demo = " ".join([sys.executable, "manage.py", "demo", *sys.argv[1:]])
    run_process(*WATCHED, target=demo, target_type="command", callback=rebuild_bundles, sigint_timeout=15)
