"""Regions and what belongs to them: policy versions, agencies, people, sites and aircraft."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

from django.contrib.auth.models import AbstractUser
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator, URLValidator
from django.db import models
from django.db.models.functions import Lower

from ems_field.geo.point import Point
from ems_field.geo.reading import Area
from ems_field.policy.loading import parse_policy
from ems_field.policy.schema import Policy, time_zones
from ems_field.prepared import prepared

LATITUDE = [MinValueValidator(-90), MaxValueValidator(90)]
LONGITUDE = [MinValueValidator(-180), MaxValueValidator(180)]
TRAUMA_LEVELS = {1: "Level I", 2: "Level II", 3: "Level III", 4: "Level IV", 5: "Level V"}

_parsed_policy = lru_cache(maxsize=128)(parse_policy)


def validate_time_zone(name: str) -> None:
    if name not in time_zones():
        raise ValidationError(f"“{name}” is not a time zone. Use a name such as America/Los_Angeles.")


class Region(models.Model):
    slug = models.SlugField(unique=True, help_text="The region's name in commands and in the API.")
    name = models.CharField(max_length=120)
    time_zone = models.CharField(max_length=64, validators=[validate_time_zone])
    policy_version = models.ForeignKey(
        "PolicyVersion", models.PROTECT, null=True, editable=False, related_name="+"
    )
    dispatch_phone = models.CharField(
        max_length=40, blank=True, help_text="The number a crew calls when a request will not send."
    )
    frequency = models.CharField(
        "air-to-ground frequency", max_length=80, blank=True, help_text="Offered before the policy's own."
    )
    outline = models.JSONField(
        null=True, blank=True, help_text="A GeoJSON MultiPolygon, drawn on the map and used to check points."
    )
    tile_url = models.CharField(
        "map tile URL",
        max_length=300,
        blank=True,
        validators=[URLValidator(["https", "http"])],
        help_text="With {z}, {x} and {y}. Without one the map shows the outline, sites and range rings.",
    )
    tile_attribution = models.CharField(max_length=200, blank=True)
    is_demo = models.BooleanField(default=False, editable=False)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def version_in_force(self) -> "PolicyVersion":
        assert self.policy_version is not None, "create_region publishes a first version"
        return self.policy_version

    @property
    def policy(self) -> Policy:
        return self.version_in_force.policy

    @property
    def center(self) -> Point:
        return Point(*self.policy.center)

    @property
    def area(self) -> Area | None:
        """The box in which its calls are expected."""
        return Area.of(self.outline, self.center)


class PolicyVersion(models.Model):
    """A draft until `published_at` is set, and unchanged from then on."""

    region = models.ForeignKey(Region, models.PROTECT, related_name="policy_versions")
    number = models.PositiveIntegerField(editable=False)
    source = models.TextField("policy file")
    note = models.CharField("what changed", max_length=300, blank=True)
    published_at = models.DateTimeField(null=True, editable=False)
    published_by = models.ForeignKey("Person", models.PROTECT, null=True, editable=False, related_name="+")

    class Meta:
        ordering = ["region", "-number"]
        constraints = [models.UniqueConstraint(fields=["region", "number"], name="one_version_per_number")]

    def __str__(self) -> str:
        return f"{self.region} policy, version {self.number}"

    @property
    def policy(self) -> Policy:
        return _parsed_policy(self.source)


class Agency(models.Model):
    region = models.ForeignKey(Region, models.PROTECT, related_name="agencies")
    name = models.CharField(max_length=120)
    phone = models.CharField(max_length=40, blank=True)

    class Meta:
        ordering = ["name"]
        verbose_name_plural = "agencies"
        constraints = [models.UniqueConstraint("region", Lower("name"), name="one_agency_per_name")]

    def __str__(self) -> str:
        return self.name


class Role(models.TextChoices):
    MEDIC = "medic"
    COMMANDER = "commander", "Incident commander"
    DISPATCHER = "dispatcher"
    STAFF = "staff", "EMS staff"


class Person(AbstractUser):
    """An account. Only a superuser, who runs the installation, has no region or role."""

    region = models.ForeignKey(Region, models.PROTECT, null=True, blank=True, related_name="people")
    role = models.CharField(max_length=20, choices=Role, blank=True)
    agency = models.ForeignKey(Agency, models.PROTECT, null=True, blank=True, related_name="people")
    call_sign = models.CharField(max_length=60, blank=True, help_text="As said on the radio: Medic 12.")
    phone = models.CharField(max_length=40, blank=True)
    is_supervisor = models.BooleanField(
        default=False, help_text="Is alerted by push and email when a request goes unanswered."
    )
    may_export_identifiers = models.BooleanField(
        default=False, help_text="May ask for patient identifiers in an export."
    )

    class Meta:
        ordering = ["username"]
        verbose_name_plural = "people"

    def __str__(self) -> str:
        return self.call_sign or self.get_full_name() or self.username


class Token(models.Model):
    """A bearer token. Only its hash is stored."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="tokens")
    label = models.CharField(max_length=120, blank=True)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True, editable=False)

    def __str__(self) -> str:
        return self.label or f"Token {self.pk} of {self.person.username}"


class SiteKind(models.TextChoices):
    HOSPITAL = "hospital"
    LANDING_SITE = "landing_site", "Landing site"
    BASE = "base", "Aircraft base"


class Site(models.Model):
    """A hospital, a known landing site or a base. A null capability is unknown, not absent."""

    region = models.ForeignKey(Region, models.PROTECT, related_name="sites")
    name = models.CharField(max_length=160)
    kind = models.CharField(max_length=20, choices=SiteKind)
    latitude = models.FloatField(validators=LATITUDE)
    longitude = models.FloatField(validators=LONGITUDE)
    elevation_ft = models.IntegerField("elevation (ft)", null=True, blank=True)
    county = models.CharField(max_length=80, blank=True)
    phone = models.CharField(max_length=40, blank=True)
    trauma_level = models.PositiveSmallIntegerField(choices=TRAUMA_LEVELS, null=True, blank=True)
    pediatric_level = models.PositiveSmallIntegerField(
        "pediatric trauma level", choices=TRAUMA_LEVELS, null=True, blank=True
    )
    burn = models.BooleanField("burn center", null=True, blank=True)
    stroke = models.BooleanField("stroke center", null=True, blank=True)
    stemi = models.BooleanField("STEMI center", null=True, blank=True)
    helipad = models.BooleanField(null=True, blank=True)
    notes = models.CharField(max_length=300, blank=True)
    source = models.CharField(max_length=200, blank=True)
    source_date = models.DateField(null=True, blank=True)
    is_active = models.BooleanField("offered to crews", default=True)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint("region", Lower("name"), "kind", name="one_site_per_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def point(self) -> Point:
        return Point(self.latitude, self.longitude)


class AircraftClass(models.TextChoices):
    AIR_AMBULANCE = "air_ambulance", "Air ambulance"
    ALS_RESCUE = "als_rescue", "ALS rescue"
    BLS_RESCUE = "bls_rescue", "BLS rescue"
    AUXILIARY = "auxiliary", "Auxiliary"


class AllAircraft(models.Manager["Aircraft"]):
    pass


class ListedAircraft(models.Manager["Aircraft"]):
    def get_queryset(self) -> models.QuerySet["Aircraft"]:
        return super().get_queryset().filter(is_listed=True)


class Aircraft(models.Model):
    region = models.ForeignKey(Region, models.PROTECT, related_name="aircraft")
    name = models.CharField(max_length=60)
    aircraft_class = models.CharField(
        "class", max_length=20, choices=AircraftClass, default=AircraftClass.AIR_AMBULANCE
    )
    operator = models.CharField(max_length=120, blank=True)
    operator_phone = models.CharField(max_length=40, blank=True)
    base = models.ForeignKey(Site, models.PROTECT, null=True, blank=True, related_name="aircraft")
    speed_kt = models.PositiveSmallIntegerField(
        "speed (kt)",
        null=True,
        blank=True,
        validators=[MinValueValidator(30), MaxValueValidator(400)],
        help_text="Blank uses the policy's speed.",
    )
    icao_hex = models.CharField(
        "ICAO address",
        max_length=6,
        blank=True,
        default="",
        db_default="",
        validators=[RegexValidator(r"\A[0-9a-fA-F]{6}\Z", "Give six hexadecimal digits, such as a1b2c3.")],
        help_text="Its transponder's six hexadecimal digits, by which ADS-B positions are matched.",
    )
    range_limit_mi = models.PositiveSmallIntegerField(
        "range limit (mi)", null=True, blank=True, help_text="From its base. Dispatch is warned beyond it."
    )
    district = models.JSONField(
        null=True, blank=True, help_text="A GeoJSON polygon. Inside it, this aircraft is listed first."
    )
    boundary = models.JSONField(
        null=True,
        blank=True,
        help_text="A GeoJSON polygon. Outside it, dispatch is warned and it is listed late.",
    )
    is_secondary = models.BooleanField("secondary", default=False, help_text="Not a permitted first choice.")
    is_available = models.BooleanField("available", default=True)
    fault_at = models.DateTimeField(
        null=True, editable=False, help_text="When it aborted for a fault, until it is known to be mended."
    )
    away_latitude = models.FloatField(
        null=True, blank=True, validators=LATITUDE, help_text="Where it is while away from base."
    )
    away_longitude = models.FloatField(null=True, blank=True, validators=LONGITUDE)
    notes = models.CharField(max_length=300, blank=True)

    # False for one that dispatch assigned by name. It exists only for the requests that it flew.
    is_listed = models.BooleanField(default=True, db_default=True, editable=False)

    objects = ListedAircraft()
    with_unlisted = AllAircraft()

    class Meta:
        ordering = ["name"]
        verbose_name_plural = "aircraft"
        constraints = [
            models.UniqueConstraint("region", Lower("name"), name="one_aircraft_per_name"),
            models.UniqueConstraint(
                "region",
                Lower("icao_hex"),
                condition=~models.Q(icao_hex=""),
                name="one_aircraft_per_transponder",
                violation_error_message="Another aircraft in this region has that ICAO address.",
            ),
            models.CheckConstraint(
                condition=models.Q(away_latitude__isnull=True, away_longitude__isnull=True)
                | models.Q(away_latitude__isnull=False, away_longitude__isnull=False),
                name="away_position_is_whole",
                violation_error_message="Give both the latitude and the longitude, or neither.",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **options: Any) -> None:
        if self.is_listed and "name" in (options.get("update_fields") or ["name"]):
            free_unlisted_names(self.region_id, [self.name])
        super().save(*args, **options)


@prepared(models.BigIntegerField)
def _unlisted(region_id: models.Expression) -> models.QuerySet[Aircraft]:
    return Aircraft.with_unlisted.filter(region=region_id, is_listed=False)


def free_unlisted_names(region_id: int, names: Iterable[str]) -> None:
    """Renames any unlisted aircraft that has one of these names. It keeps its flights."""
    wanted = {name.lower() for name in names}
    for unlisted in _unlisted(region_id):
        if unlisted.name.lower() in wanted:
            unlisted.name = f"{unlisted.name[:40]} (unlisted {unlisted.pk})"
            unlisted.save()


class RememberedChoices(models.Model):
    """The columns and words that were picked in a region's imports of one subject."""

    region = models.ForeignKey(Region, models.CASCADE, related_name="+")
    subject = models.CharField(max_length=100)
    # Pairs of a title's key and its column, oldest first. PostgreSQL would not keep an object's order.
    columns = models.JSONField(default=list)
    words = models.JSONField(default=dict)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["region", "subject"], name="one_choice_per_subject")]

    def __str__(self) -> str:
        return f"Choices for importing {self.subject}"
