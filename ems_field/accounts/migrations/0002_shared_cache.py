from django.core.management import call_command
from django.db import migrations


def create_table(apps: object, schema_editor: object) -> None:
    call_command("createcachetable", "shared_cache", verbosity=0)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial")]
    operations = [migrations.RunPython(create_table, migrations.RunPython.noop)]
