"""Ground calls, and the exception reports that late or upgraded ones need."""

from datetime import datetime, timedelta

from django.db import models

from ems_field.agencies.models import Person, PolicyVersion, Region


class Call(models.Model):
    region = models.ForeignKey(Region, models.PROTECT, related_name="ground_calls")
    policy_version = models.ForeignKey(PolicyVersion, models.PROTECT, editable=False, related_name="+")
    call_id = models.CharField("call ID", max_length=60)
    priority = models.PositiveSmallIntegerField()
    zone = models.PositiveSmallIntegerField(null=True, blank=True)
    municipality = models.CharField(max_length=120, blank=True)
    address = models.CharField(max_length=200, blank=True)
    unit = models.CharField(max_length=60, blank=True)
    is_echo = models.BooleanField("ECHO", default=False)
    is_med_zero = models.BooleanField("Med-Zero", default=False)
    is_staged = models.BooleanField("staging", default=False)
    is_upgraded = models.BooleanField("proved top priority or an arrest", default=False)
    psap_notified = models.DateTimeField("PSAP notified", null=True, blank=True)
    emd_notified = models.DateTimeField("EMD notified", null=True, blank=True)
    address_determined = models.DateTimeField(null=True, blank=True)
    prioritized = models.DateTimeField(null=True, blank=True)
    unit_notified = models.DateTimeField()
    on_scene = models.DateTimeField("on scene or staged", null=True, blank=True)
    mutual_aid_agency = models.CharField(max_length=120, blank=True)
    mutual_aid_requested = models.DateTimeField(null=True, blank=True)
    mutual_aid_unit_notified = models.DateTimeField(null=True, blank=True)
    is_demo = models.BooleanField("fictional", default=False, editable=False)

    class Meta:
        ordering = ["-unit_notified"]
        indexes = [models.Index(fields=["region", "unit_notified"])]
        constraints = [
            models.UniqueConstraint(fields=["region", "call_id"], name="one_call_per_id"),
            models.CheckConstraint(
                condition=models.Q(on_scene__isnull=True) | models.Q(on_scene__gte=models.F("unit_notified")),
                name="arrives_after_notice",
                violation_error_message="The unit cannot be on scene before it was notified.",
            ),
        ]

    def __str__(self) -> str:
        return self.call_id

    @property
    def due_on_scene(self) -> datetime | None:
        rules = self.policy_version.policy.ground
        target_s = rules.target_s(self.zone, self.priority) if rules else None
        return None if target_s is None else self.unit_notified + timedelta(seconds=target_s)


class Excusal(models.TextChoices):
    REQUESTED = "requested"
    GRANTED = "granted"
    REFUSED = "refused"


class ExceptionReport(models.Model):
    call = models.OneToOneField(Call, models.PROTECT, related_name="exception_report")
    unit_location = models.CharField("unit's location and status at dispatch", max_length=200, blank=True)
    route = models.CharField("route taken", max_length=300, blank=True)
    explanation = models.TextField()
    prevention = models.TextField("prevention steps", blank=True)
    authority_notified_at = models.DateTimeField("authority notified", null=True, blank=True)
    root_cause = models.TextField("root cause analysis", blank=True)
    root_cause_submitted_on = models.DateField(null=True, blank=True)
    excusal = models.CharField(max_length=10, choices=Excusal, blank=True)
    excusal_grounds = models.TextField(blank=True, help_text="Why the cause was beyond the agency's control.")
    excusal_decided_by = models.ForeignKey(
        Person, models.PROTECT, null=True, editable=False, related_name="+"
    )

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(excusal="") | ~models.Q(excusal_grounds=""),
                name="excusal_has_grounds",
                violation_error_message="Give the grounds for the excusal.",
            )
        ]

    def __str__(self) -> str:
        return f"Exception report on {self.call}"
