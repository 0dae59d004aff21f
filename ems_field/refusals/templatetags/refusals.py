from django import template

from ems_field.refusals.forms import RefusalForm

register = template.Library()


@register.simple_tag
def blank_refusal_form() -> RefusalForm:
    return RefusalForm()
