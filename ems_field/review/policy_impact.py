"""What a draft policy would change: in its text, and in the verdicts of recent cases."""

from dataclasses import dataclass
from difflib import unified_diff
from typing import Any

from ems_field.agencies.models import PolicyVersion
from ems_field.missions.models import Request
from ems_field.policy.assess import assess
from ems_field.policy.facts import VERDICTS

RECENT_CASES = 500


@dataclass(frozen=True)
class Rejudged:
    request: Request
    was: str
    would_be: str
    reasons: list[dict[str, Any]]


def rejudge_recent_cases(draft: PolicyVersion) -> tuple[int, list[Rejudged]]:
    """How many cases were tried, and those whose recorded verdict the draft would not give."""
    recent = (
        Request.objects.filter(region=draft.region, drill=False)
        .select_related("incident", "policy_version")
        .defer("policy_version__source")
        .order_by("-received_at")[:RECENT_CASES]
    )
    policy, changed = draft.policy, []
    for request in recent:
        answer = assess(policy, request.facts)
        if answer["verdict"] != request.verdict:
            verdicts = VERDICTS[request.verdict], VERDICTS[answer["verdict"]]
            changed.append(Rejudged(request, *verdicts, answer["reasons"]))
    return len(recent), changed


def changed_lines(draft: PolicyVersion) -> list[str]:
    """A unified diff from the version in force, without its two file headers."""
    in_force = draft.region.policy_version
    assert in_force is not None
    return list(unified_diff(in_force.source.splitlines(), draft.source.splitlines(), lineterm=""))[2:]
