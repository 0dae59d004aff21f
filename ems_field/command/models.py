from django.db import models

from ems_field.agencies.models import Person


class Whereabouts(models.Model):
    """Roughly where a commander's device last was. No earlier position is kept."""

    person = models.OneToOneField(Person, models.CASCADE, primary_key=True, related_name="whereabouts")
    latitude = models.FloatField()
    longitude = models.FloatField()
    at = models.DateTimeField()

    class Meta:
        verbose_name_plural = "whereabouts"

    def __str__(self) -> str:
        return f"Whereabouts of {self.person}"
