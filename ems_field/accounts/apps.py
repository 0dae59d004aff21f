from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in, user_logged_out


class AccountsConfig(AppConfig):
    name = "ems_field.accounts"
    verbose_name = "Sign-in"

    def ready(self) -> None:
        from ems_field.accounts import devices

        user_logged_in.connect(devices.describe_sign_in)
        user_logged_out.connect(devices.stop_notifications)
