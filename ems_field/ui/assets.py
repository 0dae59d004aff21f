"""Finds the bundles that scripts/build_assets.mjs wrote."""

import json
from functools import cache
from typing import TypedDict

from django.conf import settings
from django.templatetags.static import static


class Bundle(TypedDict):
    file: str
    imports: list[str]


@cache
def bundles() -> dict[str, Bundle]:
    built: dict[str, Bundle] = json.loads((settings.BUILT_STATIC_DIR / "assets.json").read_text())
    return built


def asset_url(name: str) -> str:
    return static(bundles()[name]["file"])
