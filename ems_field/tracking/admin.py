from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from ems_field.agencies.regional_admin import RegionalAdmin
from ems_field.delivery.forms import OutboundUrlForm
from ems_field.positions.models import Feed, Tracker
from ems_field.positions.trackers import give_secret


class FeedForm(OutboundUrlForm[Feed]):
    key = forms.CharField(
        required=False,
        max_length=300,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="Never shown again. Left blank, it stays as it is, unless the URL changes.",
    )

    def clean_key(self) -> str:
        # A stored key must not follow the feed to another server.
        return str(self.cleaned_data["key"] or ("" if "url" in self.changed_data else self.instance.key))

    def clean(self) -> None:
        super().clean()
        given = self.cleaned_data
        if given.get("key_header") and given.get("key") == "":
            self.add_error("key", "Give the key, or clear its header.")
        elif self.data.get("key") and given.get("key_header") == "":
            self.add_error("key_header", "Name the header that carries the key.")


@admin.register(Feed)
class FeedAdmin(RegionalAdmin[Feed]):
    form = FeedForm
    list_display = ["__str__", "region", "is_active", "heard_at", "fault"]

    def get_readonly_fields(self, request: HttpRequest, obj: Feed | None = None) -> list[str]:
        return ["region", "heard_at", "fault"] if obj else []


@admin.register(Tracker)
class TrackerAdmin(RegionalAdmin[Tracker]):
    region_lookup = "aircraft__region"
    list_display = ["__str__", "aircraft", "is_active", "heard_at", "fault"]
    actions = ["replace_secret"]

    def get_readonly_fields(self, request: HttpRequest, obj: Tracker | None = None) -> list[str]:
        return ["heard_at", "fault"] if obj else []

    def _show_new_secret(self, request: HttpRequest, tracker: Tracker) -> None:
        path = reverse("tracking:osmand")
        url = settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)
        words = (
            "On {}, set the server URL to <code>{}</code> and the device identifier to <code>{}</code>. {}"
        )
        self.message_user(
            request, format_html(words, tracker, url, give_secret(tracker), "It is shown once.")
        )

    def save_model(self, request: HttpRequest, obj: Tracker, form: Any, change: bool) -> None:
        if change:
            obj.save()
        else:
            self._show_new_secret(request, obj)

    @admin.action(description="Replace the selected trackers' secrets")
    def replace_secret(self, request: HttpRequest, trackers: QuerySet[Tracker]) -> None:
        for tracker in trackers:
            self._show_new_secret(request, tracker)
            self.log_change(request, tracker, "Replaced its secret.")
