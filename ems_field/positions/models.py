"""Where each aircraft was last seen, and the devices and feeds that say so."""

from datetime import datetime, timedelta

from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models

from ems_field.agencies.models import Aircraft, Region
from ems_field.geo.point import Point

ADSB_FRESH_FOR = timedelta(seconds=60)
TRACKER_FRESH_FOR = timedelta(minutes=5)
# A time further ahead than this comes from a wrong clock, ours or the sender's.
CLOCK_SLACK = timedelta(seconds=60)
# Faster than a helicopter taxis or is towed.
FLYING_KT = 40


class Sighting(models.Model):
    """An aircraft's newest position, from any source. No track is kept."""

    aircraft = models.OneToOneField(Aircraft, models.CASCADE, primary_key=True, related_name="sighting")
    latitude = models.FloatField()
    longitude = models.FloatField()
    at = models.DateTimeField()
    speed_kt = models.FloatField(null=True)
    track_deg = models.FloatField(null=True)
    # False where the source does not say.
    is_on_ground = models.BooleanField(default=False)
    # The transponder that was heard. Blank for a tracker.
    icao_hex = models.CharField(max_length=6, blank=True)
    last_at_base = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"{self.latitude}, {self.longitude} at {self.at:%H:%M:%S}"

    @property
    def point(self) -> Point:
        return Point(self.latitude, self.longitude)

    @property
    def stale_at(self) -> datetime:
        return self.at + (ADSB_FRESH_FOR if self.icao_hex else TRACKER_FRESH_FOR)

    @property
    def is_flying(self) -> bool:
        return not self.is_on_ground and self.speed_kt is not None and self.speed_kt >= FLYING_KT

    def is_fresh(self, now: datetime) -> bool:
        return self.at - CLOCK_SLACK <= now < self.stale_at


class SpeedUnit(models.TextChoices):
    KNOTS = "kt", "Knots (Traccar's usual unit)"
    METERS_A_SECOND = "m/s", "Meters a second (the OsmAnd app)"
    KILOMETERS_AN_HOUR = "km/h", "Kilometers an hour"
    MILES_AN_HOUR = "mph", "Miles an hour"


class Tracker(models.Model):
    """A phone or tracker aboard an aircraft. Only the hash of its secret is stored."""

    aircraft = models.ForeignKey(Aircraft, models.CASCADE, related_name="trackers")
    label = models.CharField(max_length=120, blank=True, help_text="Which device it is: Pilot's phone.")
    speed_unit = models.CharField(
        max_length=4,
        choices=SpeedUnit,
        default=SpeedUnit.KNOTS,
        help_text="Of the speed in a query or a form. JSON is always in meters a second.",
    )
    is_active = models.BooleanField("active", default=True, help_text="Switch it off if the device is lost.")
    digest = models.CharField(max_length=64, unique=True, editable=False)
    heard_at = models.DateTimeField("last heard", null=True, editable=False)
    fault = models.CharField(max_length=300, blank=True, editable=False)

    def __str__(self) -> str:
        return self.label or f"Tracker on {self.aircraft}"


class Feed(models.Model):
    """An ADS-B receiver or service that the worker polls."""

    region = models.ForeignKey(Region, models.CASCADE, related_name="feeds")
    url = models.CharField(
        "URL",
        max_length=500,
        help_text="An aircraft.json, or a v2 service. {hex} stands for the fleet's ICAO addresses.",
    )
    key_header = models.CharField(
        max_length=60,
        blank=True,
        validators=[RegexValidator(r"\A[A-Za-z0-9-]+\Z", "Use only letters, digits and hyphens.")],
        help_text="If the service needs a key, the header that carries it: api-auth.",
    )
    key = models.CharField(
        max_length=300, blank=True, validators=[RegexValidator(r"\A[ -~]+\Z", "Use only plain characters.")]
    )
    every_s = models.PositiveSmallIntegerField(
        "seconds between polls", default=5, validators=[MinValueValidator(1), MaxValueValidator(45)]
    )
    is_active = models.BooleanField("active", default=True)
    # Added at the command line, so it may be inside the server's network.
    set_by_operator = models.BooleanField(default=False, editable=False)
    asked_at = models.DateTimeField(null=True, editable=False)
    heard_at = models.DateTimeField("last heard", null=True, editable=False)
    fault = models.CharField(max_length=300, blank=True, editable=False)

    class Meta:
        verbose_name = "ADS-B feed"

    def __str__(self) -> str:
        # A query may hold a key.
        return self.url.partition("?")[0]
