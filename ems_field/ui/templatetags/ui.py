"""Tags that every template has without loading them."""

from django import template
from django.conf import settings
from django.templatetags.static import static
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from ems_field.ui.assets import asset_url, bundles

register = template.Library()


@register.simple_tag
def stylesheet(name: str) -> SafeString:
    return format_html('<link rel="stylesheet" href="{}">', asset_url(name))


@register.simple_tag
def script(name: str) -> SafeString:
    # Naming the chunks here saves a round trip on a slow link.
    chunks = ([static(chunk)] for chunk in bundles()[name]["imports"])
    preloads = format_html_join("", '<link rel="modulepreload" href="{}">', chunks)
    return format_html('<script type="module" src="{}"></script>{}', asset_url(name), preloads)


@register.simple_tag
def is_demo() -> bool:
    return bool(settings.DEMO)
