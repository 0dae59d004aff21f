from django.apps import AppConfig


class DeliveryConfig(AppConfig):
    name = "ems_field.delivery"

    def ready(self) -> None:
        from ems_field.delivery.queueing import queue_for_event
        from ems_field.missions.recording import subscribe

        subscribe(queue_for_event)
