"""A refusal laid out for reading, on a page or on paper. Every reading is logged."""

from datetime import datetime

from django.utils import timezone
from django.utils.html import format_html

from ems_field.agencies.models import Person
from ems_field.geo.formats import ddm
from ems_field.missions.models import Request
from ems_field.missions.place import Location
from ems_field.policy.facts import Facts, findings_in, numbers_in
from ems_field.policy.schema import Policy
from ems_field.refusals.models import CAPACITY, Access, Refusal
from ems_field.refusals.services import known_facts, policy_for
from ems_field.refusals.signatures import signature_on_page, signature_on_paper
from ems_field.refusals.validity import Given, objections
from ems_field.refusals.wording import risks_in_english
from ems_field.ui.pdf import Rows, Section, side_by_side

PEOPLE = {
    "patient_name": "Patient",
    "patient_age_years": "Age",
    "refused_by": "Refused by",
    "guardian_name": "Guardian",
    "relationship": "Relationship",
}
ASSESSED = {**CAPACITY, "intoxicated": "Intoxicated", "gcs_now": "GCS at the refusal"}
EXPLAINED = {
    "language": "Language",
    "interpreter": "Interpreter",
    "declaration": "Signed statement",
    "risk_statement": "Risk statement",
    "risks_explained": "Risks explained",
    "minutes_lost": "Minutes lost",
    "alternatives": "Alternatives offered",
    "base_physician": "Base physician",
}
SIGNED = {
    "patient_signature": "Patient's or guardian's signature",
    "no_signature_reason": "No signature because",
    "witness_name": "Witness",
    "witness_signature": "Witness's signature",
    "provider_name": "Provider",
    "provider_signature": "Provider's signature",
    "notes": "Notes",
}
LABELS = PEOPLE | ASSESSED | EXPLAINED | SIGNED
CODES = {
    "refused_by": {"patient": "The patient", "guardian": "A guardian"},
    "intoxicated": {"yes": "Yes", "no": "No", "unchecked": "Not checked"},
    "language": {"en": "English", "es": "Spanish"},
}
# Left off the record, an unanswered question would pass for a sound one.
WHEN_BLANK = {
    "patient_age_years": "Not given",
    **dict.fromkeys([*CAPACITY, "intoxicated"], "Not checked"),
    "risks_explained": "Not recorded",
}
AGE_IN_MONTHS_UNDER = 2


class StoredScene(Location):
    incident_name: str | None = None
    nature: str | None = None
    county: str | None = None


def in_words(value: object) -> str:
    match value:
        case bool():
            return "Yes" if value else "No"
        case float():
            return f"{value:g}"
        case list():
            return ", ".join(map(in_words, value))
        case dict():
            return ", ".join(
                f"{name.replace('_', ' ')}: {in_words(part)}"
                for name, part in value.items()
                if part is not None
            )
    return str(value)


def _age(years: float) -> str:
    if years >= AGE_IN_MONTHS_UNDER:
        return f"{years:g} years"
    months = round(years * 12)
    return {0: "Under a month", 1: "1 month"}.get(months, f"{months} months")


def _answer(name: str, given: Given, on_paper: bool) -> object:
    if name not in given:
        return WHEN_BLANK.get(name)
    value = given.get(name)
    if isinstance(value, list) and name.endswith("_signature"):
        return signature_on_paper(value) if on_paper else signature_on_page(value)
    if english := given.get(f"{name}_en"):
        both = '<div class="side-by-side"><p lang="es">{}</p><p>{}</p></div>'
        return side_by_side(str(value), str(english)) if on_paper else format_html(both, value, english)
    if name == "patient_age_years":
        return _age(given["patient_age_years"])
    return CODES[name][str(value)] if name in CODES else in_words(value)


def _with_english(given: Given, policy: Policy) -> Given:
    if given.get("language") != "es" or "risk_statement" not in given or "risk_statement_en" in given:
        return given
    return {**given, "risk_statement_en": risks_in_english(given["risk_statement"], policy)}


def _local(moment: datetime, refusal: Refusal) -> str:
    return f"{timezone.localtime(moment, refusal.region.zone):%Y-%m-%d %H:%M %Z}"


def _standing(refusal: Refusal, given: Given, facts: Facts) -> Rows:
    # Judged again, since an older release stored refusals without weighing the patient's condition.
    against = objections(given, facts)
    return [
        ("Refused", refusal.get_refused_display() + (" (DRILL)" if refusal.drill else "")),
        ("Standing", "NOT A VALID REFUSAL" if against else ""),
        ("Concerns", in_words(list(dict.fromkeys([*against, *refusal.concerns]))) or "None"),
        ("Identifiers", "" if refusal.identifiers else "Removed after the retention period"),
    ]


def _scene(given: Given, request: Request | None) -> Rows:
    told = given.get("scene")
    if request and not told:
        incident = request.incident
        named = {"incident_name": incident.name, "nature": request.details.get("nature")}
        told = {**incident.location, **named, "county": incident.county}
    scene = StoredScene.read(told)
    incident_words = filter(None, [scene.incident_name, scene.nature])
    place_words = filter(None, [scene.description, scene.county, scene.point and ddm(scene.point)])
    return [
        ("Incident", ": ".join(incident_words) or "Not given"),
        ("Place", " · ".join(place_words) or "Not given"),
    ]


def _times(refusal: Refusal, given: Given) -> Rows:
    author = given.get("written_by") or refusal.author
    return [
        ("Signed", "signed_at" in given and _local(datetime.fromisoformat(given["signed_at"]), refusal)),
        ("Recorded", f"{_local(refusal.created_at, refusal)} by {author}"),
    ]


def _call(refusal: Refusal, given: Given, request: Request | None) -> Rows:
    author = refusal.author
    crew = dict.fromkeys(filter(None, [str(author), author.get_full_name()]))
    asked = request and f"{request.get_kind_display()}, {_local(request.created_at, refusal)} ({request.pk})"
    return [
        *_scene(given, request),
        ("Agency", f"{given.get('agency') or author.agency or 'Not given'} · {refusal.region}"),
        ("Crew", given.get("written_by") or ", ".join(crew)),
        ("Aircraft request", asked or ("Not received" if refusal.request_id else "None")),
        *_times(refusal, given),
        ("Handed over by", "written_by" in given and ", ".join(crew)),
        ("Received", _local(refusal.received_at, refusal)),
    ]


def _condition(given: Given, facts: Facts, policy: Policy) -> Rows:
    known = policy.vocabulary
    vitals = [
        f"{fact.label} {in_words(facts[name])} {fact.unit}".strip()
        for name, fact in known.facts.items()
        if fact.group == "vitals" and name in facts
    ]
    label = "Vitals on the request" if facts and not given.get("facts") else "Vitals"
    return [
        (label, in_words(vitals) or "None recorded"),
        ("Findings", "; ".join(known.finding_labels.get(name, name) for name in findings_in(facts))),
    ]


def refusal_sections(
    refusal: Refusal, *, reader: Person, on_paper: bool = False, with_call: bool = True
) -> list[Section]:
    """The whole record. With its call, it needs no other page to be understood."""
    Access.objects.create(region=refusal.region, person=reader, what=f"Read refusal {refusal.pk}")
    request = Request.objects.filter(refusals=refusal, region=refusal.region).first()
    policy = policy_for(refusal.region, request)
    given = _with_english(refusal.circumstances | refusal.identifiers, policy)
    facts = given.get("facts") or known_facts(given, request, policy)
    # The age that its validity was judged on.
    if "patient_age_years" not in given and (age := numbers_in(facts).get("age_years")) is not None:
        given = {**given, "patient_age_years": age}

    def answers(labels: dict[str, str]) -> Rows:
        return [(label, _answer(name, given, on_paper)) for name, label in labels.items()]

    is_guardian = given.get("refused_by") == "guardian"
    is_unnamed = is_guardian and refusal.identifiers and "guardian_name" not in given
    unnamed = ("Guardian", "Not given" if is_unnamed else "")
    whose = ("Capacity asked of", "The guardian, not the patient" if is_guardian else "")
    sections = {
        "Refusal": [*_standing(refusal, given, facts), *answers(PEOPLE), unnamed],
        "Call": _call(refusal, given, request) if with_call else _times(refusal, given),
        "Condition and capacity": [*_condition(given, facts, policy), whose, *answers(ASSESSED)],
        "What was explained": answers(EXPLAINED),
        "Signatures": answers(SIGNED),
    }
    return [(heading, [row for row in rows if row[1]]) for heading, rows in sections.items()]


def read_refusal(refusal: Refusal, *, reader: Person, on_paper: bool = False) -> Rows:
    """The refusal as one section of its case's record, without the rows that repeat the call."""
    sections = refusal_sections(refusal, reader=reader, on_paper=on_paper, with_call=False)
    return [row for _, rows in sections for row in rows]
