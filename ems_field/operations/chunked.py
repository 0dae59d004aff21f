"""Django takes a body's length from Content-Length, so it would read one sent in chunks as empty."""

from io import BytesIO
from typing import Any

# As nginx's client_max_body_size.
LARGEST_BODY = 25 * 2**20
CHUNK_BYTES = 2**16


def state_body_length(environ: dict[str, Any]) -> bool:
    """Reads a body of unstated length into `environ`. Returns whether it was within the limit."""
    is_unstated = environ["REQUEST_METHOD"] not in ("GET", "HEAD") and not environ.get("CONTENT_LENGTH")
    # Reading to the end is safe only where the server says that the stream has one.
    if not (is_unstated and environ.get("wsgi.input_terminated")):
        return True
    body = BytesIO()
    while chunk := environ["wsgi.input"].read(CHUNK_BYTES):
        body.write(chunk)
        if body.tell() > LARGEST_BODY:
            return False
    environ["CONTENT_LENGTH"], environ["wsgi.input"] = str(body.tell()), body
    body.seek(0)
    return True
