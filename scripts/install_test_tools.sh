#!/bin/sh
# Chromium is required. Tests that need WebKit or nginx say so when they skip.
set -eu
[ -n "${EMS_FIELD_CHROMIUM:-}" ] || command -v chromium >/dev/null || command -v chromium-browser >/dev/null ||
    scripts/apt_install.sh chromium || .venv/bin/playwright install chromium
scripts/apt_install.sh fonts-dejavu-core fonts-wqy-microhei ||
    echo "The PDF tests need a TrueType font with Arabic and Hebrew, and one with Chinese." >&2
scripts/apt_install.sh webkit2gtk-driver xvfb xauth nginx openssl ||
    echo "WebKit and nginx could not be installed, so their tests will be skipped." >&2
