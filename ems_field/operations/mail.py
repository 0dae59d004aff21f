from collections.abc import Sequence
from smtplib import SMTPException

from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend


class NoMailServer(BaseEmailBackend):
    """Fails, so that an alert which went nowhere is never recorded as delivered."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        raise SMTPException("No mail server is set up. Set EMS_FIELD_EMAIL_URL.")
