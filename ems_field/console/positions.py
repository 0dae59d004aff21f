"""A typed position, on a form that can ask for a doubtful reading to be confirmed."""

from typing import Any

from django import forms
from django.http import QueryDict

from ems_field.agencies.models import Region
from ems_field.geo.formats import ddm, decimal
from ems_field.geo.point import Point, describe_from, distance_mi
from ems_field.geo.reading import read_coordinates


class PositionForm(forms.Form):
    position = forms.CharField(
        label="Coordinates", required=False, max_length=500, help_text="Any format, or a map link."
    )
    # The reading that was offered. Sending the form again with it accepts it.
    offered = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, region: Region, data: QueryDict | None = None, **options: Any) -> None:
        super().__init__(data and data.copy(), **options)
        self.region = region

    def clean_position(self) -> Point | None:
        text = self.cleaned_data["position"]
        if not text:
            return None
        reading = read_coordinates(text, self.region.area)
        if reading.latitude is None or reading.longitude is None:
            raise forms.ValidationError(reading.message)
        point = Point(reading.latitude, reading.longitude)
        if reading.status == "confirm" and self.data.get("offered") != decimal(point):
            self.data["offered"] = decimal(point)  # type: ignore[index]
            raise forms.ValidationError(f"{reading.message} Send again to accept {self._echo(point)}.")
        return point

    @property
    def point(self) -> Point | None:
        """The position, once the form has been checked."""
        point: Point | None = self.cleaned_data.get("position")
        return point

    def _echo(self, point: Point) -> str:
        sites = {site.name: site.point for site in self.region.sites.all()}
        nearest = min(sites, key=lambda name: distance_mi(point, sites[name]), default=None)
        return f"{ddm(point)}, {describe_from(point, nearest, sites[nearest])}" if nearest else ddm(point)

    def require_a_place(self) -> None:
        """For a form that also has a `description`."""
        given = self.cleaned_data
        if not given.get("description") and not given.get("position") and "position" not in self.errors:
            self.add_error("description", "Give a location or coordinates.")


def as_coordinates(point: Point | None) -> dict[str, float | None]:
    return dict(point._asdict()) if point else {"latitude": None, "longitude": None}
