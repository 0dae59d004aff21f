"""Decisions to go by ground, as a reviewer reads them."""

from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone

from ems_field.agencies.regional_admin import ReadOnlyRegionalAdmin
from ems_field.field.models import GroundDecision
from ems_field.geo.formats import ddm
from ems_field.missions.models import Request
from ems_field.missions.schemas import Amendable
from ems_field.missions.wording import past_verdict
from ems_field.policy.assess import turns_on_extrication
from ems_field.policy.facts import MET, age_words, lenient_facts
from ems_field.ui.pdf import Rows, Section
from ems_field.ui.record_admin import RecordAdmin

TOTALS = {"ground_total_min": "By ground", "air_total_min": "By air", "saved_min": "Air would have saved"}


def _decision(decision: GroundDecision, known: Amendable) -> Rows:
    later = Request.objects.filter(region=decision.region, pk=decision.request_id or decision.pk).first()
    return [
        ("Decided", f"{timezone.localtime(decision.decided_at, decision.region.zone):%Y-%m-%d %H:%M}"),
        ("By", ", ".join(map(str, filter(None, [decision.author, decision.author.agency])))),
        ("Handed over for", decision.written_by),
        ("Driving to", known.ground_destination),
        ("The crew's reason", decision.reason),
        ("Aircraft asked for afterwards", later),
        ("Drill", "Yes" if decision.drill else None),
    ]


def _advice(decision: GroundDecision) -> str:
    policy, facts = decision.policy_version.policy, decision.known.get("facts") or {}
    return past_verdict(decision.verdict, is_open=turns_on_extrication(policy, facts, decision.verdict))


def _verdict(decision: GroundDecision) -> Rows:
    reasons = [] if decision.verdict == "no_policy" else decision.assessment["reasons"]
    times = decision.assessment["times"]
    return [
        ("Verdict", _advice(decision)),
        ("Policy", decision.policy_version),
        *((MET[reason["met"]], f"{reason['text']} ({reason['clause']})") for reason in reasons),
        *((label, f"{times[name]:g} min") for name, label in TOTALS.items() if times[name] is not None),
    ]


def _scene(known: Amendable) -> Rows:
    place = known.location
    return [
        ("Incident", known.incident_name),
        ("What happened", known.nature),
        ("Place", place and (place.description or place.unread)),
        ("Position", place and place.point and ddm(place.point)),
        ("County", known.county),
    ]


def _answers(decision: GroundDecision, known: Amendable) -> Rows:
    policy = decision.policy_version.policy
    rows: Rows = [("Sex", known.sex), ("Last known well", known.last_known_well)]
    for name, value in lenient_facts(known.facts, policy)[0].items():
        fact = policy.vocabulary.facts[name]
        if isinstance(value, str | list):
            chosen = value if isinstance(value, list) else [value]
            words = "; ".join(fact.choices[choice] for choice in chosen) or "None"
        elif typed := (known.qualified_vitals or {}).get(name):
            words = typed
        else:
            words = age_words(value) if name == "age_years" else f"{value:g} {fact.unit}".rstrip()
        rows.append((fact.label, f"{words} (estimate)" if name in (known.estimated or []) else words))
    return rows + [(label, f"“{typed}”, not read") for label, typed in (known.unread or {}).items()]


@admin.register(GroundDecision)
class GroundDecisionAdmin(ReadOnlyRegionalAdmin[GroundDecision], RecordAdmin[GroundDecision]):
    list_display = ["decided_at", "author", "advice", "reason", "driving_to", "drill"]
    list_filter = ["verdict", "drill"]
    list_select_related = ["author", "policy_version"]

    @admin.display(description="Verdict", ordering="verdict")
    def advice(self, decision: GroundDecision) -> str:
        return _advice(decision)

    def driving_to(self, decision: GroundDecision) -> str:
        return str(decision.known.get("ground_destination", ""))

    def sections(self, request: HttpRequest, record: GroundDecision, *, on_paper: bool) -> list[Section]:
        known = Amendable.model_validate(record.known)
        sections = {
            "Decision": _decision(record, known),
            "What the policy advised": _verdict(record),
            "Scene": _scene(known),
            "What the crew knew": _answers(record, known),
        }
        return [(title, [row for row in rows if row[1]]) for title, rows in sections.items()]
