from typing import Any

from ems_field.agencies.commands import PlainCommand
from ems_field.operations.backups import skip_lost_ids


class Command(PlainCommand):
    help = (
        "Run before serving a database that was put back by other means, such as a snapshot, "
        "so that a CAD's cursor misses no new event. `restore` does this itself."
    )

    def handle(self, **options: Any) -> None:
        skip_lost_ids()
        self.stdout.write("New events will follow any that were lost.")
