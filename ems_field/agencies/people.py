"""Finding a person as signing in does, and noticing an email address that several share."""

from collections import Counter
from collections.abc import Iterable

from django.db.models import QuerySet

from ems_field.agencies.models import Person, Role

SHARING_MEANS = (
    "Whoever reads that mailbox can reset the password of each, and none can begin to use single sign-on."
)


def person_named(username: str, among: QuerySet[Person]) -> Person | None:
    """Ignores case, unless that fits two: release 1.0.0 let staff rename "ben" to "Ana" beside "ana"."""
    wanted = Person.normalize_username(username)
    # In Python, since SQLite knows the case of ASCII letters only.
    alike = [name for name in among.values_list("username", flat=True) if name.lower() == wanted.lower()]
    return among.filter(username=alike[0] if len(alike) == 1 else wanted).first()


def namesake_exists(username: str, *, besides: Person | None = None) -> bool:
    others = Person.objects.exclude(pk=besides.pk) if besides else Person.objects.all()
    return username.lower() in map(str.lower, others.values_list("username", flat=True))


def shared_addresses(people: Iterable[Person] | None = None) -> set[str]:
    """In lower case, among the active accounts of every region."""
    everyone = Person.objects.only("email", "is_active") if people is None else people
    holders = Counter(person.email.lower() for person in everyone if person.email and person.is_active)
    return {address for address, count in holders.items() if count > 1}


def sharing_warning(person: Person, shared: set[str]) -> str:
    """Names no other account, which may be another region's."""
    if not person.is_active or person.email.lower() not in shared:
        return ""
    return f"{person.username} shares {person.email} with another account. {SHARING_MEANS}"


def token_warning(person: Person) -> str:
    """Of changes to an account that are yet to be saved. Whoever holds its token may be a CAD."""
    if not (person.pk and person.tokens.filter(revoked_at=None).exists()):
        return ""
    if not person.is_active:
        return f"{person.username}'s tokens end for good, so a CAD that uses one is shut out."
    stored = Person.objects.get(pk=person.pk)
    if stored.role == Role.DISPATCHER and (person.role, person.region_id) != (stored.role, stored.region_id):
        return f"A CAD that uses a token of {person.username} can no longer dispatch for {stored.region}."
    return ""
