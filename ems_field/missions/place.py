"""Where an aircraft is going, and what is known of it. static/briefing/place.js is this file's twin."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple, Self, TypeVar

from pydantic import model_validator

from ems_field.geo.point import Point, distance_mi
from ems_field.missions import schemas
from ems_field.missions.amendment import Amendment, PlaceFields
from ems_field.missions.columns import StoredJson
from ems_field.missions.models import Incident
from ems_field.missions.schemas import MOST_LISTED, SIDES, compass_word
from ems_field.missions.values import Stored, without_blanks
from ems_field.policy import procedures
from ems_field.policy.landing import ZoneChecks, lz_warnings
from ems_field.policy.schema import Policy

Entry = TypeVar("Entry")
FEET_PER_MILE = 5280
LzStatus = Literal["unsafe", "rendezvous_needed", "not_set_up", "being_set_up", "ready"]
# Worst last.
SCENES = ("", "safe", "rendezvous", "unsafe")
POSITION = ("latitude", "longitude", "accuracy_ft", "unread", "last_known")
# These describe one patch of ground, and are cleared when the landing zone moves.
CLEARANCE = (
    "checklist", "clear_sides", "length_ft", "width_ft", "surface", "slope_deg", "elevation_ft", "ready",
    "checked_at",
)  # fmt: skip
OF_ONE_SITE = (*CLEARANCE, "name")
# In an amendment these say how to merge it, and are never stored.
INSTRUCTIONS = ("same_site", "at_scene", "seen_at")
# The app fills these in by itself, so they do not show that anybody has set up a landing zone.
AUTOMATIC = ("night", "rendezvous")
WORSE_OF = dict.fromkeys(("length_ft", "width_ft", "visibility_mi", "ceiling_ft"), min) | dict.fromkeys(
    ("slope_deg", "wind_mph"), max
)
WIRES = re.compile(r"wire|cable|power ?line|\blines\b", re.IGNORECASE | re.ASCII)
TOO_MANY_HAZARDS = "More hazards than can be listed: ask the crew"


class Position(Stored, schemas.Fix):
    # The latest point, while it is withdrawn or replaced by text that could not be read.
    last_known: schemas.Fix | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        """Half a pair, which release 1.0.0 could store, is no point."""
        return self

    @property
    def best_point(self) -> Point | None:
        return self.point or (self.last_known.point if self.last_known else None)

    def merged(self, changes: Mapping[str, object]) -> Self:
        given = schemas.Fix.model_validate({name: changes.get(name) for name in POSITION})
        if given.point and given.point != self.point:
            changes = {**dict.fromkeys(POSITION), **changes}
        elif self.point and not given.point and ("latitude" in changes or given.unread):
            before = self.point._asdict() | {"accuracy_ft": self.accuracy_ft}
            changes = {**dict.fromkeys(POSITION), "last_known": before, **changes, "accuracy_ft": None}
        return super().merged(changes)

    def position(self) -> StoredJson:
        return {name: part for name, part in self.as_json().items() if name in POSITION}


class Location(Position):
    description: str | None = None


class Hazard(Stored, schemas.Hazard):
    @property
    def identity(self) -> tuple[str, str]:
        return self.kind.lower(), compass_word(self.direction or "").lower()

    def left_behind(self, left: "Place") -> Self:
        if self.earlier_site:
            return self
        site = left.touchdown._asdict() if left.touchdown else left.site_name
        return self.merged({"earlier_site": True, "seen_at": site})


class LandingZone(Position, schemas.LandingZone):
    checklist: dict[str, bool | None] | None = None
    hazards: list[Hazard] | None = None  # type: ignore[assignment]
    # Where the checks were made, once the point has shifted: many small shifts add up to a move.
    checked_at: schemas.Position | None = None

    @property
    def own_hazards(self) -> list[Hazard]:
        return [hazard for hazard in self.hazards or [] if not hazard.earlier_site]

    @property
    def earlier_hazards(self) -> list[Hazard]:
        return [hazard for hazard in self.hazards or [] if hazard.earlier_site]

    @property
    def is_checked_here(self) -> bool:
        """Whether something was checked, and at the zone's present point."""
        return not self.checked_at and any(getattr(self, name) not in (None, [], {}) for name in CLEARANCE)

    @property
    def measures(self) -> ZoneChecks:
        return {"length_ft": self.length_ft, "width_ft": self.width_ft, "slope_deg": self.slope_deg}

    def warnings(self, policy: Policy) -> list[str]:
        return lz_warnings(policy, {**self.measures, "checklist": self.checklist}, self.night)

    @property
    def is_untouched(self) -> bool:
        entered = self.as_json() | {"hazards": self.own_hazards, "ready": self.ready or None}
        return all(part in (None, [], {}) for name, part in entered.items() if name not in AUTOMATIC)

    def merged(self, changes: Mapping[str, object]) -> Self:
        if isinstance(answers := changes.get("checklist"), dict):
            changes = {**changes, "checklist": (self.checklist or {}) | answers}
        return super().merged(changes)


def _as_json(hazards: list[Hazard]) -> list[StoredJson]:
    return [hazard.as_json() for hazard in hazards]


def _within_limit(entries: list[Entry], overflow: Entry) -> list[Entry]:
    """A launch is never refused for its hazards, and its event keeps them all."""
    return entries if len(entries) <= MOST_LISTED else [*entries[: MOST_LISTED - 1], overflow]


class Place(NamedTuple):
    location: Location
    hazards: list[str]
    zone: LandingZone
    # The `scene` fact, or empty while it is unknown.
    scene: str

    @classmethod
    def read(cls, told: PlaceFields) -> Self:
        scene = (told.get("facts") or {}).get("scene")
        return cls(
            Location.read(told.get("location")),
            told.get("hazards") or [],
            LandingZone.read(told.get("landing_zone")),
            str(scene) if scene in SCENES else "",
        )

    @classmethod
    def of(cls, incident: Incident) -> Self:
        zone = LandingZone.read(incident.landing_zone)
        return cls(Location.read(incident.location), incident.hazards, zone, incident.scene)

    def as_json(self) -> PlaceFields:
        return {
            "location": self.location.as_json(),
            "hazards": self.hazards,
            "landing_zone": self.zone.as_json(),
            "facts": {"scene": self.scene},
        }

    def store_in(self, incident: Incident) -> None:
        location, columns = self.location, ("latitude", "longitude", "description")
        incident.latitude, incident.longitude = location.latitude, location.longitude
        incident.description = location.description or ""
        incident.fix = {name: part for name, part in location.as_json().items() if name not in columns}
        incident.hazards, incident.landing_zone, incident.scene = (
            self.hazards,
            self.zone.as_json(),
            self.scene,
        )

    @property
    def is_rendezvous(self) -> bool:
        return self.scene == "rendezvous" or bool(self.zone.rendezvous)

    @property
    def _is_given_as_elsewhere(self) -> bool:
        """Text that could not be read is of a place that may be anywhere."""
        return self.is_rendezvous or bool(self.zone.unread)

    @property
    def touchdown(self) -> Point | None:
        """The point that the landing zone's checks are about."""
        return self.zone.best_point or (None if self._is_given_as_elsewhere else self.location.best_point)

    @property
    def site_name(self) -> str | None:
        """What a site is known again by, if it had no point."""
        if self._is_given_as_elsewhere:
            return (self.zone.name or self.zone.unread or "").lower() or None
        return None if self.zone.best_point else "scene"

    @property
    def lz_status(self) -> LzStatus:
        zone = self.zone
        if self.scene == "unsafe":
            return "unsafe"
        if self.is_rendezvous and not (zone.best_point or zone.name or zone.unread):
            return "rendezvous_needed"
        return "ready" if zone.ready else "not_set_up" if zone.is_untouched else "being_set_up"

    def _lands_at(self, site: Point | None, rules: procedures.LandingZone) -> bool:
        here = self.touchdown
        return bool(here and site and distance_mi(here, site) * FEET_PER_MILE <= rules.same_site_ft)

    def _is_back_at(self, site: schemas.Position | str | None, rules: procedures.LandingZone) -> bool:
        if isinstance(site, str):
            return site == self.site_name
        return bool(site and self._lands_at(site.point, rules))

    def _with_its_hazards_back(self, rules: procedures.LandingZone) -> LandingZone:
        """The wires at a site are still there when the landing returns to it."""
        hazards = [
            each.merged({"earlier_site": None, "seen_at": None})
            if self._is_back_at(each.seen_at, rules)
            else each
            for each in self.zone.hazards or []
        ]
        is_changed = hazards != (self.zone.hazards or [])
        return self.zone.merged({"hazards": _as_json(hazards)}) if is_changed else self.zone

    def consistent(self, rules: procedures.LandingZone) -> Self:
        """Drops each "clear" or "ready" that a hazard or an unsafe scene contradicts."""
        zone = self._with_its_hazards_back(rules)
        hazards = zone.own_hazards
        changes: StoredJson = {}
        if zone.checklist and (hazards or any(map(WIRES.search, self.hazards))):
            passed = (
                item.id for item in rules.checklist if item.covers_obstacles and zone.checklist.get(item.id)
            )
            changes["checklist"] = dict.fromkeys(passed)
        if zone.clear_sides:
            blocked = {hazard.identity[1] for hazard in hazards}
            changes["clear_sides"] = [
                side for side in SIDES if side in zone.clear_sides and side not in blocked
            ]
        if zone.ready and self.lz_status != "ready":
            changes["ready"] = None
        return self._replace(zone=zone.merged(changes) if changes else zone)

    def _is_left_for(self, after: Self, rules: procedures.LandingZone) -> bool:
        if self.zone.unread != after.zone.unread and not after.zone.point:
            return True
        here = self.zone.checked_at.point if self.zone.checked_at else self.touchdown
        if here:
            return (
                not after.touchdown or distance_mi(here, after.touchdown) * FEET_PER_MILE > rules.same_site_ft
            )
        if self.is_rendezvous != after.is_rendezvous:
            return True
        names = (self.zone.name, after.zone.name)
        return self.is_rendezvous and not after.touchdown and all(names) and names[0] != names[1]

    def amended(self, given: Amendment, rules: procedures.LandingZone) -> Self:
        zone_given = given.get("landing_zone") or {}
        said = LandingZone.read(zone_given)
        checked_site = said.seen_at.point if said.seen_at else None
        changes = {name: part for name, part in zone_given.items() if name not in INSTRUCTIONS}
        if said.at_scene:
            changes = dict.fromkeys(POSITION) | changes
        seen = given.get("hazards_seen")
        at_scene, at_zone = self.hazards, self.zone.hazards or []
        removed = {Hazard.read(hazard).identity for hazard in (seen or {}).get("landing_zone") or []}
        if "hazards" in given:
            wanted = given["hazards"] or []
            accounted_for = self.hazards if seen is None else [*wanted, *(seen.get("scene") or [])]
            at_scene = [hazard for hazard in self.hazards if hazard not in accounted_for] + wanted
        listed = said.hazards or []
        if "hazards" in changes:
            at_zone = [
                each for each in at_zone if each.identity not in removed | {one.identity for one in listed}
            ]
            changes["hazards"] = _as_json(listed if seen is None else at_zone + listed)
        scene = (given.get("facts") or {}).get("scene", self.scene) or ""
        after = self._replace(
            location=self.location.merged(given.get("location") or {}),
            hazards=at_scene,
            zone=self.zone.merged(changes),
            scene=str(scene) if scene in SCENES else self.scene,
        )
        if checked_site and not after._lands_at(checked_site, rules):
            # Somebody moved the LZ while these answers were unsent.
            dropped = (*OF_ONE_SITE, "same_site", "seen_at")
            rest = {name: part for name, part in zone_given.items() if name not in dropped}
            return self.amended({**given, "landing_zone": rest}, rules)
        if said.same_site:
            after = after._replace(zone=after.zone.merged({"checked_at": None}))
        elif self._is_left_for(after, rules):
            if hazards := [hazard.left_behind(self) for hazard in at_zone] + listed:
                changes["hazards"] = _as_json(hazards)
            # A name that came before any point is of the site that is only now being placed.
            lost = OF_ONE_SITE if self.zone.best_point else CLEARANCE
            after = after._replace(zone=self.zone.merged(dict.fromkeys(lost)).merged(changes))
        elif self.touchdown and self.touchdown != after.touchdown and self.zone.is_checked_here:
            after = after._replace(zone=after.zone.merged({"checked_at": self.touchdown._asdict()}))
        return after.consistent(rules)

    def held_back(self, given: Amendment, rules: procedures.LandingZone) -> bool:
        """Whether `given`, now merged, had answers that were dropped because the landing left their site."""
        zone = given.get("landing_zone") or {}
        site = LandingZone.read(zone).seen_at
        is_left = bool(site and site.point and not self._lands_at(site.point, rules))
        return is_left and not zone.keys().isdisjoint(OF_ONE_SITE)

    def additions_from(self, other: Self, rules: procedures.LandingZone) -> Amendment:
        """What a second report adds, as an amendment: it fills blanks, and the worse answer stands."""
        ours, theirs = self.zone.as_json(), other.zone.as_json()
        # A point that was withdrawn is a blank, though it is still told as the last known.
        takes_position = not self.zone.point and bool(
            other.zone.point if self.zone.last_known else other.zone.best_point
        )
        is_elsewhere = bool(self.touchdown and other.touchdown and self._is_left_for(other, rules))
        not_taken = (*ours, *POSITION, "checked_at", *INSTRUCTIONS)
        zone = {name: part for name, part in theirs.items() if name not in not_taken}
        if takes_position or not self.zone.position():
            zone |= other.zone.position()
        if takes_position and is_elsewhere:
            zone |= {name: theirs[name] for name in CLEARANCE if name in theirs}
        else:
            if is_elsewhere:
                zone = {name: part for name, part in zone.items() if name not in CLEARANCE}
            both = WORSE_OF.keys() & ours.keys() & theirs.keys()
            zone |= {
                name: WORSE_OF[name](getattr(self.zone, name), getattr(other.zone, name)) for name in both
            }
            if answers := {
                item: answer
                for item, answer in (other.zone.checklist or {}).items()
                if answer is False or not (is_elsewhere or item in (self.zone.checklist or {}))
            }:
                zone["checklist"] = answers
            if other.zone.clear_sides and not is_elsewhere:
                zone["clear_sides"] = [*(self.zone.clear_sides or []), *other.zone.clear_sides]
        known = {hazard.identity for hazard in self.zone.own_hazards}
        zone.pop("hazards", None)
        if new := [hazard for hazard in other.zone.hazards or [] if hazard.identity not in known]:
            zone["hazards"] = _as_json(new)
        location = {} if self.location.point else other.location.position()
        if not self.location.description:
            location["description"] = other.location.description
        return {
            "location": without_blanks(location),
            "hazards": list(dict.fromkeys([*self.hazards, *other.hazards])),
            "hazards_seen": {},
            "landing_zone": zone,
            "facts": {"scene": max(self.scene, other.scene, key=SCENES.index)},
        }

    @property
    def has_too_many_hazards(self) -> bool:
        return max(len(self.hazards), len(self.zone.hazards or [])) > MOST_LISTED

    def with_hazards_cut_short(self) -> Self:
        at_zone = _as_json(_within_limit(self.zone.hazards or [], Hazard(kind=TOO_MANY_HAZARDS)))
        return self._replace(
            hazards=_within_limit(self.hazards, TOO_MANY_HAZARDS),
            zone=self.zone.merged({"hazards": at_zone or None}),
        )
