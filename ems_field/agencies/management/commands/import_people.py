from ems_field.agencies.imports.command import ImportCommand
from ems_field.agencies.imports.people import PersonImporter


class Command(ImportCommand):
    help = "Add or update a region's accounts from a file."
    importer = PersonImporter
