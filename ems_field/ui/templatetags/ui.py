"""Tags that every template has without loading them."""

from django import template
from django.conf import settings
from django.utils.html import format_html
from django.utils.safestring import SafeString

from ems_field.ui.assets import asset_url

register = template.Library()
register.simple_tag(asset_url)


@register.simple_tag
def stylesheet(name: str) -> SafeString:
    return format_html('<link rel="stylesheet" href="{}">', asset_url(name))


@register.simple_tag
def script(name: str) -> SafeString:
    return format_html('<script defer blocking="render" src="{}"></script>', asset_url(name))


@register.simple_tag
def is_demo() -> bool:
    return bool(settings.DEMO)
