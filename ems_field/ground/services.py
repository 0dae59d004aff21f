"""Every write to a ground call that a dispatcher or a reviewer makes."""

from datetime import datetime

from django.db import IntegrityError, transaction
from django.utils import timezone

from ems_field.agencies.models import Person, Region
from ems_field.errors import Problem, RefusedError
from ems_field.ground.models import Call, ExceptionReport, Excusal
from ems_field.ground.priorities import PriorityChange, changes_of
from ems_field.ground.rules import ground_rules

STAMPS = {
    "psap_notified": "PSAP told",
    "mutual_aid_requested": "Mutual aid asked",
    "mutual_aid_unit_notified": "Their unit notified",
    "on_scene": "On scene or staged",
    "called_off": "Called off",
}


def whole_second_now() -> datetime:
    """Times are shown to the second, so a hidden fraction must not decide a target."""
    return timezone.now().replace(microsecond=0)


def record_call(*, region: Region, **values: object) -> Call:
    try:
        with transaction.atomic():
            return region.ground_calls.create(policy_version=region.version_in_force, **values)
    except IntegrityError as error:
        raise RefusedError(Problem.CONFLICT, f"Call {values['call_id']} is already recorded.") from error


def _store_changes(call: Call, changes: list[PriorityChange]) -> None:
    call.priority_changes = [change.model_dump(mode="json") for change in changes] or None


def _take_step(call: Call, step: str, by: Person | None) -> None:
    now, changes = max(whole_second_now(), call.unit_notified), changes_of(call)
    rules = call.policy_version.policy.ground or ground_rules(call.region)
    if step in STAMPS:
        setattr(call, step, getattr(call, step) or now)
    elif step == "lateness_seen":
        call.lateness_seen = now
    elif step == "upgraded":
        call.is_upgraded = True
    elif step == "turned_over":
        call.is_turned_over = True
    elif step == "change_told":
        for change in changes[-1:]:
            change.psap_told_at = change.psap_told_at or now
    elif step not in [str(priority.number) for priority in rules.priorities]:
        raise RefusedError(Problem.NOT_FOUND, "There is no such step.")
    elif int(step) != call.priority:
        changes.append(PriorityChange(was=call.priority, to=int(step), at=now, by=str(by or "")))
        call.priority = int(step)
    _store_changes(call, changes)


@transaction.atomic
def update_call(
    *,
    region: Region,
    pk: int,
    step: str,
    mutual_aid_agency: str = "",
    mutual_aid_eta_min: float | None = None,
    by: Person | None = None,
) -> Call:
    """`step` is a button's value, or empty. A second tap keeps the first one's time."""
    call = region.ground_calls.select_for_update().filter(pk=pk).first()
    if call is None:
        raise RefusedError(Problem.NOT_FOUND, "There is no such call.")
    if step:
        _take_step(call, step, by)
    call.mutual_aid_agency = mutual_aid_agency or call.mutual_aid_agency
    if mutual_aid_eta_min is not None:
        call.mutual_aid_eta_min = mutual_aid_eta_min
        # An agency that has given an ETA has been asked.
        _take_step(call, "mutual_aid_requested", by)
    call.save()
    return call


@transaction.atomic
def save_exception_report(
    *,
    report: ExceptionReport,
    person: Person,
    excusal_changed: bool,
    times: dict[str, datetime] | None = None,
) -> None:
    """`times` are those that the report's call lacked."""
    for name, at in (times or {}).items():
        setattr(report.call, name, at)
    report.call.save(update_fields=list(times or ()))
    if excusal_changed:
        report.excusal_decided_by = person if report.excusal in (Excusal.GRANTED, Excusal.REFUSED) else None
    report.save()
