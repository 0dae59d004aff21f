"""What a draft policy would change: in its text, and in the verdicts of recent cases."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import unified_diff

from ems_field.agencies.models import PolicyVersion
from ems_field.missions.models import Request
from ems_field.missions.recording import fingerprint
from ems_field.policy.answers import Assessment, Reason
from ems_field.policy.assess import assess, hospital_needs
from ems_field.policy.facts import PAST_VERDICTS, EnteredFacts
from ems_field.policy.rulebook import HOSPITAL_KINDS
from ems_field.policy.schema import Policy
from ems_field.review.policy_settings import SETTINGS, read_settings

RECENT_CASES = 500
# A digit too many or too few goes past this, and a considered change seldom does.
SUSPECT_FACTOR = 5


@dataclass(frozen=True)
class Rejudged:
    request: Request
    was: str
    would_be: str
    reasons: list[Reason]
    # Another kind of hospital, or another consult.
    other_changes: list[str] = field(default_factory=list)


def rejudge_recent_cases(draft: PolicyVersion) -> tuple[int, list[Rejudged]]:
    """How many cases were tried, and those given another verdict, kind of hospital or consult."""
    recent = (
        Request.objects.filter(region=draft.region, drill=False)
        .select_related("incident", "policy_version")
        .defer("policy_version__source")
        .order_by("-received_at")[:RECENT_CASES]
    )
    earlier = {version.pk: version for version in draft.region.policy_versions.all()}
    policy, changed = draft.policy, []
    for request in recent:
        answer = assess(policy, request.facts)
        other_changes = _consult_changes(request.assessment, answer)
        was, would_be = (
            _hospital(each, request.facts) for each in (earlier[request.policy_version_id].policy, policy)
        )
        if was != would_be:
            other_changes.insert(0, f"Hospital: {would_be}, in place of {was}.")
        if answer["verdict"] != request.verdict or other_changes:
            verdicts = PAST_VERDICTS[request.verdict], PAST_VERDICTS[answer["verdict"]]
            reasons = [] if answer["verdict"] == "no_policy" else answer["reasons"]
            changed.append(Rejudged(request, *verdicts, reasons, other_changes))
    return len(recent), changed


def _hospital(policy: Policy, facts: EnteredFacts) -> str:
    needs = hospital_needs(policy, facts)
    return f"the nearest {HOSPITAL_KINDS[needs[0]['need'] if needs else 'any']}"


def _consult_changes(was: Assessment, would_be: Assessment) -> list[str]:
    before, after = (
        {each["clause"]: each["text"] for each in one.get("consults", [])} for one in (was, would_be)
    )
    return [
        *(f"New consult: {text} ({clause})." for clause, text in after.items() if clause not in before),
        *(
            f"No longer a consult: {text} ({clause})."
            for clause, text in before.items()
            if clause not in after
        ),
    ]


def changed_settings(draft: PolicyVersion) -> list[tuple[str, list[str], list[str]]]:
    """Each plain field that differs from the version in force: its label, what goes, and what comes."""
    old, new = (read_settings(each.source, each.policy) for each in (draft.region.version_in_force, draft))
    rows = []
    for name, setting in SETTINGS.items():
        was, now = setting.in_words(old[name]), setting.in_words(new[name])
        goes, comes = [each for each in was if each not in now], [each for each in now if each not in was]
        if was != now:
            rows.append((str(setting.field.label), *((goes, comes) if goes or comes else (was, now))))
    return rows


def _half_made_changes(was: Policy, now: Policy) -> Iterator[str]:
    if now.name != was.name:
        yield f"This file is for {now.name}, and would replace that of {was.name}. Is the region right?"
    checks = {item.id: item for item in was.landing_zone.checklist}
    for item in now.landing_zone.checklist:
        old = checks.get(item.id)
        if old and item.label == old.label:
            continue
        change = f"The check “{old.label}” becomes" if old else "There is a new check,"
        yield f"{change} “{item.label}”. Is Yes the safe answer to it?"
        if old and item.topic and item.topic == old.topic:
            yield f"“{item.label}” is still named to a pilot as “{item.topic}”. Does it still check that?"
    english, spanish = was.refusal.en != now.refusal.en, was.refusal.es != now.refusal.es
    if english != spanish:
        changed, kept = ("English", "Spanish") if english else ("Spanish", "English")
        yield f"The {changed} refusal wording changes and the {kept} does not. Do they still say the same?"


def draft_questions(draft: PolicyVersion) -> dict[str, str]:
    """Likely slips that rejudging cannot show. Each must be confirmed, by its key, to publish."""
    in_force = draft.region.version_in_force
    old, new = (read_settings(each.source, each.policy) for each in (in_force, draft))
    questions = list(_half_made_changes(in_force.policy, draft.policy))
    for name, setting in SETTINGS.items():
        was, now = old[name], new[name]
        if (
            isinstance(was, int | float)
            and isinstance(now, int | float)
            and 0 < min(was, now) * SUSPECT_FACTOR <= max(was, now)
        ):
            questions.append(f"{setting.field.label} goes from {was:g} to {now:g}. Is that meant?")
    return {fingerprint(question): question for question in questions}


def changed_lines(draft: PolicyVersion) -> list[str]:
    """A unified diff from the version in force, without its two file headers."""
    in_force = draft.region.version_in_force
    return list(unified_diff(in_force.source.splitlines(), draft.source.splitlines(), lineterm=""))[2:]
