"""django-allauth's forms, in our words and fit for a touch keyboard."""

from typing import Any

from allauth.account import forms as account
from allauth.mfa.base import forms as second_factor
from allauth.mfa.totp.forms import ActivateTOTPForm
from django import forms

LABELS = {
    "oldpassword": "Current password",
    "password1": "New password",
    "password2": "New password, again",
    "email": "Email address",
    "code": "Code",
}
HELP = {"password1": "12 or more characters, and not a common password."}
KEYBOARDS = {"login": {"autocapitalize": "none", "autocorrect": "off"}, "code": {"inputmode": "numeric"}}


class Reworded(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.label, field.help_text = LABELS.get(name, field.label), HELP.get(name, "")
            field.widget.attrs.pop("placeholder", None)
            field.widget.attrs |= KEYBOARDS.get(name, {})


class SignInForm(Reworded, account.LoginForm):  # type: ignore[misc]
    def add_prefix(self, field_name: str) -> str:
        return "username" if field_name == "login" else field_name


class ConfirmPasswordForm(Reworded, account.ReauthenticateForm): ...  # type: ignore[misc]


class ChangePasswordForm(Reworded, account.ChangePasswordForm): ...  # type: ignore[misc]


class AskForResetForm(Reworded, account.ResetPasswordForm): ...  # type: ignore[misc]


class ResetPasswordForm(Reworded, account.ResetPasswordKeyForm): ...  # type: ignore[misc]


class FirstPasswordForm(Reworded, account.SetPasswordForm): ...  # type: ignore[misc]


class CodeForm(Reworded, second_factor.AuthenticateForm): ...  # type: ignore[misc]


class ConfirmCodeForm(Reworded, second_factor.ReauthenticateForm): ...  # type: ignore[misc]


class EnrolForm(Reworded, ActivateTOTPForm): ...  # type: ignore[misc]
