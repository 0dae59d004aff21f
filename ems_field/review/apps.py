from django.apps import AppConfig


class ReviewConfig(AppConfig):
    name = "ems_field.review"

    def ready(self) -> None:
        from ems_field.delivery.worker import SIDE_JOBS
        from ems_field.review.refreshing import keep_refreshing

        SIDE_JOBS.add(keep_refreshing)
