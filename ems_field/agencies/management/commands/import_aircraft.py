from ems_field.agencies.imports.aircraft import AircraftImporter
from ems_field.agencies.imports.command import ImportCommand


class Command(ImportCommand):
    help = "Add or update aircraft from a file."
    importer = AircraftImporter
