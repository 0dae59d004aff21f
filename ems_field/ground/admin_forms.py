"""How staff correct a call and write its exception report."""

import re
from datetime import date, datetime, timedelta
from typing import Any, cast
from zoneinfo import ZoneInfo

from django import forms
from django.utils import timezone

from ems_field.agencies.import_admin import RegionForm
from ems_field.ground.models import Call, ExceptionReport
from ems_field.ground.rules import zone_of
from ems_field.tabular.values import instants, instants_of

INSTANT = forms.TextInput({"placeholder": "YYYY-MM-DD HH:MM:SS", "size": 26})
CLOCK = forms.TextInput({"placeholder": "HH:MM:SS", "size": 26})
TIME_ALONE = re.compile(r"\d{1,2}(:\d\d){1,2}( ?[A-Za-z]{2,4})?")
CALLS_TIMES = ("emd_notified", "address_determined", "mutual_aid_requested", "on_scene")


class PeriodForm(RegionForm):
    first = forms.DateField(label="From", widget=forms.DateInput({"type": "date"}))
    last = forms.DateField(label="To", widget=forms.DateInput({"type": "date"}))


class InstantField(forms.DateTimeField):
    """Django's own refuses the hour that autumn repeats. This one takes the zone's name to tell which."""

    # If set, a time with no date is taken on the day that brings it nearest to this.
    near: datetime | None = None

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, datetime):
            return value
        local = timezone.localtime(value)
        is_repeated = len(instants_of(local, self._zone())) > 1
        return f"{local:%Y-%m-%d %H:%M:%S %Z}" if is_repeated else f"{local:%Y-%m-%d %H:%M:%S}"

    def _zone(self) -> ZoneInfo:
        return ZoneInfo(timezone.get_current_timezone_name())

    def _instants(self, text: str) -> list[datetime]:
        if self.near is None or not TIME_ALONE.fullmatch(text):
            return instants(text, self._zone())
        near = timezone.localtime(self.near)
        days = [near.date() + timedelta(days=shift) for shift in (0, -1, 1)]
        readings, faults = [], []
        for day in days:
            try:
                readings.append(instants(f"{day} {text}", self._zone()))
            except ValueError as error:
                faults.append(error)
        close = [found for found in readings if abs(found[0] - near) <= timedelta(hours=13)]
        if not close:
            raise faults[0]
        return min(close, key=lambda found: abs(found[0] - near))

    def to_python(self, value: Any) -> datetime | None:
        if not value or isinstance(value, datetime):
            return value or None
        try:
            found = self._instants(value.strip())
        except ValueError as error:
            raise forms.ValidationError(f"This {error}.") from error
        if len(found) > 1:
            names = " or ".join(f"{timezone.localtime(at):%Z}" for at in found)
            raise forms.ValidationError(f"The clocks showed this time twice. Add {names} after it.")
        return found[0]


def _refuse_impossible_dates(form: forms.ModelForm[Any], *follow_ups: str, notified: datetime | None) -> None:
    """A slip of the year would otherwise show an overdue duty as done, and on time."""
    now = timezone.now()
    for name in form.changed_data:
        given = form.cleaned_data.get(name)
        if not isinstance(given, date):
            continue
        as_given = timezone.localtime if isinstance(given, datetime) else timezone.localdate
        if given > as_given(now):
            form.add_error(name, "That is in the future.")
        elif name in follow_ups and notified and given < as_given(notified):
            form.add_error(name, "That is before the unit was notified.")


class CallForm(forms.ModelForm[Call]):
    def clean(self) -> None:
        super().clean()
        given = self.cleaned_data
        region = given.get("region") or (self.instance.region if self.instance.pk else None)
        if given.get("turnover_submitted_on") and not given.get("turnover_reason"):
            self.add_error("turnover_reason", "Say why, before recording the report as submitted.")
        _refuse_impossible_dates(self, "turnover_submitted_on", notified=given.get("unit_notified"))
        # Once the sheet has changed a priority, the form does not offer it.
        priority = given.get("priority") if "priority" in self.fields else self.instance.priority
        if region is None or priority is None:
            return
        if not self.instance.pk:
            self.instance.policy_version = region.version_in_force
        rules = self.instance.policy_version.policy.ground
        if rules is None:
            raise forms.ValidationError(f"The policy of {region} has no [ground] tables.")
        if not given.get("zone") and given.get("municipality"):
            try:
                given["zone"] = zone_of(rules, given["municipality"])
            except ValueError as error:
                self.add_error("municipality", f"This {error}.")
        if rules.target_s(given.get("zone") or rules.zones[0].number, priority) is None:
            raise forms.ValidationError("The policy has no target for that zone and priority.")


class ExceptionReportForm(forms.ModelForm[ExceptionReport]):
    """Also asks for those of the report's times that its call lacks."""

    emd_notified = InstantField(label="Call received", required=False, widget=CLOCK)
    address_determined = InstantField(required=False, widget=CLOCK)
    mutual_aid_requested = InstantField(label="Second agency notified", required=False, widget=CLOCK)
    on_scene = InstantField(label="Unit arrived", required=False, widget=CLOCK)

    def __init__(self, *args: Any, **options: Any) -> None:
        """Shows the times of the call whose link was followed."""
        super().__init__(*args, **options)
        if "call" in self.fields and (chosen := str(self["call"].value())).isdecimal():
            calls: Any = self.fields["call"]
            if call := calls.queryset.filter(pk=chosen).first():
                self.instance.call, calls.widget = call, forms.HiddenInput()
        for name in CALLS_TIMES:
            if not self.instance.call_id or getattr(self.instance.call, name):
                self.fields[name].widget, self.fields[name].disabled = forms.HiddenInput(), True
            else:
                cast(InstantField, self.fields[name]).near = self.instance.call.unit_notified

    def clean(self) -> None:
        super().clean()
        notified = self.instance.call.unit_notified if self.instance.call_id else None
        _refuse_impossible_dates(self, "authority_notified_at", "root_cause_submitted_on", notified=notified)
        given = self.cleaned_data
        is_submitted = "root_cause_submitted_on" in self.changed_data and given.get("root_cause_submitted_on")
        if is_submitted and not given.get("root_cause"):
            self.add_error(
                "root_cause", "Give the analysis, or say where it is, before recording it as submitted."
            )
        for name, at in self.times_given().items():
            call = self.instance.call
            if name == "emd_notified" and at > call.unit_notified:
                self.add_error(name, "That is after the unit was notified.")
            elif name == "on_scene" and at < call.unit_notified:
                self.add_error(name, "That is before the unit was notified.")
            elif abs(at - call.unit_notified) > timedelta(days=1):
                self.add_error(name, "That is more than a day from when the unit was notified.")

    def times_given(self) -> dict[str, datetime]:
        return {name: at for name in CALLS_TIMES if (at := self.cleaned_data.get(name))}
