from collections.abc import Hashable
from functools import cached_property

from django.db import transaction

from ems_field.agencies.imports.importer import Importer, Values
from ems_field.agencies.models import Aircraft, AircraftClass, Site, SiteKind, free_unlisted_names
from ems_field.tabular.grids import tidy
from ems_field.tabular.reading import Layout, Row, name_key
from ems_field.tabular.values import one_of, whole_number, yes_or_no


class AircraftImporter(Importer[Aircraft]):
    layout = Layout(
        {
            "name": "aircraft aircraft_name call_sign unit",
            "aircraft_class": "class classification",
            "operator": "provider company",
            "operator_phone": "phone telephone",
            "base": "base_name home_base",
            "speed_kt": "speed_knots knots speed",
            "icao_hex": "icao icao24 icao_address hex mode_s_code_hex transponder",
            "range_limit_mi": "range_mi range_limit",
            "is_secondary": "secondary",
            "is_available": "available in_service is_active active",
            "notes": "comments remarks",
        },
        required=[["name"]],
    )

    def stored_records(self) -> dict[Hashable, Aircraft]:
        return {tidy(each.name).lower(): each for each in self.region.aircraft.select_related("base")}

    @cached_property
    def _transponders(self) -> dict[str, Aircraft]:
        stored = self.region.aircraft.exclude(icao_hex="")
        return {each.icao_hex.lower(): self.stored.get(tidy(each.name).lower(), each) for each in stored}

    def new_record(self) -> Aircraft:
        return Aircraft(region=self.region)

    def _base(self, name: str) -> Site:
        sites = list(self.region.sites.filter(name__iexact=name))
        bases = [site for site in sites if site.kind == SiteKind.BASE] or sites
        if len(bases) != 1:
            raise ValueError(f"does not name one of {self.region}'s sites; import the base first")
        return bases[0]

    @cached_property
    def _spellings(self) -> dict[str, Aircraft]:
        return {name_key(each.name): each for each in self.stored.values()}

    def _warn_of_guesses(self, new: Aircraft, row: Row, values: Values) -> None:
        if (other := self._spellings.setdefault(name_key(new.name), new)) is not new:
            self.warn(row, f"{new} is added beside {other}. If they are one aircraft, spell them alike.")
        if "aircraft_class" not in values:
            self.warn(row, f"{new} has no class, and is taken as an air ambulance.", is_routine=True)

    def finish(self, record: Aircraft, row: Row, values: Values) -> None:
        if record.pk is None:
            self._warn_of_guesses(record, row, values)
        if not record.icao_hex:
            return
        holder = self._transponders.setdefault(record.icao_hex.lower(), record)
        if holder is not record:
            raise row.fault("icao_hex", f"{holder} has that address.")

    @transaction.atomic
    def save(self, records: list[Aircraft]) -> None:
        free_unlisted_names(self.region.pk, (record.name for record in records))
        super().save(records)

    def read(self, row: Row) -> tuple[Hashable, Values]:
        name = row.need("name", str)
        return name.lower(), {
            "name": name,
            "aircraft_class": row.get("aircraft_class", one_of(dict.fromkeys(AircraftClass, ""))),
            "base": row.get("base", self._base),
            "icao_hex": row.get("icao_hex", str.lower),
            **{column: row.get(column, str) for column in ("operator", "operator_phone", "notes")},
            **{column: row.get(column, whole_number) for column in ("speed_kt", "range_limit_mi")},
            **{column: row.get(column, yes_or_no) for column in ("is_secondary", "is_available")},
        }
