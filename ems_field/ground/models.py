"""Ground calls, and the exception reports that late or upgraded ones need."""

from datetime import datetime, timedelta

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from ems_field.agencies.models import Person, PolicyVersion, Region
from ems_field.ground.filing import WRITTEN, missing_items
from ems_field.ground.priorities import judged_priority


class Call(models.Model):
    region = models.ForeignKey(Region, models.PROTECT, related_name="ground_calls")
    policy_version = models.ForeignKey(PolicyVersion, models.PROTECT, editable=False, related_name="+")
    call_id = models.CharField("call ID", max_length=60)
    # The latest. What the call is judged by is in `priorities`.
    priority = models.PositiveSmallIntegerField()
    # priorities.PriorityChange, or null for none.
    priority_changes = models.JSONField(null=True, editable=False)
    zone = models.PositiveSmallIntegerField(null=True, blank=True)
    municipality = models.CharField(max_length=120, blank=True)
    address = models.CharField(max_length=200, blank=True)
    callback = models.CharField("call-back number", max_length=40, blank=True, default="", db_default="")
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
    called_off = models.DateTimeField(null=True, blank=True)
    lateness_seen = models.DateTimeField(null=True, editable=False)
    mutual_aid_agency = models.CharField(max_length=120, blank=True)
    mutual_aid_requested = models.DateTimeField(null=True, blank=True)
    mutual_aid_unit_notified = models.DateTimeField(null=True, blank=True)
    mutual_aid_eta_min = models.FloatField(
        "mutual aid's ETA (min)",
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(1440)],
    )
    is_turned_over = models.BooleanField("a non-approved ALS unit was sent", default=False, db_default=False)
    turnover_reason = models.TextField("why it was turned over", blank=True, default="", db_default="")
    turnover_submitted_on = models.DateField("turnover report submitted on", null=True, blank=True)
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
        target_s = rules.target_s(self.zone, judged_priority(self, rules)) if rules else None
        return None if target_s is None else self.unit_notified + timedelta(seconds=target_s)


class Excusal(models.TextChoices):
    REQUESTED = "requested"
    GRANTED = "granted"
    REFUSED = "refused"


class NoSecondAgency(models.TextChoices):
    NOT_ANTICIPATED = "not_anticipated", "No delay was anticipated"
    NOT_NOTIFIED = "not_notified", "A delay was anticipated, and none was notified"


class ExceptionReport(models.Model):
    call = models.OneToOneField(Call, models.PROTECT, related_name="exception_report")
    unit_location = models.CharField("unit's location and status at dispatch", max_length=200, blank=True)
    route = models.CharField("route taken", max_length=300, blank=True)
    second_agency = models.CharField(
        "if no second agency was notified",
        max_length=20,
        choices=NoSecondAgency,
        blank=True,
        default="",
        db_default="",
    )
    explanation = models.TextField(blank=True)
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

    @property
    def missing(self) -> list[str]:
        return missing_items(lambda name: getattr(self if name in WRITTEN else self.call, name))
