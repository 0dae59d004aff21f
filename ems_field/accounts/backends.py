from allauth.account.auth_backends import AuthenticationBackend
from django.db.models import BigIntegerField, Expression, QuerySet

from ems_field.agencies.models import Person
from ems_field.agencies.tokens import callers
from ems_field.prepared import prepared


@prepared(BigIntegerField)
def _caller(person_id: Expression) -> QuerySet[Person]:
    return callers().filter(pk=person_id)


class PersonBackend(AuthenticationBackend):  # type: ignore[misc]
    def get_user(self, user_id: int) -> Person | None:
        return next(iter(_caller(user_id)), None)
