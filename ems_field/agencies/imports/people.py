"""Accounts. A file carries no password, and cannot reach a superuser or another region's people."""

from collections.abc import Hashable
from functools import cached_property

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.dispatch import Signal

from ems_field.agencies.imports.importer import Importer, Values
from ems_field.agencies.models import Agency, Person, Role
from ems_field.agencies.people import shared_addresses, sharing_warning, token_warning
from ems_field.tabular.reading import Layout, Row
from ems_field.tabular.values import one_of, yes_or_no

# Sent before and after an import is saved, which sends none of the models' own signals.
saving_people = Signal()

role_named = one_of(
    {
        Role.MEDIC: "paramedic emt",
        Role.COMMANDER: "incident_commander ic",
        Role.DISPATCHER: "dispatch telecommunicator",
        Role.STAFF: "ems_staff",
    }
)


class PersonImporter(Importer[Person]):
    layout = Layout(
        {
            "username": "user login user_id",
            "role": "position",
            "first_name": "first given_name",
            "last_name": "last surname family_name",
            "email": "email_address",
            "agency": "department service",
            "call_sign": "unit",
            "phone": "telephone mobile phone_number",
            "is_supervisor": "supervisor",
            "is_active": "active",
        },
        required=[["username"], ["role"]],
    )

    def stored_records(self) -> dict[Hashable, Person]:
        return {person.username.lower(): person for person in Person.objects.select_related("agency")}

    def new_record(self) -> Person:
        return Person(region=self.region, password=make_password(None))

    @cached_property
    def _agencies(self) -> dict[str, Agency]:
        return {agency.name.lower(): agency for agency in self.region.agencies.all()}

    def _agency(self, row: Row) -> Agency | None:
        name = row.get("agency", str)
        if name is None:
            return None
        if len(name) > (limit := Agency._meta.get_field("name").max_length or 0):
            raise row.fault("agency", f"a name has at most {limit} characters.")
        if name.lower() not in self._agencies:
            self._agencies[name.lower()] = Agency(region=self.region, name=name)
            self.warn(row, f"the agency “{name}” is new.")
        return self._agencies[name.lower()]

    def read(self, row: Row) -> tuple[Hashable, Values]:
        username = Person.normalize_username(row.need("username", str))
        stored = self.stored.get(username.lower())
        if stored and (stored.is_superuser or stored.region_id != self.region.pk):
            raise row.fault("username", f"“{username}” is taken by an account that is not this region's.")
        role = row.need("role", role_named)
        texts = ("first_name", "last_name", "email", "call_sign", "phone")
        values: Values = {
            "username": stored.username if stored else username,
            "role": role,
            "is_staff": role == Role.STAFF,
            "agency": self._agency(row),
            **{column: row.get(column, str) for column in texts},
            **{column: row.get(column, yes_or_no) for column in ("is_supervisor", "is_active")},
        }
        if stored:
            self._refuse_to_raise_power(stored, row, values)
        return username.lower(), values

    def _refuse_to_raise_power(self, stored: Person, row: Row, values: Values) -> None:
        if self.by is None or self.by.is_superuser:
            return
        changed = {name for name, value in values.items() if value not in (None, getattr(stored, name))}
        if stored == self.by and "role" in changed:
            raise row.fault("role", "you cannot change your own role.")
        if stored == self.by and "is_active" in changed:
            raise row.fault("is_active", "you cannot make your own account inactive.")
        # Whoever can change an account's email can reset its password, and so become it.
        if changed and stored.may_export_identifiers and not self.by.may_export_identifiers:
            raise row.fault("username", "this account may export identifiers, so you cannot change it.")

    def finish(self, record: Person, row: Row, values: Values) -> None:
        if warning := token_warning(record):
            self.warn(row, warning)

    def changed_records(self, rows: list[Row]) -> list[Person]:
        """Judges addresses as the whole file leaves them, so that two people may swap theirs."""
        changed = super().changed_records(rows)
        shared = shared_addresses([*self.stored.values(), *(each for each in changed if each.pk is None)])
        numbered = {row.number: row for row in rows}
        for person, change in zip(changed, self.outcome.changes, strict=True):
            if warning := sharing_warning(person, shared):
                self.warn(numbered[change.row], warning)
        return changed

    @transaction.atomic
    def save(self, records: list[Person]) -> None:
        Agency.objects.bulk_create(agency for agency in self._agencies.values() if agency.pk is None)
        for person in records:
            person.agency_id = person.agency.pk if person.agency else None
        saving_people.send(Person)
        super().save(records)
        saving_people.send(Person)
