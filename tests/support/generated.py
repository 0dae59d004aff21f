"""Random requests and amendments. Their fields come from the API's schema, so a new field cannot escape."""

from ems_field.missions.schemas import SIDES, Amendable
from ems_field.policy.procedures import LandingZone

SCHEMA = Amendable.model_json_schema()
CHECKS = [item.id for item in LandingZone().checklist]
# Within a field of each other, a mile off, and far away.
POINTS = [(35.6, -118.5), (35.6006, -118.5), (35.6012, -118.5), (35.62, -118.5), (36.4, -118.1)]
TEXTS = ["Alpha", "Bravo LZ", "Wires", "“Ünïcode” $& {}", "End."]
NUMBERS = [0, 1, 2, 4.5, 12, 99.995, 150, 2000]
BY_NAME = {
    "direction": [*SIDES, "N", "South-West", "by the barn"],
    "patients": [0, 1, 2, 4],
    "rescuers": [0, 1, 2],
    "qualified_vitals": [
        {"gcs": "3T", "hr": "90 irreg", "rr": "14.5 deep"},
        {"sbp": "90/40", "hr": "weak"},
        {},
    ],
}
STEERING = ("times_at", "already_radioed")


def _resolved(schema):
    schema = next(one for one in schema.get("anyOf", [schema]) if one.get("type") != "null")
    return SCHEMA["$defs"][schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def fields_of(name=None):
    """The fields of an amendment, or of one of its objects."""
    schema = _resolved(SCHEMA["properties"][name]) if name else SCHEMA
    return [field for field in schema["properties"] if field not in STEERING]


def facts(chance, policy, share):
    drawn = {}
    for name, fact in policy.vocabulary.facts.items():
        if chance.random() < (0.35 if name == "scene" else share):
            if name == "findings":
                drawn[name] = chance.sample(list(fact.choices), chance.choice([0, 1, 6]))
            else:
                drawn[name] = chance.choice([*(fact.choices or [0.04, 0.67, 1, 3, 6, 14.5, 90]), None, "odd"])
    return drawn


def value(chance, name, schema, share):
    schema = _resolved(schema)
    if name in BY_NAME or "enum" in schema:
        return chance.choice(BY_NAME.get(name) or schema["enum"])
    match schema["type"]:
        case "object" if "properties" in schema:
            return _object(chance, schema, share)
        case "object":
            keys = CHECKS if name == "checklist" else TEXTS
            entry = schema["additionalProperties"]
            return {
                key: value(chance, key, entry, share)
                for key in chance.sample(keys, chance.choice([1, 3, len(keys)]))
            }
        case "array":
            return [
                value(chance, "", schema["items"], 0.5)
                for _ in range(chance.choice([0, 1, 1, 2, 9 * (name == "clear_sides")]))
            ]
        case "boolean":
            return chance.random() < 0.6
    return chance.choice(TEXTS if schema["type"] == "string" else NUMBERS)


def _object(chance, schema, share):
    required = schema.get("required", [])
    drawn = {
        name: None if name not in required and chance.random() < 0.15 else value(chance, name, part, share)
        for name, part in schema["properties"].items()
        if name not in (*STEERING, "facts")
        and (name in required or chance.random() < share * (3 if name == "landing_zone" else 1))
    }
    if drawn.keys() & {"latitude", "longitude"}:
        drawn["latitude"], drawn["longitude"] = chance.choice([*POINTS, (None, None)])
    if schema["title"] == "Location" and drawn.get("latitude") is None:
        drawn[chance.choice(["description", "unread"])] = chance.choice(TEXTS)
    return drawn


def amendment(chance, policy, share=0.15):
    """`share` is about how many of the fields it gives."""
    return _object(chance, SCHEMA, share) | {"facts": facts(chance, policy, share)}
