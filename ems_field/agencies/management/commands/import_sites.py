from ems_field.agencies.imports.command import ImportCommand
from ems_field.agencies.imports.sites import SiteImporter


class Command(ImportCommand):
    help = "Add or update hospitals, landing sites and bases from a file."
    importer = SiteImporter
