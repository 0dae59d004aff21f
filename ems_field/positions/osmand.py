"""Reads Traccar's OsmAnd protocol, in both its forms: query or form parameters, and JSON."""

from datetime import UTC, datetime
from typing import Annotated, Any, Self

from pydantic import AfterValidator, AliasChoices, AliasPath, BaseModel, ConfigDict, Field, model_validator

from ems_field.geo.point import METERS_PER_MI, Point
from ems_field.positions.models import CLOCK_SLACK, SpeedUnit
from ems_field.positions.storing import Fix, is_on_earth

METERS_PER_NAUTICAL_MILE = 1852
KNOTS_PER: dict[str, float] = {
    SpeedUnit.KNOTS: 1,
    SpeedUnit.METERS_A_SECOND: 3600 / METERS_PER_NAUTICAL_MILE,
    SpeedUnit.KILOMETERS_AN_HOUR: 1000 / METERS_PER_NAUTICAL_MILE,
    SpeedUnit.MILES_AN_HOUR: METERS_PER_MI / METERS_PER_NAUTICAL_MILE,
}
# A phone that has lost the satellites falls back on cell towers.
ROUGHEST_M = 1000
EARLIEST = datetime(2000, 1, 1, tzinfo=UTC)

# pydantic reads seconds and milliseconds since 1970, and ISO 8601.
Moment = Annotated[datetime, AfterValidator(lambda at: at if at.tzinfo else at.replace(tzinfo=UTC))]


def _named(*parameters: str, coordinate: str) -> Any:
    return Field(
        None, validation_alias=AliasChoices(*parameters, AliasPath("location", "coords", coordinate))
    )


def secret_in(sent: dict[str, object]) -> str:
    return str(sent.get("id") or sent.get("deviceid") or sent.get("device_id") or "")


class NoFixError(Exception):
    """The report is well formed, but holds no position to trust."""


class TrackerReport(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    latitude: Annotated[float, Field(ge=-90, le=90)] | None = _named("lat", coordinate="latitude")
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = _named("lon", coordinate="longitude")
    speed: float | None = _named("speed", coordinate="speed")
    heading: float | None = _named("bearing", "heading", coordinate="heading")
    accuracy_m: float | None = _named("accuracy", coordinate="accuracy")
    at: Moment | None = Field(
        None, validation_alias=AliasChoices("timestamp", AliasPath("location", "timestamp"))
    )
    valid: bool = True

    @classmethod
    def read(cls, sent: dict[str, object]) -> Self:
        given = {name: value for name, value in sent.items() if value != ""}
        if isinstance(location := given.get("location"), str):
            given["lat"], _, given["lon"] = location.replace(" ", "").partition(",")
            del given["location"]
        return cls.model_validate(given)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("give both the latitude and the longitude")
        return self

    def fix(self, speed_unit: str, now: datetime) -> Fix:
        at = self.at or now
        if self.latitude is None or self.longitude is None:
            raise NoFixError("The report has no position.")
        if not self.valid or not is_on_earth(self.latitude, self.longitude):
            raise NoFixError("The device has no fix.")
        if self.accuracy_m is not None and self.accuracy_m > ROUGHEST_M:
            raise NoFixError(f"The fix is good only to {self.accuracy_m:,.6g} m.")
        if not EARLIEST < at <= now + CLOCK_SLACK:
            raise NoFixError(f"The device's clock is wrong: it says {at:%Y-%m-%d %H:%M %Z}.")
        speed_kt = None if self.speed is None else self.speed * KNOTS_PER[speed_unit]
        return Fix(Point(self.latitude, self.longitude), at, speed_kt, self.heading)
