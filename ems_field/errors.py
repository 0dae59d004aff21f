"""The one error that services raise. The API, the pages and the commands each map it once."""

from enum import Enum


class Problem(Enum):
    """The catalogue of error codes. A member's value is its HTTP status."""

    FORBIDDEN = 403
    NOT_FOUND = 404
    CONFLICT = 409
    TOO_LARGE = 413
    INVALID = 422
    TOO_FAST = 429


class RefusedError(Exception):
    """Nothing was written. `message` is fit to show to the person who asked."""

    def __init__(self, problem: Problem, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.problem = problem
        self.message = message
        self.field = field
