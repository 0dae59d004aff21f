from django import template

from ems_field.policy.wording import rules_in_words

register = template.Library()
register.simple_tag(rules_in_words)
