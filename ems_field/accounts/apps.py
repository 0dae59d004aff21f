from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in, user_logged_out
from django.db.models.signals import post_save, pre_save


class AccountsConfig(AppConfig):
    name = "ems_field.accounts"
    verbose_name = "Sign-in"

    def ready(self) -> None:
        from ems_field.accounts import devices
        from ems_field.agencies.imports.people import saving_people
        from ems_field.agencies.models import Person

        user_logged_in.connect(devices.describe_sign_in)
        user_logged_out.connect(devices.stop_notifications)
        for saving in (pre_save, post_save, saving_people):
            saving.connect(devices.end_access_of_inactive, sender=Person)
