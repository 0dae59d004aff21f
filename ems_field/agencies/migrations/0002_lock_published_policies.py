from django.db import migrations

from ems_field.agencies.published_policies import set_policies_locked


class Migration(migrations.Migration):
    dependencies = [("agencies", "0001_initial")]
    operations = [
        migrations.RunPython(
            lambda apps, editor: set_policies_locked(editor.connection, locked=True),
            lambda apps, editor: set_policies_locked(editor.connection, locked=False),
        )
    ]
