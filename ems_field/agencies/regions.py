"""Creating and finding regions."""

from django.db import transaction
from django.utils import timezone

from ems_field.agencies.models import PolicyVersion, Region
from ems_field.errors import Problem, RefusedError


@transaction.atomic
def create_region(*, slug: str, policy_source: str, is_demo: bool = False) -> Region:
    first = PolicyVersion(number=1, source=policy_source, published_at=timezone.now())
    policy = first.policy
    if Region.objects.filter(slug=slug).exists():
        raise RefusedError(Problem.CONFLICT, f"The region “{slug}” already exists.", field="region")
    region = Region.objects.create(slug=slug, name=policy.name, time_zone=policy.time_zone, is_demo=is_demo)
    first.region = region
    first.save()
    region.policy_version = first
    region.save(update_fields=["policy_version"])
    return region


def region_named(slug: str) -> Region:
    region = Region.objects.select_related("policy_version").filter(slug=slug).first()
    if region is None:
        known = ", ".join(Region.objects.values_list("slug", flat=True)) or "none yet"
        raise RefusedError(Problem.INVALID, f"There is no region “{slug}”. Regions: {known}.", field="region")
    return region
