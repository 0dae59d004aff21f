"""What review adds to a request. It never changes the request itself."""

from django.db import models

from ems_field.agencies.models import Person, Region
from ems_field.missions.models import Kind, Request, State


class Summary(models.Model):
    """Worked out from a request's events by `refreshing`, so that lists and reports read one narrow table."""

    request = models.OneToOneField(Request, models.CASCADE, primary_key=True, related_name="summary")
    region = models.ForeignKey(Region, models.PROTECT, related_name="+", db_index=False)
    received_at = models.DateTimeField()
    drill = models.BooleanField(default=False)
    agency = models.TextField(blank=True)
    operator = models.TextField(blank=True)
    kind = models.CharField(max_length=20, choices=Kind)
    state = models.CharField(max_length=20, choices=State)
    verdict = models.CharField(max_length=20, default="")
    cancel_reason = models.CharField(max_length=30, blank=True)
    cancel_phase = models.CharField(max_length=20, blank=True)
    # [action, reason, operator] for each decline or abort.
    turndowns = models.JSONField(null=True)
    # Keys of flags.FLAGS, each with a space on both sides.
    flags = models.TextField(blank=True)
    # The next deadline, at which the flags change with no event.
    recheck_at = models.DateTimeField(null=True)
    search_text = models.TextField(default="")
    # From the latest ReviewEntry.
    signed_off = models.BooleanField(default=False)
    reviewer = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+", db_index=False)

    approval_min = models.FloatField(null=True)
    acknowledge_min = models.FloatField(null=True)
    assign_min = models.FloatField(null=True)
    lift_off_min = models.FloatField(null=True)
    flight_in_min = models.FloatField(null=True)
    scene_min = models.FloatField(null=True)
    confirm_cancel_min = models.FloatField(null=True)
    predicted_eta_min = models.FloatField(null=True)
    actual_eta_min = models.FloatField(null=True)
    predicted_saved_min = models.FloatField(null=True)
    actual_saved_min = models.FloatField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["region", "received_at", "request", "drill"], name="summary_by_time"),
            models.Index(
                fields=["region", "recheck_at"],
                condition=models.Q(recheck_at__isnull=False),
                name="summary_due",
            ),
        ]
        verbose_name = verbose_name_plural = "flight report"

    def __str__(self) -> str:
        return f"Summary of {self.pk}"


class Case(Summary):
    """The same rows, under the name that the queue gives them."""

    class Meta:
        proxy = True
        verbose_name = "request"


class Bookmark(models.Model):
    """How much of a region's record its summaries cover. Deleting it has them all worked out again."""

    region = models.OneToOneField(Region, models.CASCADE, primary_key=True, related_name="+")
    event_id = models.BigIntegerField(default=0)
    # The region's Activity.revision, or null while events remain unread.
    revision = models.BigIntegerField(null=True)
    # Rises with each refresh, so that the slower of two cannot store its older answer.
    turn = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return f"Summarized to event {self.event_id}"


class Outcome(models.TextChoices):
    APPROPRIATE = "appropriate"
    EDUCATION = "education", "Follow up with the crew"
    SYSTEM = "system", "System or policy issue"
    REFERRED = "referred", "Referred to the medical director"


class ReviewEntry(models.Model):
    """One step of a review. The latest says where it stands; earlier ones are never changed."""

    request = models.ForeignKey(Request, models.PROTECT, related_name="review_entries")
    author = models.ForeignKey(Person, models.PROTECT, related_name="+")
    assignee = models.ForeignKey(
        Person, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="assigned to"
    )
    note = models.TextField(blank=True, max_length=10_000)
    outcome = models.CharField(max_length=20, choices=Outcome, blank=True)
    signs_off = models.BooleanField("sign off", default=False)
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        parts = [
            self.assignee and f"Assigned to {self.assignee}.",
            self.note,
            self.outcome and f"Outcome: {self.get_outcome_display()}.",
            self.signs_off and "Signed off.",
        ]
        return " ".join(str(part) for part in parts if part)
