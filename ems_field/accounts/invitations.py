"""One-time links with which a person chooses their first password."""

import hashlib
import secrets
from smtplib import SMTPRecipientsRefused

from django.core.mail import send_mail
from django.db import transaction
from django.db.models import Q, QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from ems_field.accounts.models import Invitation
from ems_field.agencies.models import Person
from ems_field.errors import Problem, RefusedError


def _digest(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


def _account_digest(person: Person) -> str:
    return _digest(person.password, person.email)


def invitable(people: QuerySet[Person]) -> QuerySet[Person]:
    """Active people who have never signed in with a password. Anyone else resets theirs."""
    return people.filter(Q(last_login=None) | Q(password__startswith="!"), is_active=True)


def invitation_link(*, person: Person, origin: str) -> str:
    """Makes a new link, which ends any earlier one."""
    secret = secrets.token_urlsafe(24)
    values = {"digest": _digest(secret), "account": _account_digest(person), "made_at": timezone.now()}
    Invitation.objects.update_or_create(person=person, defaults=values)
    return origin + reverse("welcome", args=[secret])


def email_invitation(*, person: Person, origin: str) -> None:
    if not person.email:
        raise RefusedError(Problem.INVALID, f"There is no email address for {person.username}. Print a link.")
    earlier = Invitation.objects.filter(person=person).first()
    context = {"person": person, "link": invitation_link(person=person, origin=origin)}
    try:
        words = render_to_string("accounts/invitation_email.txt", context)
        send_mail("EMS Field: Your account", words, None, [person.email])
    except OSError as error:
        # Not a transaction, which on SQLite would hold up every request while the mail server answers.
        if earlier:
            earlier.save()
        else:
            Invitation.objects.filter(person=person).delete()
        if isinstance(error, SMTPRecipientsRefused):
            [(code, reason)] = error.recipients.values()
            raise RefusedError(
                Problem.INVALID,
                f"{person.username} was not emailed. For {person.email}, the mail server answered "
                f"{code}: {reason.decode(errors='replace')}",
            ) from error
        raise


def is_open(invitation: Invitation) -> bool:
    person = invitation.person
    is_current = timezone.now() < invitation.expires_at and invitation.account == _account_digest(person)
    return person.is_active and is_current


def open_invitation(secret: str) -> Invitation | None:
    found = Invitation.objects.filter(digest=_digest(secret)).select_related("person").first()
    return found if found and is_open(found) else None


def accept(*, invitation: Invitation, password: str) -> bool:
    """False if someone else has just used it."""
    invitation.person.set_password(password)
    with transaction.atomic():
        is_first, _ = Invitation.objects.filter(digest=invitation.digest).delete()
        if is_first:
            invitation.person.save(update_fields=["password"])
    return bool(is_first)
