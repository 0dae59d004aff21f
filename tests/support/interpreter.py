"""Spares CPython work that it would otherwise repeat throughout a run. No test depends on this."""

import gc

import pytest
from _pytest import runner

ROOM_IN_WORDS = 2**15


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    # The libraries and collected tests live to the end, and every search for garbage would walk them all.
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.set_threshold(20_000, 50)
        gc.enable()


def pytest_runtest_protocol(item, nextitem):
    return runner.pytest_runtest_protocol(item, nextitem)


# CPython keeps frames in 16 kB blocks, and maps and unmaps one whenever a call crosses from one to the next.
# Beneath pytest and the middleware, some loop always does. A huge frame gets a block with as much to spare.
pytest_runtest_protocol.__code__ = pytest_runtest_protocol.__code__.replace(co_stacksize=ROOM_IN_WORDS)
