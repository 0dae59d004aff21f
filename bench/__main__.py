"""`python -m bench [NAME ...]` runs the named benchmarks, or all. docs/benchmarks.md gives the method."""

import subprocess
import sys

RUNS = {
    name: [sys.executable, "-m", f"bench.{name}"]
    for name in ("form", "approval", "load", "review", "roads", "tracks")
}
RUNS["load-postgres"] = ["scripts/with_postgres.sh", *RUNS["load"]]

if unknown := set(sys.argv[1:]) - RUNS.keys():
    sys.exit(f"No benchmark is called {', '.join(sorted(unknown))}. Choose from: {', '.join(RUNS)}.")
for name in sys.argv[1:] or RUNS:
    subprocess.run(RUNS[name], check=True)
