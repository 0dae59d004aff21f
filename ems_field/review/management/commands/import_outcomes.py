from ems_field.agencies.imports.command import ImportCommand
from ems_field.review.outcome_import import OutcomeImporter


class Command(ImportCommand):
    help = "Add or update what became of patients, from a hospital's or a registry's list."
    importer = OutcomeImporter
