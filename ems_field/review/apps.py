from django.apps import AppConfig


class ReviewConfig(AppConfig):
    name = "ems_field.review"

    def ready(self) -> None:
        from ems_field.missions.recording import subscribe
        from ems_field.review.summaries import keep_summary

        subscribe(keep_summary)
