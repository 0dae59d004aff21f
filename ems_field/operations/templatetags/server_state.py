"""What admin says of the server itself."""

from django import template
from django.conf import settings
from django.core.mail import get_connection

from ems_field.agencies.models import Person
from ems_field.agencies.regional_admin import visible_regions
from ems_field.delivery.failing import failing_deliveries, last_outcome, recipient_of
from ems_field.delivery.models import Webhook
from ems_field.operations.ages import age_s, last_backup_at, worker_is_up
from ems_field.operations.mail import NoMailServer
from ems_field.positions.models import Feed

register = template.Library()

# A night's backup, with time to finish.
BACKUP_OVERDUE_S = 26 * 60 * 60


@register.inclusion_tag("operations/gone_webhooks.html")
def gone_webhooks(person: Person) -> dict[str, object]:
    return {"webhooks": Webhook.objects.filter(region__in=visible_regions(person)).exclude(gone_at=None)}


@register.inclusion_tag("operations/not_working.html")
def not_working(person: Person) -> dict[str, object]:
    regions = visible_regions(person)
    return {
        "is_worker_down": not worker_is_up(),
        "failing": [(each, recipient_of(each), last_outcome(each)) for each in failing_deliveries(regions)],
        "feeds": Feed.objects.filter(region__in=regions, is_active=True).exclude(fault=""),
    }


@register.inclusion_tag("operations/last_backup.html")
def last_backup() -> dict[str, object]:
    made_at = last_backup_at()
    return {"made_at": made_at, "is_overdue": age_s(made_at) > BACKUP_OVERDUE_S and not settings.DEMO}


@register.inclusion_tag("operations/no_mail_server.html")
def no_mail_server() -> dict[str, object]:
    return {"is_missing": isinstance(get_connection(), NoMailServer) and not settings.DEMO}
