"""What a crew can say about a patient and a scene. A blank is unknown, and is left out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ems_field.errors import Problem, RefusedError

if TYPE_CHECKING:
    from ems_field.policy.schema import Policy

# A number, one of a fact's choices, or the ids of findings.
FactValue = float | str | list[str]
# Checked by `lenient_facts` or `strict_facts`.
Facts = dict[str, FactValue]
# As a crew entered them, so a value may be impossible, or of the wrong kind.
EnteredFacts = Mapping[str, object]
MINUTES_IN_A_DAY = 1440


@dataclass(frozen=True)
class Fact:
    """A number within `low` and `high`, or one of `choices`."""

    label: str
    group: str
    low: float = 0
    high: float = MINUTES_IN_A_DAY
    unit: str = ""
    whole: bool = False
    choices: dict[str, str] = field(default_factory=dict)


FINDING_GROUPS: dict[str, dict[str, str]] = {
    "Injuries": {
        "penetrating_injury": "Penetrating injury: head, neck, torso, above elbow or knee",
        "skull_fracture": "Skull deformity, or suspected skull fracture",
        "spinal_deficit": "Suspected spinal injury, with new motor or sensory loss",
        "chest_wall_instability": "Unstable or deformed chest wall, or suspected flail chest",
        "pelvic_fracture": "Suspected pelvic fracture",
        "long_bone_fractures": "Suspected fracture of two or more proximal long bones",
        "mangled_extremity": "Crushed, degloved or pulseless limb",
        "amputation": "Amputation above wrist or ankle",
    },
    "Other trauma": {
        "tourniquet_bleeding": "Bleeding needing a tourniquet, or packing with pressure",
        "respiratory_distress": "Respiratory distress",
        "ventilatory_support": "Needs ventilatory support",
        "high_risk_mechanism": "High-risk mechanism: ejection, intrusion, death in vehicle, fall over 10 ft, "
        "rider or pedestrian thrown",
        "major_burn": "Major burn",
    },
    "Medical": {
        "unresponsive_altered_mental_status": "Unresponsive to pain despite dextrose or naloxone",
        "respiratory_failure": "Respiratory arrest or failure despite treatment",
        "cardiovascular_instability": "Unstable cardiac, suspected MI, lethal rhythm or ROSC",
        "hypovolemic_shock": "Shock from blood or volume loss",
        "anaphylactic_shock": "Anaphylactic shock despite epinephrine",
        "status_epilepticus": "Status epilepticus",
        "childbirth_complication": "Complication of childbirth",
        "hypothermic_arrest": "Cardiac arrest with hypothermia from exposure",
        "near_drowning": "Unstable near drowning",
        "stroke": "Suspected acute stroke",
        "stemi": "STEMI",
    },
    "Judgement": {
        "other_serious_condition": "Another serious condition",
        "life_or_disability_threat": "Threat to life, or of permanent disability",
        "provider_deems_essential": "Provider judges an aircraft essential",
    },
    "Need for an aircraft": {
        "prolonged_extrication": "Prolonged extrication",
        "mci_needs_air": "MCI: needs more resources, or hospitals 30 min or more away",
        "time_sensitive": "Time-sensitive condition",
        "specialty_care": "Specialty care much sooner by air (burns, pediatric trauma)",
        "advanced_care_needed": "Needs blood, drugs or procedures the ambulance lacks",
        "ground_access_delayed": "Ground access delayed",
    },
    "Situation": {
        "ground_inaccessible": "Out of reach by ground",
        "vehicle_entrapment": "Trapped in a vehicle, with significant injury",
    },
    "Against flying": {
        "cpr_in_progress": "CPR in progress",
        "cold_water_drowning": "Confirmed cold-water drowning, not rewarmed",
        "hazmat_contaminated": "Contaminated, cannot be fully decontaminated",
        "combative": "Combative",
    },
}
FINDINGS = {name: label for group in FINDING_GROUPS.values() for name, label in group.items()}

# Asked, warned of and passed to dispatch in every region, whatever its rules use.
FLIGHT_SAFETY_WARNINGS = {
    "cpr_in_progress": "CPR is in progress. Tell the flight crew.",
    "hazmat_contaminated": "A contaminated patient endangers the flight. Tell the flight crew.",
    "combative": "A combative patient endangers the flight. Tell the flight crew.",
}

FACTS = {
    "category": Fact("Trauma or medical", "patient", choices={"trauma": "Trauma", "medical": "Medical"}),
    "findings": Fact("Findings", "patient", choices=FINDINGS),
    # Nothing against flying is not the same as no injuries.
    "findings_scope": Fact(
        "Findings answered", "patient", choices={"against_flying": "Only those against flying"}
    ),
    "age_years": Fact("Age", "patient", high=125, unit="years"),
    "gcs": Fact("GCS", "vitals", low=3, high=15, whole=True),
    "gcs_motor": Fact("Motor GCS", "vitals", low=1, high=6, whole=True),
    "sbp": Fact("Systolic BP", "vitals", high=350, unit="mmHg"),
    "hr": Fact("Heart rate", "vitals", high=350, unit="/min"),
    "rr": Fact("Respiratory rate", "vitals", high=120, unit="/min"),
    "spo2_room_air": Fact("SpO2 on room air", "vitals", high=100, unit="%"),
    "scene": Fact(
        "Safe landing",
        "scene",
        choices={"safe": "Safe at the scene", "rendezvous": "At a rendezvous", "unsafe": "No safe landing"},
    ),
    "ready_min": Fact("Until the patient can be moved", "times", unit="min"),
    "ground_eta_min": Fact("Ambulance ETA", "times", unit="min"),
    "ground_scene_min": Fact("Ambulance time on scene", "times", unit="min"),
    "ground_transport_min": Fact("Drive to hospital", "times", unit="min"),
    "air_eta_min": Fact("Aircraft ETA", "times", unit="min"),
    "air_scene_min": Fact("Aircraft time on scene", "times", unit="min"),
    "air_transport_min": Fact("Flight to hospital", "times", unit="min"),
}

MET = {True: "Met", False: "Not met", None: "Unknown"}
VERDICTS = {
    "indicated": "Aircraft indicated",
    "consider": "Consider an aircraft",
    "not_indicated": "Aircraft not indicated",
    "excluded": "Do not fly",
    "incomplete": "More answers needed",
    "no_policy": "No aircraft rule here",
}
# For when it is too late to answer.
# Shown in place of a verdict that a blank extrication could turn. It is never stored.
UNTIMED_EXTRICATION = "Depends on extrication"
PAST_VERDICTS = VERDICTS | {"incomplete": "Not judged: answers were missing"}


def numbers_in(facts: Mapping[str, FactValue]) -> dict[str, float]:
    return {name: value for name, value in facts.items() if isinstance(value, int | float)}


def findings_in(facts: Facts) -> list[str]:
    """Empty both when there are none and when nobody has answered."""
    findings = facts.get("findings")
    return findings if isinstance(findings, list) else []


def age_words(years: float) -> str:
    if years < 1 / 12:
        return "under 1 month"
    number, unit = (int(years), "year") if years >= 2 else (int(years * 12 + 0.5), "month")
    return f"{number} {unit}{'' if number == 1 else 's'}"


def strict_facts(raw: object, policy: "Policy | None" = None) -> Facts:
    facts, problems = lenient_facts(raw, policy)
    for name, message in problems.items():
        where = f"facts.{name}" if isinstance(raw, dict) else "facts"
        raise RefusedError(Problem.INVALID, message, field=where)
    return facts


def lenient_facts(raw: object, policy: "Policy | None" = None) -> tuple[Facts, dict[str, str]]:
    """The usable facts, and a message for each value that was read as unknown.

    Without the policy, whatever it declares is read as unknown.
    """
    if not isinstance(raw, dict):
        return {}, {} if raw is None else {"facts": "Facts must be an object of names and values."}
    known = policy.vocabulary.facts if policy else FACTS
    facts: Facts = {}
    problems: dict[str, str] = {}
    for name, value in raw.items():
        if name not in known:
            problems[name] = f"{name!r:.60} is not a known fact."
        elif value is None or value == "":
            continue
        elif problem := _problem(name, known[name], value):
            problems[name] = problem
            # One unreadable finding must not hide CPR or a hazard listed beside it.
            if name == "findings" and isinstance(value, list) and (kept := _among(known[name], value)):
                facts[name] = kept
        else:
            facts[name] = _among(known[name], value) if name == "findings" else value
    return facts, problems


def _is_choice(value: object, choices: dict[str, str]) -> bool:
    return isinstance(value, str) and value in choices


def _among(fact: Fact, values: list[object]) -> list[str]:
    return list(dict.fromkeys(value for value in values if isinstance(value, str) and value in fact.choices))


def _problem(name: str, fact: Fact, value: object) -> str | None:
    if name == "findings":
        if not isinstance(value, list):
            return "Findings must be a list of finding ids."
        strangers = [item for item in value if not _is_choice(item, fact.choices)]
        return f"{strangers[0]!r:.60} is not a known finding." if strangers else None
    if fact.choices:
        return None if _is_choice(value, fact.choices) else f"{name} must be {' or '.join(fact.choices)}."
    if isinstance(value, int | float) and not isinstance(value, bool):
        is_in_range = fact.low <= value <= fact.high
        if is_in_range and not (fact.whole and value % 1):
            return None
    return f"{fact.label} must be a {'whole ' if fact.whole else ''}number from {fact.low} to {fact.high}."
