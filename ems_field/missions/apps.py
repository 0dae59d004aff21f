from django.apps import AppConfig
from django.db.models.signals import post_migrate


class MissionsConfig(AppConfig):
    name = "ems_field.missions"

    def ready(self) -> None:
        from ems_field.missions.upgrading import after_migrating

        post_migrate.connect(after_migrating, sender=self)
