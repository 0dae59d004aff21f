"""What an extract may hold, and the error for one that cannot be used."""

MEGABYTE = 1_000_000
LARGEST_FILE = 250 * MEGABYTE
# An upload waits in the database, and must pass the proxy's limit on a request.
LARGEST_UPLOAD = 25 * MEGABYTE
MOST_ROAD_POINTS = 6_000_000
MOST_HOSPITALS = 60
CUT_IT_DOWN = "Cut it down to the roads of the region and its hospitals, as the manual's page on roads shows."


class UnusableExtractError(Exception):
    """The message says why. Unlike RefusedError, it can be passed between processes."""


def check_size(size: int, most: int) -> None:
    if size > most:
        raise UnusableExtractError(
            f"The file is {size / MEGABYTE:,.1f} MB, and the limit is {most // MEGABYTE} MB. {CUT_IT_DOWN}"
        )
