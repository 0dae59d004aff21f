from django.apps import AppConfig


class TrackingConfig(AppConfig):
    name = "ems_field.tracking"

    def ready(self) -> None:
        from ems_field.delivery.worker import SIDE_JOBS
        from ems_field.tracking.feeds import keep_polling

        SIDE_JOBS.add(keep_polling)
