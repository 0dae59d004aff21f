from typing import Any

from allauth.account.decorators import secure_admin_login
from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialToken
from django.contrib import admin
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from ems_field.accounts.devices import sign_out_devices
from ems_field.accounts.models import SignIn
from ems_field.accounts.people_admin import InvitingPersonAdmin
from ems_field.accounts.people_admin import sign_out_people as sign_out_people
from ems_field.agencies.admin import manageable_people
from ems_field.agencies.models import Person
from ems_field.agencies.regional_admin import ReadOnlyRegionalAdmin

# Admin's own form would skip the second factor.
admin.site.login = secure_admin_login(admin.site.login)  # type: ignore[method-assign]
# These libraries' pages know nothing of regions, and some show secrets.
admin.site.unregister([Authenticator, EmailAddress, Group, SocialAccount, SocialApp, SocialToken])
admin.site.unregister(Person)
admin.site.register(Person, InvitingPersonAdmin)


@admin.register(SignIn)
class SignInAdmin(ReadOnlyRegionalAdmin[SignIn]):
    region_lookup = "person__region"
    list_display = fields = ("person", "signed_in_at", "last_used", "device")
    search_fields = ["person__username", "person__call_sign", "person__last_name", "device"]
    ordering = ["-signed_in_at"]
    actions = ["sign_out"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[SignIn]:
        rows = super().get_queryset(request).select_related("person")
        return rows.filter(person__in=manageable_people(request), expire_date__gt=timezone.now())

    @admin.display(description="Last used (UTC date)")
    def last_used(self, sign_in: SignIn) -> str | None:
        return sign_in.get_decoded().get("renewed_on")

    @admin.action(description="Sign out the selected devices")
    def sign_out(self, request: HttpRequest, queryset: QuerySet[SignIn]) -> None:
        self.log_deletions(request, queryset)
        count = sign_out_devices(sign_ins=queryset)
        self.message_user(request, f"Devices signed out, with their notifications stopped: {count}.")


@admin.register(Authenticator)
class AuthenticatorAdmin(ReadOnlyRegionalAdmin[Any]):
    region_lookup = "user__region"
    list_display = fields = ("user", "type", "created_at", "last_used_at")
    actions = ["remove"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).filter(user__in=manageable_people(request))

    @admin.action(description="Remove these people's second factor, after a lost phone")
    def remove(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        doomed = Authenticator.objects.filter(user__in=list(queryset.values_list("user", flat=True)))
        self.log_deletions(request, doomed)
        doomed.delete()
        self.message_user(request, "Removed. They can set up a new authenticator app after signing in.")
