"""Everything known of one request, as sections for the case page and its PDF."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from ems_field.agencies.models import Person
from ems_field.geo.formats import ddm
from ems_field.missions.models import Request
from ems_field.missions.presenting import present
from ems_field.policy.facts import FACTS, FINDINGS, VERDICTS
from ems_field.refusals.models import Refusal
from ems_field.refusals.record import in_words, read_refusal
from ems_field.review.flags import FLAGS
from ems_field.review.models import ReviewEntry
from ems_field.ui.pdf import Section

MET = {True: "Met", False: "Not met", None: "Unknown"}
TIMES = {
    "ground_total_min": "Ground total, min",
    "air_total_min": "Air total, min",
    "saved_min": "Saved by air, min",
    "latest_air_eta_min": "Latest useful ETA, min",
}


def flag_labels(request: Request, *, has_weak_refusal: bool) -> list[str]:
    summary = getattr(request, "summary", None)
    flags = [*(summary.flags.split() if summary else []), *(["refusal"] if has_weak_refusal else [])]
    return [FLAGS[flag] for flag in flags]


def _rows(values: dict[str, Any]) -> list[tuple[str, object]]:
    return [
        (name[:1].upper() + name[1:].replace("_", " "), in_words(value))
        for name, value in values.items()
        if value not in (None, "", [], {})
    ]


def _facts(request: Request) -> Iterable[tuple[str, object]]:
    for name, value in request.facts.items():
        label = FACTS[name].label if name in FACTS else name
        if problem := request.fact_problems.get(name):
            yield label, f"{value} (read as unknown: {problem})"
        else:
            yield (
                label,
                in_words([FINDINGS[found] for found in value] or "None" if name == "findings" else value),
            )


def case_sections(request: Request, *, reader: Person, on_paper: bool) -> list[Section]:
    def local(moment: datetime) -> str:
        return f"{moment.astimezone(request.region.zone):%Y-%m-%d %H:%M:%S}"

    told, incident, assessment = present(request), request.incident, request.assessment
    refusals = list(
        Refusal.objects.filter(request=request, region=request.region).select_related("region", "author")
    )
    overview = {
        "state": told["state_label"] + (" (DRILL)" if request.drill else ""),
        "flags": flag_labels(request, has_weak_refusal=any(refusal.concerns for refusal in refusals)),
        "made": f"{local(request.created_at)} by {request.author}",
        "location": [part for part in (incident.description, incident.point and ddm(incident.point)) if part],
        "hazards": incident.hazards,
        **request.details,
        "approval": request.approval,
        "aircraft": told["aircraft"],
        "policy": str(request.policy_version),
        "id": str(request.pk),
    }
    reasons = [
        (reason["clause"], f"{MET[reason['met']]}: {reason['text']}") for reason in assessment["reasons"]
    ]
    entries = ReviewEntry.objects.filter(request=request).select_related("author", "assignee")
    return [
        ("Request", _rows(overview)),
        ("Assessment", [("Verdict", VERDICTS[request.verdict]), *reasons]),
        ("Time chart", _rows({label: assessment["times"][name] for name, label in TIMES.items()})),
        ("Facts", list(_facts(request))),
        ("Landing zone", _rows({**incident.landing_zone, "warnings": told["lz_warnings"]})),
        ("Cancellation", _rows({**(told["cancellation"] or {}), "reason_label": None})),
        *(("Refusal", read_refusal(refusal, reader=reader, on_paper=on_paper)) for refusal in refusals),
        (
            "Timeline",
            [(local(event["at"]), f"{event['text']} ({event['actor']})") for event in told["events"]],
        ),
        ("Review", [(f"{local(entry.at)}, {entry.author}", str(entry)) for entry in entries]),
    ]
