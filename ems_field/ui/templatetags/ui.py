"""Tags that every template has without loading them."""

from django import template
from django.conf import settings
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from ems_field.ui.assets import asset_url, build_digest, icon_drawing

register = template.Library()
register.simple_tag(asset_url)
register.simple_tag(build_digest)


@register.simple_tag
def stylesheet(name: str) -> SafeString:
    return format_html('<link rel="stylesheet" href="{}">', asset_url(name))


@register.simple_tag
def script(name: str) -> SafeString:
    return format_html('<script defer blocking="render" src="{}"></script>', asset_url(name))


@register.simple_tag
def icon(name: str) -> SafeString:
    """A Tabler icon, to go beside words. The build finds its name in the source, so write it literally."""
    return format_html(
        '<svg class="icon" viewBox="0 0 24 24" aria-hidden="true">{}</svg>', mark_safe(icon_drawing(name))
    )


@register.simple_tag
def is_demo() -> bool:
    return bool(settings.DEMO)


@register.simple_tag
def is_rehearsal() -> bool:
    return bool(settings.REHEARSAL)
