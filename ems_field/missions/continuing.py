"""Moves a patient from one request to another, by a link or by asking again."""

from collections.abc import Mapping
from datetime import timedelta
from uuid import UUID, uuid5

from ems_field.agencies.models import Person, Role
from ems_field.geo.formats import ddm
from ems_field.geo.point import Point, distance_mi
from ems_field.missions import amending
from ems_field.missions.columns import StoredJson
from ems_field.missions.edits import amendable_fields, difference_in_words, noted_edits
from ems_field.missions.models import LIVE, Event, Incident, Request
from ems_field.missions.place import Place
from ems_field.missions.recording import Stamp, record
from ems_field.missions.schemas import MOST_NAMED, Action, NewRequest
from ems_field.missions.values import details_of
from ems_field.policy.facts import FACTS, Facts, lenient_facts

SAME_PLACE_MI = 0.25
DETAILS_OF_THE_PATIENT = (
    "nature", "patients", "rescuers", "patient_weight_kg", "destination", "ground_destination", "equipment",
    "resources", "sex", "last_known_well", "unread", "qualified_vitals", "consults",
)  # fmt: skip
# Two callers seldom word the others alike, even when they agree.
COMPARED = ("patients", "rescuers", "patient_weight_kg", "sex", "destination")


def again_id(request_id: UUID) -> UUID:
    """Derived from the old id, so that a medic and a dispatcher asking at once make one request."""
    return uuid5(request_id, "again")


def continued_as(request: Request, events: list[Event]) -> UUID | None:
    if any(event.action == "ask_again" for event in events):
        return again_id(request.pk)
    return request.linked_to_id


def first_asked(request: Request, others: list[Request]) -> Request:
    """The request from which it was asked again, however many times. `others` are on its incident."""
    earlier = next((one for one in others if again_id(one.pk) == request.pk), None)
    return first_asked(earlier, others) if earlier else request


def taken_over_by(request: Request, others: list[Request]) -> list[Request]:
    """Those `others` on its incident whose patient it now has, however many times that was passed on."""
    found = [one for one in others if request.pk in (one.linked_to_id, again_id(one.pk))]
    rest = [one for one in others if one not in found]
    return found + [earlier for one in found for earlier in taken_over_by(one, rest)]


def _who_asks(earlier: Request, actor: Person) -> dict[str, str | None]:
    if actor.role == Role.DISPATCHER:
        details = details_of(earlier)
        return {
            "caller": details.caller or str(earlier.author),
            "callback": details.callback or earlier.author.phone,
        }
    return {} if actor == earlier.author else dict.fromkeys(["caller", "callback", "origin"])


def asked_again(earlier: Request, action: Action, stamp: Stamp) -> NewRequest:
    incident = earlier.incident
    elapsed_min = max(0, (stamp.acted_at - earlier.times_at) // timedelta(minutes=1))
    minutes_out = details_of(earlier).minutes_from_scene
    payload = earlier.details | {
        "minutes_from_scene": minutes_out and max(0, minutes_out - elapsed_min),
        "region": earlier.region.slug,
        "kind": earlier.kind,
        "drill": earlier.drill,
        "commander": action.commander,
        "created_at": action.created_at,
        "incident_id": incident.pk,
        **_who_asks(earlier, stamp.actor),
        "location": incident.location,
    }
    # The ETA was another aircraft's.
    now_known: StoredJson = {**amending.counted_down(earlier, stamp.acted_at), "air_eta_min": None}
    if incident.scene:
        now_known["scene"] = incident.scene
    # What is already stored is not held to the limits on input, which could stop a launch.
    return NewRequest.model_validate(payload | {"equipment": None}).model_copy(
        update={"facts": earlier.facts | now_known, "equipment": details_of(earlier).equipment}
    )


def _miles_apart(one: Point | None, other: Point | None) -> float:
    return distance_mi(one, other) if one and other else 0


def _knows_the_place_better(request: Request, incident: Incident) -> bool:
    """True of a crew on scene, when only dispatch has said where the incident is."""
    is_there = request.author.role != Role.DISPATCHER and not details_of(request).is_rolling
    return is_there and not incident.requests.exclude(author__role=Role.DISPATCHER).exists()


def names_gained(incident: Incident, *, source: Incident) -> dict[str, str]:
    """By field, the name and the county that `source` has and `incident` lacks."""
    blanks = (field for field in ("name", "county") if not getattr(incident, field))
    return {field: given for field in blanks if (given := getattr(source, field))}


def move_to_incident(request: Request, incident: Incident, stamp: Stamp) -> list[str]:
    """Another position either replaces the incident's, or is told to dispatch in the words returned."""
    own, rules = request.incident, request.policy_version.policy.landing_zone
    theirs = Place.of(own)
    if _miles_apart(own.point, incident.point) > SAME_PLACE_MI and _knows_the_place_better(request, incident):
        moved = Place.of(incident).amended({"location": theirs.location.position()}, rules)
        moved.store_in(incident)
    for field, given in names_gained(incident, source=own).items():
        setattr(incident, field, given)
    added = Place.of(incident).additions_from(theirs, rules) | {"mci": incident.is_mci or own.is_mci}
    amending.amend_place(incident, added, stamp, through=request)
    request.incident = incident
    miles = _miles_apart(own.landing_point, incident.landing_point)
    if not own.landing_point or miles <= SAME_PLACE_MI:
        return []
    other = f"{miles:.1f} mi away: {ddm(own.landing_point)}"
    what = "landing zone" if theirs.zone.point else "position"
    changes = [f"{request.author} gave another {what}, {other}. Ask which is right; the first stands"]
    amending.tell_other_requests(incident, changes, stamp, through=request)
    return changes


def _additions(known: Mapping[str, object], offered: Mapping[str, object]) -> StoredJson:
    added = {name: value for name, value in offered.items() if name not in known}
    for name, value in offered.items():
        held = known.get(name)
        if (
            isinstance(held, list)
            and isinstance(value, list)
            and (more := [entry for entry in value if entry not in held])
        ):
            added[name] = (held + more)[: max(len(held), MOST_NAMED)]
    return added


def _is_time(name: str) -> bool:
    return name in FACTS and FACTS[name].group == "times"


def _other_values(request: Request, earlier: Request, found: Facts, known: Facts) -> list[str]:
    """A notice of what the link does not take, since the later caller may well be right."""
    pairs = {name: (request.details.get(name), earlier.details.get(name)) for name in COMPARED} | {
        f"facts.{name}": (value, known.get(name))
        for name, value in found.items()
        # The incident settles whether there is a safe landing.
        if name != "scene" and not _is_time(name) and not isinstance(value, list)
    }
    said = "; ".join(
        difference_in_words(earlier.policy_version.policy, path, given, held)
        for path, (given, held) in pairs.items()
        if given is not None and held is not None and given != held
    )
    return [f"{request.author} gave other values. Ask which are right, and amend: {said}"] if said else []


def _crew_to_call(request: Request, earlier: Request) -> StoredJson:
    """A call that dispatch started with no caller names only the desk, which is not with the patient."""
    held, author = details_of(earlier), request.author
    if (
        earlier.author.role != Role.DISPATCHER
        or author.role == Role.DISPATCHER
        or held.caller
        or held.callback
    ):
        return {}
    own = details_of(request)
    return amending.without_blanks(
        {"caller": own.caller or str(author), "callback": own.callback or author.phone or None}
    )


def hand_over_patient(request: Request, earlier: Request, stamp: Stamp) -> list[str]:
    """Fills the earlier call's blanks and adds to its lists. Returns the notices that it raised."""
    known, found = (lenient_facts(one.facts, one.policy_version.policy)[0] for one in (earlier, request))
    before = amendable_fields(earlier)
    # Minutes count from when they were given, so two requests' times cannot be mixed.
    takes_times = not any(map(_is_time, known))
    offered = {name: value for name, value in found.items() if takes_times or not _is_time(name)}
    facts = _additions(known, offered)
    details = _additions(
        earlier.details,
        {name: value for name, value in request.details.items() if name in DETAILS_OF_THE_PATIENT},
    )
    changes = [f"Patient details added from {request.author}"] if facts or details else []
    if earlier.state in LIVE:
        changes += _other_values(request, earlier, found, known)
    details |= _crew_to_call(request, earlier)
    if not changes and not details:
        return []
    if estimated := [name for name in details_of(request).estimated or [] if name in facts]:
        details["estimated"] = estimated
    amending.merge_patient(earlier, details, facts, stamp)
    if takes_times:
        earlier.times_at = request.times_at
    amending.alert_dispatch(earlier, changes)
    noted = {
        **noted_edits(earlier, before),
        "facts": facts,
        "changes": changes,
        "is_late": earlier.state not in LIVE,
    }
    record(earlier, "amend", stamp, from_state=earlier.state, data=details | noted)
    return changes
