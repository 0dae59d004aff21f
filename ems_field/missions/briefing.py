"""The one wording of a request, for every screen and message. static/briefing/lines.js is this file's twin.

A change to a vital line raises an alarm (alarms.py). No line holds a patient's name.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple, Self, cast

from ems_field.agencies.models import Person
from ems_field.geo.formats import spoken
from ems_field.geo.point import round_half_up
from ems_field.missions import answers, schemas
from ems_field.missions.answers import Author, Briefed
from ems_field.missions.models import Request
from ems_field.missions.place import Hazard, LandingZone, Place, Position
from ems_field.missions.values import Details, Nearby
from ems_field.policy.facts import EnteredFacts, Facts, age_words, findings_in, lenient_facts, numbers_in
from ems_field.policy.landing import lz_warnings
from ems_field.policy.schema import Policy

Tone = Literal["danger", "warn", "go", ""]


class Topic(NamedTuple):
    label: str
    is_vital: bool = False
    tone: Tone = ""
    for_pilot: bool = True


# In the order of telling.
TOPICS = {
    "landing": Topic("Landing", True),
    "called_off": Topic("Called off for an unsafe scene", True, "danger"),
    "carried_by": Topic("Check where the patient is: they left the scene in", True, "danger"),
    "lz_hazards": Topic("LZ hazards", True, "danger"),
    "scene_hazards": Topic("Scene hazards", True, "danger"),
    "earlier_hazards": Topic("Hazards at the earlier site", True, "danger"),
    "failed_checks": Topic("LZ checks failed", True, "danger"),
    "flight_dangers": Topic("Danger on board", True, "danger"),
    "mci": Topic("MCI", True, "danger"),
    "weather_declines": Topic("Turned down for weather", True, "danger"),
    "other_aircraft": Topic("Also responding", True, "warn"),
    "unchecked": Topic("Not checked", tone="warn"),
    "scene": Topic("Scene", True),
    "lz_position": Topic("Landing zone", True),
    "lz_name": Topic("LZ name"),
    "clear": Topic("Checked clear", True),
    "ground": Topic("LZ ground", True),
    "weather": Topic("Weather", True),
    "frequency": Topic("Frequency", True),
    "contact": Topic("LZ contact"),
    "load": Topic("To fly", True),
    "needs": Topic("Needed", True),
    "nature": Topic("Nature"),
    "patient": Topic("Patient"),
    "unread": Topic("Not understood, as typed", tone="warn"),
    "extrication": Topic("Extrication", tone="warn"),
    "destination": Topic("Destination"),
    "rolling": Topic("Crew", tone="warn"),
    "county": Topic("County", for_pilot=False),
    "preferred_aircraft": Topic("Aircraft asked for", for_pilot=False),
    "caller": Topic("From", for_pilot=False),
    "callback": Topic("Call back", for_pilot=False),
}
LANDING = {
    "unsafe": ("No safe landing. Wave off, and do not land", "danger"),
    "rendezvous_needed": ("Rendezvous needed, place not yet chosen. Do not land at the scene", "danger"),
    "not_set_up": ("LZ not set up", "warn"),
    "being_set_up": ("LZ being set up", "warn"),
    "ready": ("LZ ready", "go"),
}
# What a crew asks for when the aircraft need not land. To wave that one off would end the rescue.
RESCUES = ("hoist", "winch", "short haul", "water rescue", "rescue aircraft")
RESCUE_LANDING = "No safe landing. Do not land. The crew asks for a rescue without landing"
VITAL_SIGNS = {
    "gcs": "GCS {}",
    "gcs_motor": "motor GCS {}",
    "sbp": "SBP {}",
    "hr": "HR {}",
    "rr": "RR {}",
    "spo2_room_air": "SpO2 {}% on room air",
}
GROUND = {"surface": "{}", "slope_deg": "slope {} degrees", "elevation_ft": "elevation {} ft"}
WEATHER = {
    "weather": "{}",
    "wind_from": "wind from {}",
    "wind_mph": "wind {} mph",
    "visibility_mi": "visibility {} mi",
    "ceiling_ft": "ceiling {} ft",
    "temperature_f": "{} °F",
}
ROUGH_FIX_FT = 300
# What people type where hazards are asked for, to say that they have none to report. It is told as typed.
NO_HAZARD = r"^(no|nil|n/?a|none|nothing|no hazards?)( (known|seen|noted|reported))?\.?$"
POUNDS_PER_KG = 2.20462
# All that the twin takes from here, so that it is written once.
FOR_BROWSER = {
    "topics": {code: topic._asdict() for code, topic in TOPICS.items()},
    "landing": LANDING,
    "rescues": RESCUES,
    "rescue_landing": RESCUE_LANDING,
    "vital_signs": VITAL_SIGNS,
    "ground": GROUND,
    "weather": WEATHER,
    "rough_fix_ft": ROUGH_FIX_FT,
    "no_hazard": NO_HAZARD,
}


class Line(NamedTuple):
    code: str
    label: str
    words: str
    is_vital: bool

    @property
    def sentence(self) -> str:
        return f"{self.label}: {self.words.removesuffix('.')}."


class Call(NamedTuple):
    """All that a briefing is made from."""

    policy: Policy
    place: Place
    details: Details
    facts: EnteredFacts
    nearby: Nearby
    is_mci: bool
    incident_name: str
    county: str
    default_frequency: str
    author: str
    author_agency: str
    author_phone: str

    @classmethod
    def read(cls, policy: Policy, told: Briefed) -> Self:
        """From a request as the API gives it, which is all that a tablet has."""
        return cls(
            policy=policy,
            place=Place.read(told).consistent(policy.landing_zone),
            details=Details.read({name: part for name, part in told.items() if name in Details.model_fields}),
            facts=told.get("facts") or {},
            nearby=Nearby.read(told.get("nearby")),
            is_mci=bool(told.get("mci")),
            incident_name=told.get("incident_name") or "",
            county=told.get("county") or "",
            default_frequency=told.get("default_frequency") or "",
            author=told.get("author") or "",
            author_agency=told.get("author_agency") or "",
            author_phone=told.get("author_phone") or "",
        )

    @classmethod
    def of(cls, request: Request) -> Self:
        return cls.read(request.policy_version.policy, briefed_fields(request))

    @property
    def frequency(self) -> str:
        return self.place.zone.frequency or self.default_frequency


def regions_frequency(request: Request) -> str:
    return request.region.frequency or next(iter(request.policy_version.policy.dispatch.frequencies), "")


def author_fields(author: Person) -> Author:
    agency = author.agency.name if author.agency else ""
    return {"author": str(author), "author_agency": agency, "author_phone": author.phone}


def briefed_fields(request: Request) -> Briefed:
    """The fields of the API's request that `Call.read` needs."""
    incident = request.incident
    fields: Briefed = {
        "location": cast(answers.Place, incident.location),
        "hazards": incident.hazards,
        "landing_zone": dict(incident.landing_zone),
        "facts": request.facts,
        "nearby": request.nearby or {},
        "incident_name": incident.name,
        "county": incident.county,
        "mci": incident.is_mci,
        "default_frequency": regions_frequency(request)
        if request.watch is None
        else request.default_frequency,
        **author_fields(request.author),
    }
    return cast(Briefed, {**request.details, **fields})


def figure(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return f"{round_half_up(value * 100) / 100:.2f}".rstrip("0").rstrip(".")


def _listed(parts: Iterable[object], between: str = ", ") -> str:
    return between.join(str(part) for part in parts if part)


def _each_once(parts: Iterable[str]) -> str:
    """In a fixed order, so that the same list sent again is no change."""
    return _listed(sorted(set(parts)), "; ")


def _phrases(values: Mapping[str, object], patterns: dict[str, str]) -> list[str]:
    return [
        pattern.format(figure(value))
        for name, pattern in patterns.items()
        if isinstance(value := values.get(name), int | float | str)
    ]


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def hazard_words(hazard: Hazard) -> str:
    side = f" to the {schemas.compass_word(hazard.direction)}" if hazard.direction else ""
    return hazard.kind + side + ("" if hazard.distance_ft is None else f", {figure(hazard.distance_ft)} ft")


def _fix(fix: schemas.Fix | None) -> str:
    if not fix or not fix.point:
        return ""
    feet = fix.accuracy_ft or 0
    rough = f" (rough GPS fix, good only to {round_half_up(feet)} ft)" if feet > ROUGH_FIX_FT else ""
    return spoken(fix.point) + rough


def _position(position: Position) -> str:
    last = _fix(position.last_known)
    typed = position.unread and f"given as “{position.unread}”, which could not be read"
    return _listed([_fix(position), typed, last and f"last known position {last}"], "; ")


def _lz_position(place: Place) -> str:
    position = _position(place.zone)
    if place.is_rendezvous:
        return _listed(["rendezvous away from the scene", place.zone.name, position or "position not given"])
    return position or ("at the scene" if place.scene == "safe" else "position not given")


def _size(zone: LandingZone) -> str:
    sides = [figure(side) for side in (zone.length_ft, zone.width_ft) if side is not None]
    return "" if not sides else f"{' by '.join(sides)} ft" + (" one way only" if len(sides) == 1 else "")


def asks_for_rescue(details: Details) -> bool:
    return any(each.lower() in RESCUES for each in details.equipment or [])


def _landing_lines(call: Call) -> dict[str, str]:
    place, zone, status = call.place, call.place.zone, call.place.lz_status
    answers, clear_sides = zone.checklist or {}, zone.clear_sides or []
    items = call.policy.landing_zone.checklist
    obstacles = [item for item in items if item.covers_obstacles]
    is_free_of_obstacles = any(answers.get(item.id) for item in obstacles)
    has_looked = bool(zone.own_hazards or clear_sides or any(item.id in answers for item in obstacles))
    looked_at = {*clear_sides, *(hazard.identity[1] for hazard in zone.own_hazards)}
    sides = [side for side in schemas.SIDES if side not in looked_at]
    is_any_side_done = len(sides) < len(schemas.SIDES)
    # Unless sides were looked at one by one, a Yes to "no obstacles" is about them all.
    unchecked_sides = (
        sides and f"hazards to the {_listed(sides)}"
        if is_any_side_done
        else not is_free_of_obstacles and "hazards on each side"
    )
    unchecked = [
        item.subject
        for item in items
        if item.id not in answers
        and (zone.night is not False or item.when == "always")
        and not (item.covers_obstacles and (zone.own_hazards or clear_sides))
        and not (item.subject == "slope" and zone.slope_deg is not None)
    ]
    failed = [item.subject for item in items if answers.get(item.id) is False]
    limits = lz_warnings(call.policy, zone.measures, zone.night)
    is_in_use = status in ("being_set_up", "ready")
    named = zone.name or (is_in_use and call.incident_name)
    is_rescue = status == "unsafe" and asks_for_rescue(call.details)
    return {
        "landing": (RESCUE_LANDING if is_rescue else LANDING[status][0])
        + ("" if has_looked or not (is_in_use or status == "not_set_up") else "; hazards not checked"),
        "lz_hazards": _each_once(map(hazard_words, zone.own_hazards)),
        "earlier_hazards": _each_once(map(hazard_words, zone.earlier_hazards)),
        "failed_checks": _listed([*failed, *limits], "; "),
        "unchecked": _listed([unchecked_sides, *unchecked], "; ") if is_in_use else "",
        "lz_position": _lz_position(place) if is_in_use else "",
        "lz_name": f"{named.removesuffix(' LZ')} LZ" if named and is_in_use else "",
        "clear": _listed([*clear_sides, is_free_of_obstacles and "no wires or obstacles"])
        if is_in_use
        else "",
        "ground": _listed([_size(zone), *_phrases(zone.as_json(), GROUND)]),
        "weather": _listed(_phrases(zone.as_json(), WEATHER)),
        "contact": zone.contact or "",
    }


def _patients_to_fly(patients: int | None, other_requests: int) -> str:
    """`patients` counts the whole scene, and each other request there is for one of them."""
    if patients is None:
        # Most calls leave it blank, and saying so on each would teach a pilot to stop listening.
        return ""
    if patients <= 1:
        return _counted(patients, "patient")
    if not other_requests:
        return f"up to {patients} patients"
    left = patients - other_requests
    return f"{'1 patient' if left <= 1 else f'up to {left} patients'} of the {patients} at the scene"


def _load(call: Call) -> str:
    kg, rescuers = call.details.patient_weight_kg, call.details.rescuers
    patients = _patients_to_fly(call.details.patients, call.nearby.other_requests)
    # One patient's weight must not be heard as the whole load.
    whose = "one of them " if (call.details.patients or 0) - call.nearby.other_requests > 1 else ""
    return _listed(
        [
            patients,
            "weight not given"
            if kg is None
            else f"{whose}{round_half_up(kg * POUNDS_PER_KG)} lb ({round_half_up(kg)} kg)",
            rescuers is not None and _counted(rescuers, "rescuer"),
        ]
    )


def _still_qualified(facts: Facts, qualified: dict[str, str]) -> dict[str, str]:
    """Words said of one number are not said of the next."""
    return {
        name: words
        for name, words in qualified.items()
        if (number := re.match(r"[0-9]+(\.[0-9]+)?", words)) and float(number[0]) == facts.get(name)
    }


def _vital_signs(facts: Facts, qualified: dict[str, str]) -> list[str]:
    typed = _still_qualified(facts, qualified)
    # 80/40 is more than a systolic.
    return _phrases({**facts, **typed}, VITAL_SIGNS | ({"sbp": "BP {}"} if "sbp" in typed else {}))


def _patient_lines(call: Call) -> dict[str, str]:
    words, details = call.policy.vocabulary, call.details
    facts, problems = lenient_facts(call.facts, call.policy)
    findings, numbers = findings_in(facts), numbers_in(facts)
    declared = [
        f"{fact.label} {figure(numbers[name])} {fact.unit}".rstrip()
        for name, fact in words.facts.items()
        if name in numbers and fact.group == "vitals" and name not in VITAL_SIGNS
    ]
    signs = [
        "age_years" in numbers and age_words(numbers["age_years"]),
        details.sex,
        *_vital_signs(facts, details.qualified_vitals or {}),
        *declared,
        details.last_known_well and f"last known well {details.last_known_well}",
    ]
    impossible = {
        fact.label: call.facts[name]
        for name, fact in words.facts.items()
        if name in problems and type(call.facts[name]) in (str, int, float)
    }
    unread = sorted((impossible | (details.unread or {})).items())
    return {
        "flight_dangers": _listed(
            (words.finding_labels[name] for name in words.dangers if name in findings), "; "
        ),
        "nature": _listed([details.nature, facts.get("category")]),
        "patient": _listed(
            [_listed(signs), *(words.finding_labels[name] for name in findings if name not in words.dangers)],
            "; ",
        ),
        "unread": _listed((f"{label} “{typed}”" for label, typed in unread), "; "),
        "extrication": f"{figure(left)} min to go, when last reported"
        if (left := numbers.get("ready_min"))
        else "",
    }


def briefing(call: Call) -> list[Line]:
    place, details, nearby = call.place, call.details, call.nearby
    words = {
        **_landing_lines(call),
        **_patient_lines(call),
        "called_off": _listed(nearby.called_off),
        "carried_by": nearby.carried_by,
        "scene_hazards": _each_once(place.hazards),
        "weather_declines": _listed(nearby.weather),
        "other_aircraft": _listed(sorted(nearby.aircraft.values())),
        "scene": _listed([place.location.description, _position(place.location)]) or "not given",
        "frequency": call.frequency,
        "load": _load(call),
        "needs": _each_once([*(details.equipment or []), details.resources or ""]),
        "destination": details.destination,
        "mci": "declared a multiple-casualty incident" * call.is_mci,
        "rolling": f"not on scene; {figure(minutes)} min away when it asked"
        if (minutes := details.minutes_from_scene)
        else "",
        "county": call.county,
        "preferred_aircraft": details.preferred_aircraft,
        "caller": details.caller or _listed([call.author, call.author_agency]),
        "callback": details.callback or ("" if details.caller else call.author_phone),
    }
    # What is unchecked changes with every tap, and matters once the crew has called the LZ ready.
    vital_too = "unchecked" if place.lz_status == "ready" else ""
    return [
        Line(code, topic.label, said, topic.is_vital or code == vital_too)
        for code, topic in TOPICS.items()
        if (said := words[code])
    ]


def tone_of(line: Line, lz_status: str) -> str:
    if line.code.endswith("_hazards") and re.match(NO_HAZARD, line.words, re.IGNORECASE):
        return ""
    return LANDING[lz_status][1] if line.code == "landing" else TOPICS[line.code].tone
