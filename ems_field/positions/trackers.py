"""A tracker's secret, and its reports."""

import hashlib
import secrets

from django.db.models import CharField, Expression, QuerySet
from django.utils import timezone
from pydantic import ValidationError

from ems_field.errors import Problem, RefusedError
from ems_field.positions.models import CLOCK_SLACK, SpeedUnit, Tracker
from ems_field.positions.osmand import NoFixError, TrackerReport, secret_in
from ems_field.positions.storing import store_fixes
from ems_field.prepared import prepared


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.strip().lower().encode(errors="replace")).hexdigest()


def give_secret(tracker: Tracker) -> str:
    """Saves the tracker. Any earlier secret stops working. Hexadecimal, since it may be typed on a phone."""
    secret = secrets.token_hex(16)
    tracker.digest = _digest(secret)
    tracker.save()
    return secret


@prepared(CharField)
def _holders(digest: Expression) -> QuerySet[Tracker]:
    trackers = Tracker.objects.filter(digest=digest, is_active=True)
    return trackers.select_related("aircraft__base", "aircraft__sighting")


def _note(tracker: Tracker, fault: str) -> None:
    """Notes the time and any fault for admin's list, but skips the write when little has changed."""
    now, fault = timezone.now(), fault[:300]
    if fault != tracker.fault or not tracker.heard_at or abs(now - tracker.heard_at) > CLOCK_SLACK:
        Tracker.objects.filter(pk=tracker.pk).update(heard_at=now, fault=fault)


def take_report(sent: dict[str, object]) -> str:
    """Returns why the report was of no use, if it was. A phone would resend a refused one for ever."""
    tracker = next(iter(_holders(_digest(secret_in(sent)))), None)
    if tracker is None:
        raise RefusedError(Problem.FORBIDDEN, "The device identifier is not a tracker's secret.", field="id")
    unit = SpeedUnit.METERS_A_SECOND if isinstance(sent.get("location"), dict) else tracker.speed_unit
    try:
        store_fixes([(tracker.aircraft, TrackerReport.read(sent).fix(unit, timezone.now()))])
    except ValidationError as error:
        first = error.errors()[0]
        field = ".".join(map(str, first["loc"])) or "lat"
        _note(tracker, words := f"{field}: {first['msg'].removeprefix('Value error, ')}")
        raise RefusedError(Problem.INVALID, words, field=field) from error
    except NoFixError as reason:
        _note(tracker, str(reason))
        return str(reason)
    _note(tracker, "")
    return ""
