from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.html import format_html_join

from ems_field.agencies.regional_admin import ReadOnlyRegionalAdmin, RegionalAdmin
from ems_field.delivery.failing import last_outcome, recipient_of
from ems_field.delivery.forms import OutboundUrlForm
from ems_field.delivery.models import Channel, Delivery, Status, Webhook


class WebhookForm(OutboundUrlForm[Webhook]):
    pass


@admin.register(Webhook)
class WebhookAdmin(RegionalAdmin[Webhook]):
    form = WebhookForm
    list_display = ["url", "region", "is_active", "fault"]

    @admin.display(description="Fault")
    def fault(self, webhook: Webhook) -> str:
        if webhook.gone_at is None:
            return ""
        return f"Switched off: it answered 410 Gone at {timezone.localtime(webhook.gone_at):%Y-%m-%d %H:%M}"

    def save_model(self, request: HttpRequest, obj: Webhook, form: WebhookForm, change: bool) -> None:
        # Saving it switched off says that the fault has been seen, and that it is meant to stay off.
        obj.gone_at = None
        super().save_model(request, obj, form, change)

    def get_readonly_fields(self, request: HttpRequest, obj: Webhook | None = None) -> list[str]:
        return ["region", "secret", *(["fault"] if obj.gone_at else [])] if obj else []


@admin.register(Delivery)
class DeliveryAdmin(ReadOnlyRegionalAdmin[Delivery]):
    region_lookup = "request__region"
    list_display = ["created_at", "topic", "channel", "to", "status", "tries", "last_answer"]
    list_filter = ["status", "channel"]
    fields = ["message_id", "request", "topic", "channel", "to", "status", "due_at", "each_attempt", "body"]
    actions = ["retry"]
    change_list_template = "delivery/delivery_list.html"

    def to(self, delivery: Delivery) -> str:
        return recipient_of(delivery)

    def last_answer(self, delivery: Delivery) -> str:
        return last_outcome(delivery) if delivery.status != Status.SENT else ""

    @admin.display(description="Attempts")
    def each_attempt(self, delivery: Delivery) -> str:
        rows = ((f"{timezone.localtime(row.at):%Y-%m-%d %H:%M:%S}", row) for row in delivery.attempts.all())
        return format_html_join("", "<div>{} {}</div>", rows)

    @admin.action(description="Try again now")
    def retry(self, request: HttpRequest, deliveries: QuerySet[Delivery]) -> None:
        unsent = deliveries.exclude(status=Status.SENT)
        wanted = unsent.filter(channel=Channel.WEBHOOK).values("recipient")
        if Webhook.objects.filter(pk__in=wanted).exclude(gone_at=None).update(is_active=True, gone_at=None):
            self.message_user(request, "The webhook that answered 410 is switched on again.")
        count = unsent.update(status=Status.PENDING, due_at=timezone.now())
        self.message_user(request, f"{count} will be tried again.")
