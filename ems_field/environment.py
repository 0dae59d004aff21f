"""Reads settings from environment variables. A bad one ends the program with a plain message.

A bad mail setting is only reported, since requests do not depend on mail.
"""

import os
import sys
import warnings
from collections.abc import Callable
from difflib import get_close_matches
from email.utils import parseaddr
from typing import Any, TypeVar
from urllib.parse import urlsplit

import environ

T = TypeVar("T")
YES_OR_NO = {
    "1": True,
    "true": True,
    "yes": True,
    "on": True,
    "0": False,
    "false": False,
    "no": False,
    "off": False,
}
ENCODED = "with any @ / ? # or % in the password written as %40 %2F %3F %23 or %25"

_read: set[str] = set()


def unknown_settings() -> list[str]:
    """A warning for each of our variables that no setting has read."""
    names = sorted(name for name in os.environ if name.upper().startswith("EMS_FIELD") and name not in _read)
    return [
        f"{name} is not a setting, and is ignored."
        + "".join(f" Did you mean {near}?" for near in get_close_matches(name.upper(), _read, 1, 0.85))
        for name in names
    ]


def text(name: str, default: str = "") -> str:
    _read.add(name)
    return os.environ.get(name, "").strip() or default


def _parsed(name: str, parse: Callable[[str], T], default: T, expected: str, *, is_fatal: bool = True) -> T:
    try:
        with warnings.catch_warnings(action="ignore"):
            return parse(text(name)) if text(name) else default
    except (KeyError, ValueError):
        if is_fatal:
            sys.exit(f"{name} must be {expected}.")
        sys.stderr.write(f"{name} is ignored. It must be {expected}.\n")
        return default


def flag(name: str, default: bool = False) -> bool:
    return _parsed(name, lambda value: YES_OR_NO[value.lower()], default, "true or false")


def number(name: str, default: int) -> int:
    return _parsed(name, int, default, "a whole number")


def _with_scheme(url: str, *schemes: str) -> str:
    parts = urlsplit(url)
    if parts.scheme not in schemes or parts.port == 0:
        raise ValueError(url)
    return url


def origin(name: str) -> str:
    def parse(url: str) -> str:
        parts = urlsplit(_with_scheme(url, "http", "https"))
        if not parts.hostname or parts.path.strip("/"):
            raise ValueError(url)
        return f"{parts.scheme}://{parts.netloc.lower()}"

    return _parsed(name, parse, "", "an address with no path, such as https://ems.example.org")


def postgres(name: str) -> dict[str, Any]:
    def parse(url: str) -> dict[str, Any]:
        return dict(environ.Env.db_url_config(_with_scheme(url, "postgres", "postgresql")))

    return _parsed(name, parse, {}, f"like postgres://USER:PASSWORD@HOST:5432/NAME, {ENCODED}")


def mail_server(name: str) -> dict[str, object]:
    def parse(url: str) -> dict[str, object]:
        # Otherwise a piece of the password would be looked up as the host.
        if url.count("@") != urlsplit(url).netloc.count("@"):
            raise ValueError(url)
        return dict(environ.Env.email_url_config(_with_scheme(url, "smtp", "smtp+tls", "smtp+ssl")))

    return _parsed(name, parse, {}, f"like smtp+tls://USER:PASSWORD@HOST:587, {ENCODED}", is_fatal=False)


def sender(name: str, default: str) -> str:
    def parse(given: str) -> str:
        if "@" not in parseaddr(given)[1]:
            raise ValueError(given)
        return given

    return _parsed(
        name, parse, default, "an email address, such as EMS Field <ems@example.org>", is_fatal=False
    )
