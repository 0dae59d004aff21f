"""The session engine."""

import hashlib
from typing import Any

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends import db
from django.contrib.sessions.backends.base import UpdateError
from django.db import OperationalError
from django.db.models import CharField, DateTimeField, Expression, QuerySet
from django.utils import timezone

from ems_field.accounts.models import SignIn
from ems_field.prepared import prepared

STAFF_SIGN_IN_S = 12 * 60 * 60


@prepared(CharField, DateTimeField)
def _stored_data(session_key: Expression, now: Expression) -> QuerySet[SignIn, str]:
    unexpired = SignIn.objects.filter(session_key=session_key, expire_date__gt=now)
    return unexpired.values_list("session_data", flat=True)


class SessionStore(db.SessionStore):
    @classmethod
    def get_model_class(cls) -> type[SignIn]:
        return SignIn

    def load(self) -> dict[str, Any]:
        stored = _stored_data(self.session_key, timezone.now())
        return self.decode(stored[0]) if stored else super().load()

    def set_expiry(self, value: Any) -> None:
        # Staff read patients' names, so theirs is short, whatever allauth asks for.
        super().set_expiry(STAFF_SIGN_IN_S if self.get("is_staff") else value)

    def save(self, must_create: bool = False) -> None:
        try:
            super().save(must_create)
        except UpdateError as error:
            # Django reads any failure here as a sign-out in another tab, and answers 400.
            if isinstance(error.__context__, OperationalError):
                raise error.__context__ from None
            raise

    def create_model_instance(self, data: dict[str, Any]) -> SignIn:
        row = super().create_model_instance(data)
        assert isinstance(row, SignIn)
        row.id = hashlib.sha256(row.session_key.encode()).hexdigest()
        row.person_id = data.get(SESSION_KEY)
        row.device, row.signed_in_at = data.get("device", ""), data.get("signed_in_at")
        return row
