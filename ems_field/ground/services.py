"""Every write to a ground call that a dispatcher or a reviewer makes."""

from datetime import datetime
from typing import Any

from django.db import IntegrityError, transaction
from django.utils import timezone

from ems_field.agencies.models import Person, Region
from ems_field.errors import Problem, RefusedError
from ems_field.ground.models import Call, ExceptionReport, Excusal
from ems_field.ground.rules import ground_rules

STAMPS = {
    "psap_notified": "PSAP told",
    "mutual_aid_requested": "Mutual aid asked",
    "mutual_aid_unit_notified": "Their unit notified",
    "on_scene": "On scene or staged",
}


def whole_second_now() -> datetime:
    """Times are shown to the second, so a hidden fraction must not decide a target."""
    return timezone.now().replace(microsecond=0)


def record_call(*, region: Region, **values: Any) -> Call:
    try:
        with transaction.atomic():
            return region.ground_calls.create(policy_version=region.version_in_force, **values)
    except IntegrityError as error:
        raise RefusedError(Problem.CONFLICT, f"Call {values['call_id']} is already recorded.") from error


@transaction.atomic
def update_call(*, region: Region, pk: int, step: str, mutual_aid_agency: str = "") -> Call:
    """`step` is one of STAMPS, `upgraded`, a priority or empty. A second tap keeps the first one's time."""
    call = region.ground_calls.select_for_update().filter(pk=pk).first()
    if call is None:
        raise RefusedError(Problem.NOT_FOUND, "There is no such call.")
    if step in STAMPS:
        setattr(call, step, getattr(call, step) or max(whole_second_now(), call.unit_notified))
    elif step == "upgraded":
        call.is_upgraded = True
    elif step in [str(priority.number) for priority in ground_rules(region).priorities]:
        call.priority = int(step)
    elif step:
        raise RefusedError(Problem.NOT_FOUND, "There is no such step.")
    call.mutual_aid_agency = mutual_aid_agency or call.mutual_aid_agency
    call.save()
    return call


def save_exception_report(*, report: ExceptionReport, person: Person, excusal_changed: bool) -> None:
    if excusal_changed:
        report.excusal_decided_by = person if report.excusal in (Excusal.GRANTED, Excusal.REFUSED) else None
    report.save()
