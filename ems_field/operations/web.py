"""Granian's command, with the app loaded first: the processes that it forks then share that memory."""

from importlib import import_module

from granian.cli import entrypoint

if __name__ == "__main__":
    import_module("ems_field.wsgi")
    entrypoint()  # type: ignore[no-untyped-call]
