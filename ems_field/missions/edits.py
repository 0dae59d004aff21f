"""What an amendment changed: each field with its old and new value, and the same in words."""

from collections.abc import Iterator

from ems_field.geo.formats import ddm
from ems_field.geo.point import Point
from ems_field.missions.answers import Edit
from ems_field.missions.briefing import figure, hazard_words
from ems_field.missions.columns import StoredJson
from ems_field.missions.models import Request
from ems_field.missions.notes import Notes
from ems_field.missions.place import Hazard, Position
from ems_field.policy.schema import Policy

# By path, such as `facts.gcs`.
FieldValues = dict[str, object]
# The app's own notes about other fields.
BOOKKEEPING = ("last_known", "checked_at", "stood_by")
# The last word of a field's name, and what follows its value.
UNITS = {"min": " min", "ft": " ft", "mi": " mi", "mph": " mph", "kg": " kg", "deg": "°", "f": " °F"}
OWNERS = {"location": "Scene ", "landing_zone": "LZ "}


def _flat(values: StoredJson, path: str = "") -> Iterator[tuple[str, object]]:
    for name, value in values.items():
        if isinstance(value, dict) and path != "facts.":
            yield from _flat({} if name in BOOKKEEPING else value, f"{path}{name}.")
        elif name not in BOOKKEEPING and value not in (None, ""):
            yield path + name, value


def amendable_fields(request: Request) -> FieldValues:
    incident = request.incident
    values = request.details | {
        "facts": request.facts,
        "location": incident.location,
        "incident_name": incident.name,
        "county": incident.county,
        "mci": incident.is_mci,
        "hazards": incident.hazards,
        "landing_zone": incident.landing_zone,
        "already_radioed": request.already_radioed,
    }
    return dict(_flat(values))


def _edits_between(before: FieldValues, after: FieldValues) -> list[Edit]:
    paths = (path for path in before | after if before.get(path) != after.get(path))
    return [{"field": path, "old": before.get(path), "new": after.get(path)} for path in paths]


def label_and_unit(name: str) -> tuple[str, str]:
    """`patient_weight_kg` gives “patient weight” and “ kg”."""
    stem, _, last = name.rpartition("_")
    label, unit = (stem, UNITS[last]) if last in UNITS else (name, "")
    return label.replace("_", " "), unit


def _named(policy: Policy, path: str) -> tuple[str, str, dict[str, str]]:
    """A field's label, its unit, and the words for its choices."""
    owner, _, name = path.partition(".") if "." in path else ("", "", path)
    if owner == "facts" and (fact := policy.vocabulary.facts.get(name)):
        return fact.label, f" {fact.unit}".rstrip(), fact.choices
    if owner == "qualified_vitals" and (fact := policy.vocabulary.facts.get(name)):
        return f"{fact.label} as typed", "", {}
    if owner == "unread" or name == "unread":
        return f"{name if owner == 'unread' else OWNERS[owner] + 'position'} as typed", "", {}
    if name.startswith("checklist."):
        labels = {f"checklist.{item.id}": item.label for item in policy.landing_zone.checklist}
        return f"“{labels.get(name, name)}”", "", {}
    label, unit = label_and_unit("MCI" if path == "mci" else name)
    label = OWNERS.get(owner, "") + label
    return label[:1].upper() + label[1:], unit, {}


def _said(value: object, unit: str, choices: dict[str, str]) -> str:
    match value:
        case None:
            return "not given"
        case bool():
            return "yes" if value else "no"
        case int() | float() if abs(value) < 1e9:
            return figure(value) + unit
        case list():
            return ", ".join(_said(entry, unit, choices) for entry in value) or "nothing listed"
        case dict() if isinstance(value.get("kind"), str):
            hazard = Hazard.read(value)
            return hazard_words(hazard) + " (earlier site)" * bool(hazard.earlier_site)
        case dict():
            return " / ".join(str(part) for part in value.values() if part is not None)
    return choices.get(str(value), str(value))


def _position(fields: FieldValues, owner: str) -> str:
    point = Position.read({axis: fields.get(f"{owner}.{axis}") for axis in Point._fields}).point
    return ddm(point) if point else "not given"


def _is_estimate(fields: FieldValues, path: str) -> bool:
    estimated = fields.get("estimated")
    return path in fields and isinstance(estimated, list) and path in (f"facts.{name}" for name in estimated)


def _edits_in_words(policy: Policy, before: FieldValues, after: FieldValues) -> list[str]:
    said = []
    for edit in _edits_between(before, after):
        owner, _, name = edit["field"].partition(".")
        if name in ("latitude", "longitude") and owner != "facts":
            said.append(f"{OWNERS[owner]}position {_position(before, owner)} → {_position(after, owner)}")
        elif edit["field"] != "estimated":
            label, unit, choices = _named(policy, edit["field"])
            old, new = (
                _said(fields.get(edit["field"]), unit, choices)
                + " (estimate)" * _is_estimate(fields, edit["field"])
                for fields in (before, after)
            )
            said.append(f"{label} {old} → {new}")
    return list(dict.fromkeys(said))


def difference_in_words(policy: Policy, path: str, given: object, held: object) -> str:
    label, unit, choices = _named(policy, path)
    return f"{label} {_said(given, unit, choices)} (here: {_said(held, unit, choices)})"


def noted_edits(request: Request, before: FieldValues) -> Notes:
    """For the amendment's event. `before` is from `amendable_fields`."""
    after = amendable_fields(request)
    said = _edits_in_words(request.policy_version.policy, before, after)
    return {"edits": _edits_between(before, after), "edits_said": said}
