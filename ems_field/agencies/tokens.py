"""Bearer tokens for programs."""

import hashlib
import secrets

from ems_field.agencies.models import Person, Token


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow hash would add only delay.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue_token(*, person: Person, label: str = "") -> str:
    secret = f"ems_{secrets.token_urlsafe(32)}"
    Token.objects.create(person=person, label=label, digest=_digest(secret))
    return secret


def person_holding(secret: str) -> Person | None:
    return (
        Person.objects.select_related("region__policy_version")
        .filter(is_active=True, tokens__digest=_digest(secret), tokens__revoked_at=None)
        .first()
    )
