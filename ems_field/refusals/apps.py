from django.apps import AppConfig


class RefusalsConfig(AppConfig):
    name = "ems_field.refusals"

    def ready(self) -> None:
        from ems_field.missions.recording import subscribe
        from ems_field.refusals.services import attach_early_refusals

        subscribe(attach_early_refusals)
