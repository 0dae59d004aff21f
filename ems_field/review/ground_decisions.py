"""Patients who went by ground with no request. The crew's decision is their case."""

from typing import Any

from django.db.models import Exists, OuterRef, QuerySet, Value
from django.db.models.functions import Coalesce

from ems_field.agencies.models import Region
from ems_field.field.models import GroundDecision
from ems_field.missions.models import Request
from ems_field.refusals.models import Refusal
from ems_field.review.outcomes import outcome_columns


def never_requested(region: Region) -> QuerySet[GroundDecision]:
    """Leaves out decisions whose crew then asked for an aircraft: that request is the patient's case."""
    later = Request.objects.filter(pk=OuterRef("request_id"), region=region)
    return GroundDecision.objects.filter(~Exists(later), region=region, drill=False)


def with_outcomes(cases: QuerySet[GroundDecision] | QuerySet[Refusal]) -> QuerySet[Any]:
    """Adds the columns that a request's summary has."""
    columns = outcome_columns()
    return cases.annotate(
        iss=columns.pop("iss"), **{name: Coalesce(column, Value("")) for name, column in columns.items()}
    )
