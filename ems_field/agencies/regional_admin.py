"""The base of every admin page: staff see their own region, and a superuser sees all."""

from datetime import MAXYEAR, MINYEAR, timedelta
from typing import Any, TypeVar

from django.contrib import admin
from django.contrib.auth.models import AnonymousUser
from django.db import models
from django.forms import DateInput, DateTimeField, DateTimeInput, ModelChoiceField
from django.http import HttpRequest
from django.utils.dateparse import parse_datetime

from ems_field.agencies.models import Person, Region, Role

M = TypeVar("M", bound=models.Model)


def visible_regions(user: Person | AnonymousUser) -> models.QuerySet[Region]:
    if isinstance(user, Person) and user.is_superuser:
        return Region.objects.all()
    if isinstance(user, Person) and user.role == Role.STAFF and user.region_id is not None:
        return Region.objects.filter(pk=user.region_id)
    return Region.objects.none()


def administers(request: HttpRequest) -> bool:
    user = request.user
    if not isinstance(user, Person) or not user.is_active:
        return False
    return user.is_superuser or (user.role == Role.STAFF and user.region_id is not None)


def _is_unstorable_time(text: str) -> bool:
    """PostgreSQL has no offset of 16 hours or more, and converting the first or last year can overflow."""
    try:
        moment = parse_datetime(text)
    except ValueError:
        return False
    if moment is None:
        return False
    return not MINYEAR < moment.year < MAXYEAR or abs(moment.utcoffset() or timedelta()) >= timedelta(
        hours=16
    )


class RegionalAdmin(admin.ModelAdmin[M]):
    """The staff role is the permission; Django's per-model permissions are not used."""

    region_lookup = "region"
    # Admin's own pickers have no labels, and need inline styles that the content security policy forbids.
    formfield_overrides = {
        models.DateField: {"widget": DateInput({"type": "date"}, "%Y-%m-%d")},
        models.DateTimeField: {
            "form_class": DateTimeField,
            "widget": DateTimeInput({"type": "datetime-local", "step": 1}, "%Y-%m-%dT%H:%M:%S"),
        },
    }

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[M]:
        rows = super().get_queryset(request)
        if request.user.is_superuser:
            return rows
        return rows.filter(**{self.region_lookup: getattr(request.user, "region_id", None)})

    def formfield_for_foreignkey(
        self, db_field: models.ForeignKey[Any, Any], request: HttpRequest, **kwargs: Any
    ) -> ModelChoiceField[Any] | None:
        related: Any = db_field.related_model
        regions = visible_regions(request.user)
        if related is Region:
            kwargs |= {"queryset": regions, "initial": getattr(request.user, "region_id", None)}
        elif hasattr(related, "region"):
            kwargs["queryset"] = kwargs.get("queryset", related._default_manager).filter(region__in=regions)
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """A record that is in use stays whoever asks, so a lack of permission is not the reason to give."""
        deleted, counts, not_permitted, protected = super().get_deleted_objects(objs, request)
        return deleted, counts, set() if protected else not_permitted, protected

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        return not _is_unstorable_time(value) and super().lookup_allowed(lookup, value, request)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return administers(request)

    def has_view_permission(self, request: HttpRequest, obj: M | None = None) -> bool:
        return administers(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return administers(request)

    def has_change_permission(self, request: HttpRequest, obj: M | None = None) -> bool:
        return administers(request)

    def has_delete_permission(self, request: HttpRequest, obj: M | None = None) -> bool:
        return administers(request)


class ReadOnlyRegionalAdmin(RegionalAdmin[M]):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: M | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: M | None = None) -> bool:
        return False
