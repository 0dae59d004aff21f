"""The secret key that a single machine generates for itself."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path


def stored_secret_key(data_dir: Path) -> str:
    path = data_dir / "secret-key"
    if not path.exists():
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=data_dir) as candidate:
            candidate.write(secrets.token_urlsafe(50))
            candidate.flush()
            # A link is all or nothing, so processes that start together agree on one key.
            with suppress(FileExistsError):
                os.link(candidate.name, path)
    return path.read_text().strip()
