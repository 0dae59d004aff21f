import math

from django import template

register = template.Library()


@register.filter
def minutes_and_seconds(seconds: float | None) -> str:
    """Rounds up, so that a miss never reads the same as its target."""
    return "" if seconds is None else "{}:{:02}".format(*divmod(math.ceil(seconds), 60))
