"""Bearer tokens for programs."""

import hashlib
import secrets

from django.db.models import CharField, Expression, QuerySet

from ems_field.agencies.models import Person, Token
from ems_field.prepared import prepared


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow hash would add only delay.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue_token(*, person: Person, label: str = "") -> str:
    secret = f"ems_{secrets.token_urlsafe(32)}"
    Token.objects.create(person=person, label=label, digest=_digest(secret))
    return secret


def callers() -> QuerySet[Person]:
    """Active people, with what nearly every call needs of their region."""
    people = Person.objects.filter(is_active=True).order_by()
    return people.select_related("region").defer("region__outline")


@prepared(CharField)
def _holders(digest: Expression) -> QuerySet[Person]:
    return callers().filter(tokens__digest=digest, tokens__revoked_at=None)


def person_holding(secret: str) -> Person | None:
    return next(iter(_holders(_digest(secret))), None)
