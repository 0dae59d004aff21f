"""A patient's weight, typed in kilograms or in the pounds that a crew gives by radio."""

import re
from typing import Any

from django import forms

from ems_field.missions.briefing import POUNDS_PER_KG

WITH_UNIT = re.compile(r"\s*([0-9]+(?:\.[0-9]+)?)\s*(?:(lbs?|pounds?)|kgs?)\.?\s*", re.IGNORECASE)


class WeightField(forms.FloatField):
    def __init__(self) -> None:
        super().__init__(
            label="Patient's weight (kg)",
            help_text="Or pounds, as “198 lb”.",
            widget=forms.TextInput({"autocomplete": "off"}),
            required=False,
            min_value=0,
            max_value=100_000,
        )

    def to_python(self, value: object) -> Any:
        if read := WITH_UNIT.fullmatch(str(value)):
            return round(float(read[1]) / POUNDS_PER_KG, 2) if read[2] else float(read[1])
        return super().to_python(value)
