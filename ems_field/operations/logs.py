"""One JSON object a line, with no patient data."""

import json
import logging
import re
import traceback
from datetime import UTC, datetime

RESET_KEY = re.compile(r"(?:(?<=/reset/key/)|(?<=/accounts/welcome/))\S+")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": RESET_KEY.sub("…", record.getMessage()),
        }
        if hasattr(record, "status_code"):
            line["status"] = record.status_code
        if record.exc_info and (error := record.exc_info[1]):
            # An exception's text can quote a row or a payload, so only its type and place are kept.
            line["error"] = type(error).__name__
            line["stack"] = [
                f"{f.filename}:{f.lineno} {f.name}" for f in traceback.extract_tb(error.__traceback__)
            ]
        return json.dumps(line)
