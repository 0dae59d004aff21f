"""Makes each figure of the flight report a link to its cases."""

from django import template
from django.template.defaultfilters import floatformat
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import urlencode

from ems_field.review.patients import NO_REQUEST, REFUSED_ALONE
from ems_field.review.reports import REFUSALS

register = template.Library()

LISTS = {
    **dict.fromkeys((REFUSALS, REFUSED_ALONE), "admin:refusals_refusal_changelist"),
    NO_REQUEST: "admin:field_grounddecision_changelist",
}


@register.simple_tag(takes_context=True)
def cases_url(context: template.Context, name: str, row: str = "") -> str:
    period = context["period"]
    given = vars(period) | {"region": period.region.pk, "figure": name, "row": row}
    query = urlencode({key: value for key, value in given.items() if value})
    return f"{reverse(LISTS.get(name, 'admin:missions_request_changelist'))}?{query}"


@register.simple_tag(takes_context=True)
def figure(context: template.Context, number: float | None, name: str, row: str = "", places: int = 0) -> str:
    if number is None:
        return "–"
    shown = floatformat(number, f"{places}g")
    # A count of zero has no cases to open. A time of zero minutes may have some.
    if number == 0 and not places:
        return shown
    return format_html('<a href="{}">{}</a>', cases_url(context, name, row), shown)
