from django.db import models

from ems_field.agencies.models import Region


class RoadMap(models.Model):
    """A region's roads. A build replaces them whole or not at all."""

    region = models.OneToOneField(Region, models.CASCADE, primary_key=True, related_name="+")
    # Worked out from `content`, and blank until a build has succeeded.
    digest = models.CharField(max_length=16, blank=True)
    source = models.TextField(blank=True)
    is_schematic = models.BooleanField(default=False)
    built_at = models.DateTimeField(null=True)
    length_km = models.FloatField(default=0)
    size = models.PositiveIntegerField(default=0)
    # built.Built.reach
    reach = models.JSONField(default=dict)
    # The hospitals that the latest build was for, even if it failed, so that it is not tried for ever.
    hospitals_key = models.CharField(max_length=16, blank=True)
    failure = models.TextField(blank=True)
    content = models.BinaryField(default=b"")

    class Meta:
        verbose_name = verbose_name_plural = "roads"

    def __str__(self) -> str:
        return f"Roads of {self.region}"


class Upload(models.Model):
    """An extract that waits for the worker, which may be on another machine. The newest of a region wins."""

    region = models.ForeignKey(Region, models.CASCADE, related_name="+")
    name = models.TextField()
    at = models.DateTimeField(auto_now_add=True)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name
