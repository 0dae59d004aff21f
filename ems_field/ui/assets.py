"""Finds the bundles that scripts/build_assets.mjs wrote."""

import json
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import TypedDict

from django.conf import settings
from django.templatetags.static import static


class Built(TypedDict):
    files: dict[str, str]
    offline: list[str]
    icons: dict[str, str]


@cache
def _built() -> Built:
    built: Built = json.loads((settings.BUILT_STATIC_DIR / "assets.json").read_text())
    return built


@cache
def build_digest() -> str:
    """Changes with any script or style, so a page can tell which it was loaded with."""
    return sha256(repr(sorted(_built()["files"].values())).encode()).hexdigest()[:8]


def asset_url(name: str) -> str:
    return static(_built()["files"][name])


def asset_path(name: str) -> Path:
    return settings.BUILT_STATIC_DIR / _built()["files"][name]


def icon_drawing(name: str) -> str:
    try:
        return _built()["icons"][name]
    except KeyError:
        raise LookupError(f"The icon {name!r} is not built. Name it literally, and build again.") from None


def offline_urls() -> list[str]:
    """Every file that the field app may ever load."""
    return [static(path) for path in _built()["offline"]]
