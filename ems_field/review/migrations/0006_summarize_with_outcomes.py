from typing import Any

from django.db import migrations


def forget_bookmarks(apps: Any, schema_editor: Any) -> None:
    """Every summary is then worked out again, which fills the new columns and raises the new flags."""
    apps.get_model("review", "Bookmark").objects.all().delete()


class Migration(migrations.Migration):
    dependencies = [("review", "0005_outcomes_and_cancellations")]
    operations = [migrations.RunPython(forget_bookmarks, migrations.RunPython.noop)]
