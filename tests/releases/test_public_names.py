"""A program written against a release can still import each name, and call it as it did."""

import inspect
import sys
from importlib import import_module
from pathlib import Path

import pytest

from ems_field import moved
from ems_field.geo import point

RELEASES = sorted(Path(__file__).with_name("public_names").glob("*.txt"))


def find(module, path):
    found = import_module(module)
    for name in filter(None, path.split(".")):
        is_field = inspect.isclass(found) and any(name in inspect.get_annotations(c) for c in found.__mro__)
        found = None if is_field else getattr(found, name)
    return found


def call_every_way(function, released):
    """Binds the released arguments by position, by name, and with the optional ones left out."""
    positional, _, keyword = released.partition("*")
    positional, keyword = ([name for name in part.split(",") if name] for part in (positional, keyword))
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name not in ("self", "cls")]
    signature = inspect.Signature(parameters)
    names = [name.rstrip("=") for name in positional]
    # A decorator such as `prepared` takes its arguments by position alone.
    if not any(parameter.kind is parameter.VAR_POSITIONAL for parameter in parameters):
        assert [parameter.name for parameter in parameters[: len(names)]] == names, "renamed or reordered"
    signature.bind(*names, **{name.rstrip("="): None for name in keyword})
    required = [[name for name in part if not name.endswith("=")] for part in (positional, keyword)]
    signature.bind(*required[0], **dict.fromkeys(required[1]))


def fault_in(line):
    module, _, rest = line.partition(":")
    path, _, arguments = rest.partition("(")
    try:
        found = find(module, path)
        if arguments and callable(found):
            call_every_way(found, arguments.removesuffix(")"))
    except (ImportError, AttributeError, TypeError, AssertionError) as error:
        return f"{line}: {error}"
    return None


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_released_name_and_argument_is_still_there(release):
    assert list(filter(None, map(fault_in, release.read_text().splitlines()))) == []


@pytest.mark.parametrize(
    "line",
    [
        "ems_field.geo.nowhere",
        "ems_field.geo.point:nothing()",
        "ems_field.geo.point:Point.altitude",
        "ems_field.geo.point:distance_mi(end,start)",
        "ems_field.geo.point:distance_mi(start)",
        "ems_field.geo.point:distance_mi(start,end=)",
        "ems_field.geo.point:distance_mi(start,end,*,unit=)",
    ],
)
def test_a_lost_name_or_argument_is_noticed(line):
    assert fault_in(line)


def test_an_old_path_gives_the_very_module_that_moved(monkeypatch):
    monkeypatch.setitem(moved.MOVED_MODULES, "ems_field.geo.old_point", "ems_field.geo.point")
    assert import_module("ems_field.geo.old_point") is point
    del sys.modules["ems_field.geo.old_point"]
