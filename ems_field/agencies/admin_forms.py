"""Checks on what staff type about places, where a slip would mislead every crew."""

import re
from typing import Any

from django import forms
from pydantic import TypeAdapter, ValidationError

from ems_field.agencies.models import Region
from ems_field.geo.point import Point
from ems_field.geo.reading import read_coordinates
from ems_field.geo.shapes import MultiPolygon, Polygon


class OutlineField(forms.JSONField):
    def prepare_value(self, value: Any) -> Any:
        return "" if value is None else super().prepare_value(value)

    def clean(self, value: Any) -> Any:
        outline = super().clean(value)
        if outline is None:
            return None
        # Mapping tools export the shape inside a feature, and that inside a collection.
        match outline:
            case {"features": [{"geometry": shape}]} | {"geometry": shape}:
                outline = shape
        try:
            TypeAdapter(Polygon | MultiPolygon).validate_python(outline)
        except ValidationError as error:
            raise forms.ValidationError(
                "Paste one GeoJSON Polygon or MultiPolygon, with each corner as [longitude, latitude]."
            ) from error
        return outline


class RegionForm(forms.ModelForm):  # type: ignore[type-arg]
    def clean_dispatch_phone(self) -> str:
        """A tablet dials it as it is."""
        phone: str = self.cleaned_data["dispatch_phone"]
        digits = re.sub(r"[ ().\-–]", "", phone)
        if phone and not re.fullmatch(r"\+?\d{3,15}(,+\d+#?)?", digits):
            raise forms.ValidationError(
                "Give one number that a phone can dial: 661-555-0100. Put a comma before an extension."
            )
        return phone


def likely_slip(region: Region, latitude: float | None, longitude: float | None) -> str | None:
    """A lost minus sign or swapped axes. A place that is merely far away is allowed."""
    area = region.area
    if latitude is None or longitude is None or area is None or area.holds(Point(latitude, longitude)):
        return None
    meant = read_coordinates(f"{latitude:.6f}, {longitude:.6f}", area)
    if meant.latitude is None or meant.longitude is None:
        return None
    if not area.holds(Point(meant.latitude, meant.longitude)):
        return None
    return f"That is far from {region}. Did you mean {meant.latitude}, {meant.longitude}? {meant.message}"
