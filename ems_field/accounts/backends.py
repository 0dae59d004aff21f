from allauth.account.auth_backends import AuthenticationBackend

from ems_field.agencies.models import Person


class PersonBackend(AuthenticationBackend):  # type: ignore[misc]
    def get_user(self, user_id: int) -> Person | None:
        # One query, since every open screen asks once a second.
        return (
            Person.objects.select_related("region__policy_version").filter(pk=user_id, is_active=True).first()
        )
