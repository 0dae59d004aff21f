"""Takes back a link: the request returns to its own incident, and the other call gives up what it gained."""

from uuid import UUID

from ems_field.missions import amending
from ems_field.missions.alarms import withdraw_notices
from ems_field.missions.columns import StoredJson
from ems_field.missions.edits import amendable_fields, noted_edits
from ems_field.missions.models import LIVE, Event, Incident, Request
from ems_field.missions.place import Place
from ems_field.missions.recording import Stamp, record
from ems_field.missions.selectors import request_for

UNSERVED_AGAIN = "Link taken back: this patient has no aircraft yet"
PLACE_IN_DOUBT = (
    "The place was amended while two calls were linked: check its position and hazards with the crew"
)


def _add_dangers(incident: Incident, seen: Place, request: Request) -> None:
    """The calls may be at one scene after all, so only a crew may take a danger away."""
    rules, place = request.policy_version.policy.landing_zone, Place.of(incident)
    zone = {
        "hazards": [hazard.as_json() for hazard in seen.zone.hazards or []],
        "checklist": {item: False for item, answer in (seen.zone.checklist or {}).items() if answer is False},
    }
    scene = "" if seen.scene == "safe" else seen.scene
    dangers = Place.read({"hazards": seen.hazards, "landing_zone": zone, "facts": {"scene": scene}})
    place.amended(place.additions_from(dangers, rules), rules).store_in(incident)
    incident.save()


def _has_command_by_the_link_alone(shared: Incident, link: Event) -> bool:
    """One who has since acted on the other call would have taken its vacant command by that."""
    if shared.commander_id is None or shared.commander_id != link.data.get("gained_commander"):
        return False
    since = Event.objects.filter(request__incident=shared, actor=shared.commander_id, pk__gt=link.pk)
    return not since.exclude(request=link.request_id).exists()


def _part_incidents(request: Request, link: Event, stamp: Stamp) -> None:
    shared = request.incident
    if UUID(link.data["from_incident"]) == shared.pk:
        return
    own, seen = Incident.objects.get(pk=link.data["from_incident"]), Place.of(shared)
    notices = [f"{request.author}'s request was linked here by mistake, and is a separate call again"]
    for field, given in link.data.get("gained", {}).items():
        if getattr(shared, field) == given:
            setattr(shared, field, "")
            shared.save(update_fields=[field])
    if _has_command_by_the_link_alone(shared, link):
        shared.commander = None
        shared.save(update_fields=["commander"])
    if seen.as_json() == link.data["place"]["became"]:
        Place.read(link.data["place"]["was"]).store_in(shared)
        _add_dangers(shared, seen, request)
    else:
        # Either crew may have made the amendment, of either place.
        _add_dangers(own, seen, request)
        amending.alert_dispatch(request, [PLACE_IN_DOUBT])
        notices.append(PLACE_IN_DOUBT)
    amending.tell_other_requests(
        shared, notices, stamp, through=request, replacing=link.data.get("raised", [])
    )
    request.incident = own
    amending.share_scene(request, own)


def _as_it_was(earlier: Request, link: Event) -> tuple[StoredJson, StoredJson]:
    """The details and the facts that reverse the link's amendment, but for any amended since."""
    present = amendable_fields(earlier)
    handed = (one for one in earlier.history if one.action == "amend" and one.at == link.at)
    details: StoredJson = {}
    # Facts, and the details that hold a value for each name.
    nested: dict[str, StoredJson] = {}
    for edit in (edit for event in handed for edit in event.data["edits"]):
        if present.get(edit["field"]) == edit["new"]:
            owner, _, name = edit["field"].partition(".")
            if name:
                held = earlier.details.get(owner)
                nested.setdefault(owner, dict(held) if isinstance(held, dict) else {})[name] = edit["old"]
            else:
                details[owner] = edit["old"]
    facts = nested.pop("facts", {})
    return {**details, **nested}, facts


def _take_back_patient(request: Request, link: Event, stamp: Stamp) -> None:
    earlier = request_for(stamp.actor, UUID(link.data["request_id"]))
    before = amendable_fields(earlier)
    details, facts = _as_it_was(earlier, link)
    since = [one for one in earlier.history if one.at > link.at and one.actor_id == request.author_id]
    doubt = f"{request.author} acted on this call while linked to it: check that against its own patient"
    raised = link.data.get("raised", [])
    is_waiting = any(notice in earlier.unseen_changes for notice in raised)
    changes = [
        f"{request.author}'s patient is another: their details are removed, unless amended since"
    ] * bool(details or facts or is_waiting)
    changes += [doubt] * any(one.action in ("amend", "cancel", "upgrade") for one in since)
    if not changes:
        return
    withdraw_notices(earlier, raised)
    amending.merge_patient(earlier, details, facts, stamp)
    amending.alert_dispatch(earlier, changes)
    noted = {**noted_edits(earlier, before), "changes": changes, "is_late": earlier.state not in LIVE}
    record(earlier, "amend", stamp, from_state=earlier.state, data={**details, "facts": facts, **noted})


def unlink(request: Request, link: Event, stamp: Stamp) -> None:
    """For a request whose state is already back as it was."""
    _part_incidents(request, link, stamp)
    if request.linked_to_id:
        request.linked_to = None
        amending.alert_dispatch(request, [UNSERVED_AGAIN])
        _take_back_patient(request, link, stamp)
