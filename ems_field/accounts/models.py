from datetime import datetime, timedelta

from django.contrib.sessions.backends.base import SessionBase
from django.contrib.sessions.base_session import AbstractBaseSession
from django.db import models

from ems_field.agencies.models import Person

INVITATION_LASTS = timedelta(days=7)


class SignIn(AbstractBaseSession):
    """A browser's session and its owner, so that a lost tablet's can be found and ended."""

    # Admin shows a row's id in its pages, and the session key is a secret.
    id = models.CharField(primary_key=True, max_length=64)
    session_key = models.CharField(max_length=40, unique=True)
    person = models.ForeignKey(Person, models.CASCADE, null=True, related_name="sign_ins")
    device = models.CharField(max_length=200, blank=True)
    signed_in_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = "signed-in device"

    def __str__(self) -> str:
        return f"A device of {self.person}"

    @classmethod
    def get_session_store_class(cls) -> type[SessionBase]:
        from ems_field.accounts.sessions import SessionStore

        return SessionStore


class Invitation(models.Model):
    """A link with which to choose a password. Only its hash is stored."""

    person = models.OneToOneField(Person, models.CASCADE, related_name="invitation")
    digest = models.CharField(max_length=64, unique=True)
    # A hash of the person's password and email address then. Changing either ends the link.
    account = models.CharField(max_length=64)
    made_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Invitation of {self.person}"

    @property
    def expires_at(self) -> datetime:
        return self.made_at + INVITATION_LASTS
