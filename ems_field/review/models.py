"""Summaries, patients' outcomes and review entries. None of them changes a request."""

from django.core.validators import MaxValueValidator
from django.db import models

from ems_field.agencies.models import Person, Region
from ems_field.missions.models import Kind, Request, State
from ems_field.refusals.models import Refusal

HIGHEST_ISS = 75


class Disposition(models.TextChoices):
    """From the mildest to the gravest."""

    DISCHARGED = "discharged", "Discharged from the emergency department"
    ADMITTED = "admitted", "Admitted to a ward"
    INTENSIVE_CARE = "intensive_care", "Intensive care"
    SURGERY = "surgery"
    DIED = "died"


class Necessity(models.TextChoices):
    NECESSARY = "necessary", "A flight was necessary"
    UNNECESSARY = "unnecessary", "A flight was not necessary"
    UNDETERMINED = "undetermined", "Cannot be determined"


class Transport(models.TextChoices):
    AIR = "air"
    GROUND = "ground"


class GroundCause(models.TextChoices):
    CHOSEN = "chosen", "Cancelled: ground more appropriate"
    REFUSED_AIRCRAFT = "refused_aircraft", "Refused the aircraft"
    DENIED = "denied", "The commander denied it"
    NO_AIRCRAFT = "no_aircraft", "No aircraft"
    ABORTED = "aborted", "The flight was aborted"
    LEFT_EMPTY = "left_empty", "The aircraft left without the patient"
    CANCELLED = "cancelled", "Cancelled: scene unsafe, or other"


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
    verdict_words = models.TextField(default="")
    cancel_reason = models.CharField(max_length=30, blank=True)
    cancel_phase = models.CharField(max_length=20, blank=True)
    cancelled_by = models.TextField(default="")
    cancel_role = models.CharField(max_length=20, default="")
    cancel_agency = models.TextField(default="")
    # Whether the verdict was "indicated" at any snapshot of any of this patient's requests so far.
    met_criteria = models.BooleanField(default=False)
    transport = models.CharField(max_length=10, choices=Transport, default="")
    ground_cause = models.CharField(max_length=20, choices=GroundCause, default="")
    # The most that was validly refused, and how many refusals had arrived.
    refused = models.CharField(max_length=20, default="")
    refusals_read = models.PositiveIntegerField(default=0)
    # Ids of the policy's steps, spaced like `flags`.
    skipped_steps = models.TextField(default="")
    # From the PatientOutcome.
    patient_outcome = models.CharField(max_length=20, choices=Disposition, default="")
    iss = models.PositiveSmallIntegerField(null=True)
    necessity = models.CharField(max_length=20, choices=Necessity, default="")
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
    cancelled_flight_min = models.FloatField(null=True)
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
            # Counts a year's patients in order, without reading their rows.
            models.Index(
                fields=[
                    *("region", "transport", "patient_outcome", "necessity", "iss"),
                    *("met_criteria", "drill", "received_at"),
                ],
                name="summary_by_outcome",
            ),
        ]
        verbose_name = verbose_name_plural = "flight report"

    def __str__(self) -> str:
        return f"Summary of {self.pk}"


class Case(Summary):
    """Summaries under another name, so that admin calls the queue's rows requests."""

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


class PatientOutcome(models.Model):
    region = models.ForeignKey(Region, models.PROTECT, related_name="+", db_index=False)
    # The id of a request, or of a decision to go by ground.
    case_id = models.UUIDField("case")
    patient_outcome = models.CharField("gravest result", max_length=20, choices=Disposition, blank=True)
    iss = models.PositiveSmallIntegerField(
        "injury severity score", null=True, blank=True, validators=[MaxValueValidator(HIGHEST_ISS)]
    )
    necessity = models.CharField("reviewer's finding", max_length=20, choices=Necessity, blank=True)
    # [time, who or which file, words] for each entry.
    history = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint("case_id", "region", name="one_outcome_per_case")]

    def __str__(self) -> str:
        return f"Outcome of {str(self.case_id)[:8]}"

    @property
    def words(self) -> str:
        score = "" if self.iss is None else f"Injury severity score {self.iss}"
        parts = [
            self.get_patient_outcome_display() or "Outcome not known",
            score,
            self.get_necessity_display(),
        ]
        return ". ".join(filter(None, parts))


class Outcome(models.TextChoices):
    APPROPRIATE = "appropriate"
    EDUCATION = "education", "Follow up with the crew"
    SYSTEM = "system", "System or policy issue"
    REFERRED = "referred", "Referred to the medical director"


class ReviewEntry(models.Model):
    """One step of a review. The latest says where it stands; earlier ones are never changed."""

    request = models.ForeignKey(Request, models.PROTECT, null=True, related_name="review_entries")
    refusal = models.ForeignKey(Refusal, models.PROTECT, null=True, related_name="review_entries")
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
        constraints = [
            models.CheckConstraint(
                condition=models.Q(request__isnull=True, refusal__isnull=False)
                | models.Q(request__isnull=False, refusal__isnull=True),
                name="reviews_one_record",
            )
        ]

    def __str__(self) -> str:
        parts = [
            self.assignee and f"Assigned to {self.assignee}.",
            self.note,
            self.outcome and f"Outcome: {self.get_outcome_display()}.",
            self.signs_off and "Signed off.",
        ]
        return " ".join(str(part) for part in parts if part)
