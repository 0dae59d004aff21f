from typing import cast

from django.contrib import admin
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest

from ems_field.agencies.models import Person
from ems_field.agencies.regional_admin import ReadOnlyRegionalAdmin
from ems_field.missions.models import Request
from ems_field.refusals.models import Access, Refusal
from ems_field.refusals.record import in_words, refusal_sections
from ems_field.ui.pdf import Section
from ems_field.ui.record_admin import RecordAdmin


def flagged_alone(refusals: QuerySet[Refusal]) -> QuerySet[Refusal]:
    """Refusals with a concern and no request, which the review queue would therefore not show."""
    cases = Request.objects.filter(pk=OuterRef("request_id"), region=OuterRef("region"))
    return refusals.filter(~Exists(cases), drill=False).exclude(concerns=[])


class FlaggedAloneFilter(admin.SimpleListFilter):
    title = parameter_name = "flag"

    def lookups(self, request: HttpRequest, model_admin: object) -> list[tuple[str, str]]:
        return [("alone", "Flagged, with no request")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Refusal]) -> QuerySet[Refusal]:
        return flagged_alone(queryset) if self.value() else queryset


@admin.register(Refusal)
class RefusalAdmin(ReadOnlyRegionalAdmin[Refusal], RecordAdmin[Refusal]):
    """The list names no patient, so that only opening a refusal counts as reading it."""

    list_display = ["received_at", "refused", "author", "flagged_for", "drill"]
    list_filter = [FlaggedAloneFilter, "refused", "drill"]
    list_select_related = ["author"]
    ordering = ["-received_at"]

    def flagged_for(self, refusal: Refusal) -> str:
        return in_words(refusal.concerns)

    def sections(self, request: HttpRequest, record: Refusal, *, on_paper: bool) -> list[Section]:
        return refusal_sections(record, reader=cast(Person, request.user), on_paper=on_paper)


@admin.register(Access)
class AccessAdmin(ReadOnlyRegionalAdmin[Access]):
    list_display = ["at", "person", "what"]
    search_fields = ["what", "person__username"]
