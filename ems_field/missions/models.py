"""Incidents, the requests made on them, and the append-only record of what happened."""

from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING

from django.db import models

from ems_field.agencies.models import Aircraft, Person, PolicyVersion, Region
from ems_field.geo.point import Point
from ems_field.missions.columns import JsonColumn, ObjectColumn, StoredDetails, StoredJson, StoredZone
from ems_field.policy.answers import Assessment

if TYPE_CHECKING:
    from ems_field.missions.notes import EventData


class Kind(models.TextChoices):
    LAUNCH = "launch"
    STANDBY = "standby", "Stand-by"
    STATUS_CHECK = "status_check", "Status check"


class State(models.TextChoices):
    AWAITING_APPROVAL = "awaiting_approval", "Awaiting IC approval"
    SUBMITTED = "submitted", "Not yet seen by dispatch"
    ACKNOWLEDGED = "acknowledged", "Seen by dispatch"
    STANDING_BY = "standing_by", "Aircraft standing by"
    ASSIGNED = "assigned", "Aircraft assigned"
    EN_ROUTE = "en_route", "En route"
    ON_SCENE = "on_scene", "On scene"
    TRANSPORTING = "transporting"
    CANCEL_REQUESTED = "cancel_requested", "Cancellation not confirmed"
    COMPLETED = "completed"
    CANCELLED = "cancelled"
    DENIED = "denied"
    NO_AIRCRAFT = "no_aircraft", "No aircraft"
    ABORTED = "aborted"
    LINKED = "linked", "Linked to an earlier call"


OPEN = (
    State.SUBMITTED,
    State.ACKNOWLEDGED,
    State.STANDING_BY,
    State.ASSIGNED,
    State.EN_ROUTE,
    State.ON_SCENE,
)
LIVE = (State.AWAITING_APPROVAL, *OPEN, State.TRANSPORTING, State.CANCEL_REQUESTED)
SEEKING = (State.SUBMITTED, State.ACKNOWLEDGED)
# Closed, with the patient still waiting.
UNSERVED = (State.NO_AIRCRAFT, State.ABORTED)
FLIGHT_STEPS = ("lift_off", "land", "depart", "complete")


class CancelReason(models.TextChoices):
    GROUND_MORE_APPROPRIATE = "ground_more_appropriate", "Ground more appropriate"
    SCENE_UNSAFE = "scene_unsafe", "Scene unsafe"
    PATIENT_DECEASED = "patient_deceased", "Patient deceased"
    PATIENT_REFUSED = "patient_refused", "Patient refused"
    NO_PATIENT = "no_patient", "No patient"
    OTHER = "other"


class Phase(models.TextChoices):
    BEFORE_LIFT_OFF = "before_lift_off", "Before lift-off"
    EN_ROUTE = "en_route", "En route"
    AT_SCENE = "at_scene", "At scene"


class Activity(models.Model):
    """One row a region. Every write locks it, so event ids rise in commit order within the region."""

    region = models.OneToOneField(Region, models.CASCADE, primary_key=True)
    revision = models.BigIntegerField(default=0)
    console_seen_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Revision {self.revision}"


class Incident(models.Model):
    """The place and landing zone that its patients and aircraft share."""

    id = models.UUIDField(primary_key=True)
    region = models.ForeignKey(Region, models.PROTECT, related_name="incidents")
    name = models.TextField(blank=True)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    description = models.TextField(blank=True)
    # How sure the position is, and what it was before it was withdrawn: the rest of `place.Location`.
    fix: JsonColumn[StoredJson] = models.JSONField(default=dict, db_default={})
    county = models.TextField(blank=True)
    # The latest word on a safe landing. Every live request here has it as its `scene` fact.
    scene = models.CharField(max_length=20, blank=True, default="", db_default="")
    hazards: JsonColumn[list[str]] = models.JSONField(default=list)
    landing_zone: ObjectColumn[StoredZone] = models.JSONField(default=dict)
    is_mci = models.BooleanField(default=False, db_default=False)
    commander = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return self.name or self.description or "Unnamed incident"

    @property
    def point(self) -> Point | None:
        if self.latitude is None or self.longitude is None:
            return None
        return Point(self.latitude, self.longitude)

    @property
    def location(self) -> dict[str, object]:
        """In the shape of the API's `location`."""
        where = {"latitude": self.latitude, "longitude": self.longitude, "description": self.description}
        return {**where, **self.fix}

    @property
    def landing_point(self) -> Point | None:
        latitude, longitude = self.landing_zone.get("latitude"), self.landing_zone.get("longitude")
        return self.point if latitude is None or longitude is None else Point(latitude, longitude)

    @property
    def safe_landing(self) -> str:
        """`scene`, but a landing zone may itself say that it is a rendezvous."""
        return "rendezvous" if self.scene != "unsafe" and self.landing_zone.get("rendezvous") else self.scene

    @property
    def inbound_point(self) -> Point | None:
        """Where an aircraft can land: nowhere if that is unsafe, or a rendezvous has no point."""
        lands_elsewhere = self.safe_landing == "rendezvous" and self.landing_zone.get("latitude") is None
        return None if lands_elsewhere or self.scene == "unsafe" else self.landing_point


class Request(models.Model):
    """Today's state of one request for one aircraft. Only `services` changes it."""

    id = models.UUIDField(primary_key=True)
    fingerprint = models.CharField(max_length=64)
    region = models.ForeignKey(Region, models.PROTECT, related_name="requests")
    incident = models.ForeignKey(Incident, models.PROTECT, related_name="requests")
    policy_version = models.ForeignKey(PolicyVersion, models.PROTECT, related_name="+")
    author = models.ForeignKey(Person, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind)
    state = models.CharField(max_length=20, choices=State)
    drill = models.BooleanField(default=False)
    already_radioed = models.BooleanField(default=False)
    linked_to = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")

    # The payload's remaining fields (schemas.Details): nature, patients, destination and so on.
    details: ObjectColumn[StoredDetails] = models.JSONField(default=dict)
    # As entered. `fact_problems` names the impossible ones, which the assessment read as unknown.
    facts: ObjectColumn[StoredJson] = models.JSONField(default=dict)
    fact_problems: JsonColumn[dict[str, str]] = models.JSONField(default=dict)
    assessment: JsonColumn[Assessment] = models.JSONField(default=dict)
    verdict = models.CharField(max_length=20)
    # What was known at each decision (values.Snapshot). Null on a request last written by release 1.0.0.
    snapshots: JsonColumn[list[StoredJson] | None] = models.JSONField(null=True)
    # values.Approval
    approval: JsonColumn[StoredJson | None] = models.JSONField(null=True)
    # values.Question
    commander_question: JsonColumn[StoredJson | None] = models.JSONField(null=True)
    # values.Conflict
    conflict: JsonColumn[StoredJson | None] = models.JSONField(null=True)
    # Changes that dispatch has yet to acknowledge, in words.
    unseen_changes: JsonColumn[list[str]] = models.JSONField(default=list)
    unseen_since = models.DateTimeField(null=True)
    # The briefing's vital lines as of the last event, and those of them that are unseen (alarms.Watch).
    watch: JsonColumn[StoredJson | None] = models.JSONField(null=True)
    # What other requests mean for this one (values.Nearby).
    nearby: JsonColumn[StoredJson | None] = models.JSONField(null=True)
    # Aircraft that turned it down for weather (values.Turndown), or null for none.
    turndowns: JsonColumn[list[StoredJson] | None] = models.JSONField(null=True)
    # The region's, when the request was made: a change in admin must not alter what a pilot was told.
    default_frequency = models.TextField(blank=True, default="", db_default="")

    aircraft = models.ForeignKey(Aircraft, models.PROTECT, null=True, related_name="requests")
    holds_aircraft = models.BooleanField(default=False)
    eta_min = models.FloatField(null=True)
    eta_at = models.DateTimeField(null=True)

    # Where the flight is while a cancellation waits.
    flight_state = models.CharField(max_length=20, choices=State, blank=True)
    cancel_reason = models.CharField(max_length=30, choices=CancelReason, blank=True)
    cancel_phase = models.CharField(max_length=20, choices=Phase, blank=True)
    cancel_consulted = models.TextField(blank=True)
    cancelled_by = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")

    # When it was made, by the server's clock: the device's time corrected for its skew.
    created_at = models.DateTimeField()
    received_at = models.DateTimeField()
    submitted_at = models.DateTimeField(null=True)
    # The moment that the minutes in `facts` count from.
    times_at = models.DateTimeField()
    state_at = models.DateTimeField()

    class Meta:
        indexes = [
            models.Index(fields=["region", "state", "state_at"]),
            models.Index(fields=["region", "-received_at"]),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["aircraft"], condition=models.Q(holds_aircraft=True), name="one_flight_per_aircraft"
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.incident}"

    @property
    def progress(self) -> State:
        """The state of the flight itself, whether or not a cancellation waits."""
        return State(self.flight_state if self.state == State.CANCEL_REQUESTED else self.state)

    @cached_property
    def history(self) -> list["Event"]:
        """Its events, read once. Whoever has already read them may assign them."""
        return list(self.events.all())


class Event(models.Model):
    """`action` is "create", an action of the API, or a notice such as "standby_released"."""

    uuid = models.UUIDField(unique=True)
    fingerprint = models.CharField(max_length=64, blank=True)
    request = models.ForeignKey(Request, models.PROTECT, related_name="events")
    action = models.CharField(max_length=30)
    actor = models.ForeignKey(Person, models.PROTECT, related_name="+")
    actor_name = models.TextField()
    from_state = models.CharField(max_length=20, choices=State, blank=True)
    to_state = models.CharField(max_length=20, choices=State)
    data: "ObjectColumn[EventData]" = models.JSONField(default=dict)
    # What the request waited for afterwards, and since when (deadlines.open_waits). Null from release 1.0.0.
    waits: JsonColumn[dict[str, str] | None] = models.JSONField(null=True)
    # For a step that can be taken back: undoing.Before, and the progress that it `led_to`.
    before: JsonColumn[StoredJson | None] = models.JSONField(null=True)
    at = models.DateTimeField()
    device_at = models.DateTimeField(null=True)
    # How far the device's clock ran ahead of the server's.
    clock_skew_s = models.FloatField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.action} by {self.actor_name}"

    @property
    def took_place_at(self) -> datetime:
        """Dispatch may hear of a flight's step some minutes after it happened."""
        happened_at = self.data.get("happened_at") if self.action in FLIGHT_STEPS else None
        return datetime.fromisoformat(happened_at) if happened_at else self.at


class OutsideReading(models.Model):
    """A medic's first look at another agency's request."""

    request = models.ForeignKey(Request, models.PROTECT, related_name="outside_readings")
    person = models.ForeignKey(Person, models.PROTECT, related_name="+")
    # With their agency, as it was then.
    reader_name = models.TextField()
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint("request", "person", name="one_reading_per_person")]

    def __str__(self) -> str:
        return f"Read by {self.reader_name}"
