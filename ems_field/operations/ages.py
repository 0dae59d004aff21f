"""How long ago the things that monitors watch last happened."""

import math
from datetime import datetime

from django.utils import timezone

from ems_field.delivery.models import Heartbeat
from ems_field.operations.models import Backup

WORKER_DEAD_AFTER_S = 30
CLOCKS_AGREE_WITHIN_S = 30


def age_s(moment: datetime | None) -> float:
    """Infinite for never, and for a time in the future: the clock was set back, so the age is unknown."""
    seconds = (timezone.now() - moment).total_seconds() if moment else math.inf
    return math.inf if seconds < -CLOCKS_AGREE_WITHIN_S else max(seconds, 0)


def worker_is_up() -> bool:
    return age_s(Heartbeat.objects.values_list("seen_at", flat=True).first()) < WORKER_DEAD_AFTER_S


def last_backup_at() -> datetime | None:
    return Backup.objects.order_by("pk").values_list("made_at", flat=True).last()
