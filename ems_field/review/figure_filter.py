"""Narrows one of admin's lists to the records behind a figure of the flight report."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import QuerySet
from django.http import HttpRequest

from ems_field.review.figures import Figure, figure_named
from ems_field.review.report_admin import PeriodForm


def chosen_figure(request: HttpRequest) -> Figure | None:
    if "figure" not in request.GET:
        return None
    form = PeriodForm(request)
    if not form.is_valid():
        return None
    return figure_named(form.period, request.GET["figure"], request.GET.get("row", ""))


class FigureFilter(admin.SimpleListFilter):
    """Shows only while a figure is open. Its address carries the report's own fields."""

    title, parameter_name = "figure of the report", "figure"

    def __init__(self, request: HttpRequest, params: dict[str, str], *others: Any) -> None:
        self.figure = chosen_figure(request)
        if self.parameter_name in params and self.figure is None:
            raise IncorrectLookupParameters
        super().__init__(request, params, *others)
        for name in self.expected_parameters() if self.figure else ():
            params.pop(str(name), None)

    def expected_parameters(self) -> list[str | None]:
        return ["figure", "row", *PeriodForm.base_fields]

    def lookups(self, request: HttpRequest, model_admin: object) -> list[tuple[str, str]]:
        figure = self.figure
        if figure is None:
            return []
        return [(request.GET["figure"], f"{figure.title}, {figure.period.first} to {figure.period.last}")]

    def choices(self, changelist: Any) -> Any:
        everything, *chosen = super().choices(changelist)
        return [
            everything | {"query_string": changelist.get_query_string(remove=self.expected_parameters())},
            *chosen,
        ]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.figure is None:
            return queryset
        if self.figure.rows.model is not queryset.model:
            raise IncorrectLookupParameters
        return queryset & self.figure.rows
