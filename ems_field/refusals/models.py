"""A patient's refusal, the only place a patient is named, and the log of who has looked."""

from django.db import models

from ems_field.agencies.models import Person, Region
from ems_field.missions.models import Request


class Refused(models.TextChoices):
    AIRCRAFT = "aircraft", "The aircraft only (goes by ambulance)"
    TRANSPORT = "transport", "All transport"
    CARE = "care", "All care"


CAPACITY = {
    "understands": "Understands the situation",
    "appreciates": "Appreciates the risks",
    "reasons": "Reasons about the options",
    "states_choice": "States a choice",
}
ADULT_AGE = 18
# The concerns that make a refusal not valid. Records and the API hold these very words, so never reword them.
NO_CAPACITY, MINOR_ALONE = "Capacity not shown", "A minor with no guardian"
NOT_VALID = models.Q(concerns__icontains=NO_CAPACITY) | models.Q(concerns__icontains=MINOR_ALONE)


class Refusal(models.Model):
    id = models.UUIDField(primary_key=True)
    fingerprint = models.CharField(max_length=64)
    region = models.ForeignKey(Region, models.PROTECT, related_name="refusals")
    # Unconstrained, since a refusal may arrive before a request that is still held on the tablet.
    request = models.ForeignKey(
        Request, models.DO_NOTHING, null=True, db_constraint=False, related_name="refusals"
    )
    # With no request, the form that was open. Only review reads it: the form may have been another patient's.
    form_id = models.UUIDField(null=True, db_index=True)
    author = models.ForeignKey(Person, models.PROTECT, related_name="+")
    refused = models.CharField(max_length=20, choices=Refused)
    drill = models.BooleanField(default=False)
    # What review should look at, in words. See validity.py.
    concerns = models.JSONField(default=list)
    # schemas.Circumstances and the author's agency, kept for good.
    circumstances = models.JSONField()
    # schemas.Identifiers, emptied by retention.
    identifiers = models.JSONField()
    created_at = models.DateTimeField()
    received_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Refusal of {self.get_refused_display().lower()}{'' if self.is_valid else ': not valid'}"

    @property
    def is_valid(self) -> bool:
        return not {NO_CAPACITY, MINOR_ALONE}.intersection(self.concerns)


class Access(models.Model):
    """Someone read a refusal or exported records."""

    region = models.ForeignKey(Region, models.PROTECT, related_name="+")
    person = models.ForeignKey(Person, models.PROTECT, related_name="+")
    what = models.CharField(max_length=200)
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name_plural = "access log"

    def __str__(self) -> str:
        return f"{self.person}: {self.what}"
