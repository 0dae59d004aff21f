from django.db import models

from ems_field.agencies.models import Region


class Zone(models.Model):
    """One area of the map that a region's call-triage matrix reads."""

    region = models.ForeignKey(Region, models.CASCADE, related_name="dispatch_zones")
    name = models.TextField()
    geometry = models.JSONField()

    class Meta:
        ordering = ["id"]
        verbose_name = "map zone"

    def __str__(self) -> str:
        return self.name
