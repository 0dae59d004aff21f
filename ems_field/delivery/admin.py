from django import forms
from django.conf import settings
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.html import format_html_join

from ems_field.agencies.regional_admin import ReadOnlyRegionalAdmin, RegionalAdmin
from ems_field.delivery.models import Delivery, Status, Webhook
from ems_field.delivery.outbound import SendError, checked_addresses


class WebhookForm(forms.ModelForm[Webhook]):
    def clean_url(self) -> str:
        url: str = self.cleaned_data["url"]
        if "url" in self.changed_data:
            try:
                checked_addresses(url, allow_internal=settings.ALLOW_INTERNAL_ADDRESSES)
            except SendError as error:
                raise forms.ValidationError(str(error)) from error
            self.instance.set_by_operator = False
        return url


@admin.register(Webhook)
class WebhookAdmin(RegionalAdmin[Webhook]):
    form = WebhookForm
    list_display = ["url", "region", "is_active"]

    def get_readonly_fields(self, request: HttpRequest, obj: Webhook | None = None) -> list[str]:
        return ["region", "secret"] if obj else []


@admin.register(Delivery)
class DeliveryAdmin(ReadOnlyRegionalAdmin[Delivery]):
    region_lookup = "request__region"
    list_display = ["created_at", "topic", "channel", "status", "tries"]
    list_filter = ["status", "channel"]
    fields = ["message_id", "request", "topic", "channel", "status", "due_at", "each_attempt", "body"]
    actions = ["retry"]
    change_list_template = "delivery/delivery_list.html"

    @admin.display(description="Attempts")
    def each_attempt(self, delivery: Delivery) -> str:
        rows = ((f"{timezone.localtime(row.at):%Y-%m-%d %H:%M:%S}", row) for row in delivery.attempts.all())
        return format_html_join("", "<div>{} {}</div>", rows)

    @admin.action(description="Try again now")
    def retry(self, request: HttpRequest, deliveries: QuerySet[Delivery]) -> None:
        count = deliveries.exclude(status=Status.SENT).update(status=Status.PENDING, due_at=timezone.now())
        self.message_user(request, f"{count} will be tried again.")
