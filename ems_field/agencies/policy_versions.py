"""Drafting and publishing a region's policy. A published version never changes."""

import hashlib

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from ems_field.agencies.models import Person, PolicyVersion, Region
from ems_field.errors import Problem, RefusedError
from ems_field.policy.loading import parse_policy
from ems_field.policy.updates import Update, shipped_update
from ems_field.tabular.grids import decode


def read_policy_file(content: bytes) -> str:
    """The text of a file saved as UTF-8, UTF-16 or Windows-1252, with any kind of line ending."""
    return decode(content, unit="Line").replace("\r\n", "\n").replace("\r", "\n")


def source_digest(version: PolicyVersion) -> str:
    return hashlib.sha256(version.source.encode()).hexdigest()


def _locked_region(region_id: int) -> Region:
    return Region.objects.select_for_update().get(pk=region_id)


def _stored_draft(version: PolicyVersion) -> PolicyVersion:
    region = _locked_region(version.region_id)
    draft = region.policy_versions.filter(pk=version.pk, published_at=None).first()
    if draft is None:
        raise RefusedError(
            Problem.CONFLICT, f"Version {version.number} is no longer a draft. Start a new one."
        )
    return draft


@transaction.atomic
def draft_policy(*, region: Region, source: str, note: str = "") -> PolicyVersion:
    parse_policy(source)
    versions = _locked_region(region.pk).policy_versions
    newest = versions.aggregate(number=Max("number"))["number"] or 0
    return versions.create(number=newest + 1, source=source, note=note)


def update_on_offer(region: Region) -> Update | None:
    """The newer shipped policy file, if there is one that the region has not yet published."""
    published = list(region.policy_versions.exclude(published_at=None).order_by("-number"))
    update = shipped_update((version.source for version in published), region.version_in_force.source)
    if update is None or any(version.note.startswith(update.title) for version in published):
        return None
    return None if update.source == region.version_in_force.source else update


@transaction.atomic
def draft_update(*, region: Region) -> PolicyVersion:
    """Drafts the shipped update. Asking twice gives the same draft, while that can still be published."""
    region = _locked_region(region.pk)
    update = update_on_offer(region)
    if update is None:
        raise RefusedError(Problem.CONFLICT, f"{region} already has the newest shipped policy.")
    later = region.policy_versions.filter(number__gt=region.version_in_force.number)
    waiting = later.filter(note__startswith=update.title).first()
    return waiting or draft_policy(region=region, source=update.source, note=update.note)


@transaction.atomic
def revise_draft(*, version: PolicyVersion, source: str, note: str) -> PolicyVersion:
    parse_policy(source)
    draft = _stored_draft(version)
    draft.source, draft.note = source, note
    draft.save(update_fields=["source", "note"])
    return draft


@transaction.atomic
def discard_draft(*, version: PolicyVersion) -> None:
    _stored_draft(version).delete()


@transaction.atomic
def publish_policy(*, version: PolicyVersion, actor: Person, seen_digest: str | None = None) -> PolicyVersion:
    """`seen_digest` is of the text that the publisher reviewed, which someone may have edited since."""
    draft = _stored_draft(version)
    region, outgoing = draft.region, draft.region.policy_version
    assert outgoing is not None
    if seen_digest not in (None, source_digest(draft)):
        raise RefusedError(Problem.CONFLICT, "The draft changed while you were reading. Review it again.")
    if outgoing.number > draft.number:
        raise RefusedError(
            Problem.CONFLICT,
            f"Version {outgoing.number} was published after this draft was started. "
            "Make your changes in a new draft, so that its changes are kept.",
        )
    # Staff may have set these on the region itself, so only a change in the file overrides them.
    for name in ("name", "time_zone"):
        if getattr(draft.policy, name) != getattr(outgoing.policy, name):
            setattr(region, name, getattr(draft.policy, name))
    draft.published_at, draft.published_by = timezone.now(), actor
    draft.save(update_fields=["published_at", "published_by"])
    region.policy_version = draft
    region.save(update_fields=["policy_version", "name", "time_zone"])
    return draft
