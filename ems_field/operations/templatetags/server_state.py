"""What admin says of the server itself."""

from django import template
from django.conf import settings

from ems_field.agencies.models import Person
from ems_field.agencies.regional_admin import visible_regions
from ems_field.delivery.models import Webhook
from ems_field.operations.ages import age_s, last_backup_at

register = template.Library()

# A night's backup, with time to finish.
BACKUP_OVERDUE_S = 26 * 60 * 60


@register.inclusion_tag("operations/gone_webhooks.html")
def gone_webhooks(person: Person) -> dict[str, object]:
    return {"webhooks": Webhook.objects.filter(region__in=visible_regions(person)).exclude(gone_at=None)}


@register.inclusion_tag("operations/last_backup.html")
def last_backup() -> dict[str, object]:
    made_at = last_backup_at()
    return {"made_at": made_at, "is_overdue": age_s(made_at) > BACKUP_OVERDUE_S and not settings.DEMO}
