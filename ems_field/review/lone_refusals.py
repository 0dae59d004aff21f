"""Patients whose refusal was not valid, and who had no request. The refusal is their case."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from ems_field.missions.models import Request
from ems_field.refusals.models import MINOR_ALONE, NO_CAPACITY, Refusal

NOT_VALID = Q(concerns__icontains=NO_CAPACITY) | Q(concerns__icontains=MINOR_ALONE)


def not_valid_and_alone(refusals: QuerySet[Refusal]) -> QuerySet[Refusal]:
    case = Request.objects.filter(pk=OuterRef("request_id"), region=OuterRef("region"))
    return refusals.filter(NOT_VALID, ~Exists(case), drill=False)
