"""Admin for regions, agencies, people, tokens, sites and aircraft."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.forms import UserChangeForm
from django.db import models
from django.http import HttpRequest
from django.utils import timezone
from django.utils.html import format_html

from ems_field.agencies.admin_forms import OutlineField, RegionForm, likely_slip
from ems_field.agencies.import_admin import ImportAdmin
from ems_field.agencies.imports.aircraft import AircraftImporter
from ems_field.agencies.imports.people import PersonImporter
from ems_field.agencies.imports.sites import SiteImporter
from ems_field.agencies.models import Agency, Aircraft, Person, Region, Role, Site, Token
from ems_field.agencies.people import namesake_exists, shared_addresses, sharing_warning, token_warning
from ems_field.agencies.regional_admin import RegionalAdmin, visible_regions
from ems_field.agencies.tokens import issue_token


def _may_export(request: HttpRequest) -> bool:
    return request.user.is_superuser or getattr(request.user, "may_export_identifiers", False)


def manageable_people(request: HttpRequest) -> models.QuerySet[Person]:
    """Whoever can set a person's password can become them, so nobody manages a more powerful account."""
    if request.user.is_superuser:
        return Person.objects.all()
    people = Person.objects.filter(region__in=visible_regions(request.user), is_superuser=False)
    return people if _may_export(request) else people.filter(may_export_identifiers=False)


class OneRegionAdmin(RegionalAdmin[Any]):
    """A record stays in its region, and points only at that region's records and places."""

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> type[forms.ModelForm[Any]]:
        base: Any = super().get_form(request, obj, change=change, **kwargs)

        class Form(base):  # type: ignore[misc]
            def clean(self) -> None:
                super().clean()
                region = self.cleaned_data.get("region", getattr(obj, "region", None))
                for name, value in list(self.cleaned_data.items()):
                    if isinstance(value, Agency | Site) and value.region != region:
                        self.add_error(name, f"{value} belongs to another region.")
                for prefix in ("", "away_"):
                    point = (self.cleaned_data.get(f"{prefix}{axis}") for axis in ("latitude", "longitude"))
                    if region and (slip := likely_slip(region, *point)):
                        self.add_error(f"{prefix}longitude", slip)

        if "region" in Form.base_fields:
            # Disabled, not read-only: Django skips the unique-name checks that involve a read-only field.
            Form.base_fields["region"].disabled = getattr(obj, "region", None) is not None
            Form.base_fields["region"].required = obj is None or not getattr(obj, "is_superuser", False)
        if "role" in Form.base_fields:
            Form.base_fields["role"].required = not getattr(obj, "is_superuser", False)
        return Form

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        return [*(["region"] if request.user.is_superuser else []), *self.list_filter]


@admin.register(Region)
class RegionAdmin(RegionalAdmin[Region]):
    region_lookup = "pk"
    form = RegionForm
    list_display = ["name", "slug", "time_zone", "dispatch_phone"]
    readonly_fields = ["slug"]
    formfield_overrides = {models.JSONField: {"form_class": OutlineField}}

    def has_add_permission(self, request: HttpRequest) -> bool:
        """A region starts from a policy file, with `add_region`."""
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Region | None = None) -> bool:
        return False


@admin.register(Agency)
class AgencyAdmin(OneRegionAdmin):
    list_display = ["name", "phone", "region"]
    search_fields = ["name"]


class PersonForm(UserChangeForm):  # type: ignore[type-arg]
    def clean_username(self) -> str:
        """Django ignores case only when a person is added, and signing in always does."""
        username: str = self.cleaned_data["username"]
        if "username" in self.changed_data and namesake_exists(username, besides=self.instance):
            raise self.instance.unique_error_message(Person, ["username"])
        return username


@admin.register(Person)
class PersonAdmin(ImportAdmin, OneRegionAdmin, UserAdmin[Person]):
    importer = PersonImporter
    form = PersonForm
    list_display = ["username", "call_sign", "last_name", "role", "agency", "is_active", "last_login"]
    list_filter = ["role", "is_active", "is_supervisor"]
    search_fields = ["username", "call_sign", "first_name", "last_name", "email"]
    filter_horizontal = []
    duty = ("Duty", {"fields": ["region", "role", "agency", "call_sign", "is_supervisor"]})
    contact = ("Contact", {"fields": ["first_name", "last_name", "email", "phone"]})

    def get_fieldsets(self, request: HttpRequest, obj: Person | None = None) -> Any:
        if obj is None:
            return [*self.add_fieldsets, self.duty, self.contact]
        access = ("Access", {"fields": ["is_active", "may_export_identifiers", "is_superuser"]})
        return [(None, {"fields": ["username", "password"]}), self.duty, self.contact, access]

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[Person]:
        return manageable_people(request).select_related("agency")

    def get_readonly_fields(self, request: HttpRequest, obj: Person | None = None) -> list[str]:
        locked = ["role", "is_active", "is_superuser"] if obj == request.user else []
        if not request.user.is_superuser:
            locked.append("is_superuser")
        if not _may_export(request):
            locked.append("may_export_identifiers")
        return locked

    def has_delete_permission(self, request: HttpRequest, obj: Person | None = None) -> bool:
        """The record names people, so an account is made inactive instead."""
        return False

    def save_model(self, request: HttpRequest, obj: Person, form: Any, change: bool) -> None:
        obj.is_staff = obj.is_superuser or obj.role == Role.STAFF
        if warning := token_warning(obj):
            self.message_user(request, warning, messages.WARNING)
        super().save_model(request, obj, form, change)
        if warning := sharing_warning(obj, shared_addresses()):
            self.message_user(request, warning, messages.WARNING)


@admin.register(Token)
class TokenAdmin(RegionalAdmin[Token]):
    region_lookup = "person__region"
    list_display = ["__str__", "person", "created_at", "revoked_at"]
    search_fields = ["label", "person__username"]
    actions = ["revoke"]

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[Token]:
        return super().get_queryset(request).filter(person__in=manageable_people(request))

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return super().formfield_for_foreignkey(
            db_field, request, queryset=manageable_people(request), **kwargs
        )

    def get_readonly_fields(self, request: HttpRequest, obj: Token | None = None) -> list[str]:
        return ["person", "created_at", "revoked_at"] if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: Token | None = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Token, form: Any, change: bool) -> None:
        if change:
            obj.save(update_fields=["label"])
            return
        secret = issue_token(person=obj.person, label=obj.label)
        obj.pk = obj.person.tokens.latest("pk").pk
        self.message_user(
            request, format_html("Copy this token now. It is shown once: <code>{}</code>", secret)
        )

    @admin.action(description="Revoke the selected tokens")
    def revoke(self, request: HttpRequest, queryset: models.QuerySet[Token]) -> None:
        live = queryset.filter(revoked_at=None)
        for token in live:
            self.log_change(request, token, "Revoked.")
        self.message_user(request, f"Tokens revoked: {live.update(revoked_at=timezone.now())}.")


@admin.register(Site)
class SiteAdmin(ImportAdmin, OneRegionAdmin):
    importer = SiteImporter
    list_display = ["name", "kind", "county", "trauma_level", "helipad", "source", "source_date", "is_active"]
    list_filter = ["kind", "trauma_level", "is_active"]
    search_fields = ["name", "county"]


@admin.register(Aircraft)
class AircraftAdmin(ImportAdmin, OneRegionAdmin):
    importer = AircraftImporter
    list_display = ["name", "aircraft_class", "operator", "base", "is_secondary", "is_available"]
    list_filter = ["aircraft_class", "is_available"]
    formfield_overrides = {models.JSONField: {"form_class": OutlineField}}
    search_fields = ["name", "operator"]
