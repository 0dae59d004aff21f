"""`python -m bench [NAME ...]` runs the named benchmarks, or all. docs/benchmarks.md gives the method."""

import subprocess
import sys

for name in sys.argv[1:] or ["form", "approval", "load", "review"]:
    subprocess.run([sys.executable, "-m", f"bench.{name}"], check=True)
