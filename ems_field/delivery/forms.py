from typing import TypeVar

from django import forms
from django.conf import settings

from ems_field.delivery.models import Webhook
from ems_field.delivery.outbound import SendError, checked_addresses
from ems_field.positions.models import Feed

M = TypeVar("M", Webhook, Feed)


class OutboundUrlForm(forms.ModelForm[M]):
    """A URL that staff type must lie outside the server's network. Only the operator's may not."""

    def clean_url(self) -> str:
        url: str = self.cleaned_data["url"]
        if "url" in self.changed_data:
            try:
                checked_addresses(url, allow_internal=settings.ALLOW_INTERNAL_ADDRESSES)
            except SendError as error:
                raise forms.ValidationError(str(error)) from error
            self.instance.set_by_operator = False
        return url
