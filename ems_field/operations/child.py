"""Runs a module, and ends its process group when the parent is gone, even after a SIGKILL."""

import os
import runpy
import signal
import sys
import threading


def _die_with_parent() -> None:
    # The parent holds the other end of standard input and never writes, so this returns when it dies.
    os.read(0, 1)
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    threading.Thread(target=_die_with_parent, daemon=True).start()
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__")
