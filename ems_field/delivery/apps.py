from django.apps import AppConfig


class DeliveryConfig(AppConfig):
    name = "ems_field.delivery"

    def ready(self) -> None:
        from ems_field.delivery.queueing import queue_for_event
        from ems_field.delivery.worker import SIDE_JOBS
        from ems_field.missions.recording import subscribe
        from ems_field.roads.services import keep_building

        subscribe(queue_for_event)
        SIDE_JOBS.add(keep_building)
