from ems_field.agencies.imports.command import ImportCommand
from ems_field.ground.importing import CallImporter


class Command(ImportCommand):
    help = "Add or update ground calls from a CAD export."
    importer = CallImporter
