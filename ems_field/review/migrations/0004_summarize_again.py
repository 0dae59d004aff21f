from typing import Any

from django.db import migrations


def forget_summaries(apps: Any, schema_editor: Any) -> None:
    """They are worked out again from the events and review entries, now with the queue's columns."""
    for name in ("Bookmark", "Summary"):
        apps.get_model("review", name).objects.all().delete()


class Migration(migrations.Migration):
    dependencies = [("review", "0003_queue_columns")]
    operations = [migrations.RunPython(forget_summaries, migrations.RunPython.noop)]
