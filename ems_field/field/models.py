from django.db import models

from ems_field.agencies.models import Person, PolicyVersion, Region
from ems_field.policy.facts import VERDICTS


class GroundDecision(models.Model):
    """A crew weighed an aircraft and drove. It is no request, so no board or webhook hears of it."""

    id = models.UUIDField(primary_key=True)
    fingerprint = models.CharField(max_length=64)
    region = models.ForeignKey(Region, models.PROTECT, related_name="ground_decisions")
    policy_version = models.ForeignKey(PolicyVersion, models.PROTECT, related_name="+")
    author = models.ForeignKey(Person, models.PROTECT, related_name="+")
    # Who left it unsent on a device, if the author only handed it over.
    written_by = models.TextField(blank=True)
    decided_at = models.DateTimeField("decided")
    received_at = models.DateTimeField("received")
    verdict = models.CharField(max_length=20, choices=VERDICTS)
    assessment = models.JSONField()
    reason = models.TextField(blank=True)
    # What the form held, in the shape of a request's body.
    known = models.JSONField()
    # The id that a request for this patient has, should the crew ask for an aircraft after all.
    request_id = models.UUIDField(null=True)
    drill = models.BooleanField(default=False)

    class Meta:
        ordering = ["-decided_at"]
        indexes = [models.Index(fields=["region", "decided_at"])]
        verbose_name = "decision to go by ground"
        verbose_name_plural = "decisions to go by ground"

    def __str__(self) -> str:
        return f"Going by ground {str(self.pk)[:8]}"
