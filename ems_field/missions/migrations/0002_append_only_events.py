from django.db import migrations

from ems_field.missions.append_only import set_events_locked


class Migration(migrations.Migration):
    dependencies = [("missions", "0001_initial")]
    operations = [
        migrations.RunPython(
            lambda apps, editor: set_events_locked(editor.connection, locked=True),
            lambda apps, editor: set_events_locked(editor.connection, locked=False),
        )
    ]
