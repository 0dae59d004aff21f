"""Patients' outcomes from a hospital or a trauma registry."""

import re
from bisect import bisect_left
from collections.abc import Hashable
from functools import cached_property
from uuid import UUID

from django.db import transaction

from ems_field.agencies.imports.importer import Importer, SkipRowError, Values
from ems_field.review.ground_decisions import never_requested
from ems_field.review.models import HIGHEST_ISS, Disposition, PatientOutcome
from ems_field.review.outcomes import copy_to_summaries, note_entry
from ems_field.review.patients import not_valid_and_alone
from ems_field.review.same_patient import continuations, later_ids
from ems_field.tabular.reading import Layout, Row
from ems_field.tabular.values import one_of, whole_number, yes_or_no

SHORTEST_ID = 8
_disposition = one_of(
    {
        "discharged": "discharged_from_the_emergency_department discharged_from_ed "
        "ed_discharge treated_and_released",
        "admitted": "admit admitted_to_a_ward ward floor floor_bed observation telemetry step_down",
        "intensive_care": "icu picu intensive_care_unit critical_care",
        "surgery": "or operating_room operation",
        "died": "dead death deceased expired doa died_in_ed morgue",
    }
)
ALSO = {
    "intensive_care": "icu icu_admission",
    "surgery": "operation",
    "died": "death deceased expired",
}


def _score(text: str) -> int:
    if not 0 <= (score := whole_number(text)) <= HIGHEST_ISS:
        raise ValueError(f"is not a score from 0 to {HIGHEST_ISS}; leave it blank if it is unknown")
    return score


class OutcomeImporter(Importer[PatientOutcome]):
    layout = Layout(
        {
            "id": "case_id request_id case request",
            # A bare “disposition” may be the hospital's, where a discharge follows any stay.
            "patient_outcome": "outcome ed_disposition",
            "iss": "injury_severity_score iss_score",
            **ALSO,
        },
        required=[["id"], ["patient_outcome", "iss", *ALSO]],
    )

    @cached_property
    def _ids(self) -> list[str]:
        cases = (
            self.region.requests.filter(drill=False),
            never_requested(self.region),
            not_valid_and_alone(self.region.refusals.all()),
        )
        return sorted(pk.hex for rows in cases for pk in rows.values_list("pk", flat=True))

    def _case_id(self, text: str) -> UUID:
        start = text.lower().replace("-", "")
        if not re.fullmatch(f"[0-9a-f]{{{SHORTEST_ID},32}}", start):
            raise ValueError(f"is not a case's ID, or its first {SHORTEST_ID} characters")
        position = bisect_left(self._ids, start)
        found = [known for known in self._ids[position : position + 2] if known.startswith(start)]
        if len(found) != 1:
            raise ValueError(
                "starts more than one ID; give all of it" if found else "is no case of this region"
            )
        return UUID(found[0])

    @cached_property
    def _continued(self) -> dict[UUID, UUID]:
        return continuations(self.region)

    def _patients_case(self, row: Row) -> UUID:
        named = row.need("id", self._case_id)
        if later := later_ids(named, self._continued):
            self.warn(
                row, f"request {later[-1].hex[:SHORTEST_ID]} took this patient over, and gets the outcome."
            )
        return later[-1] if later else named

    def stored_records(self) -> dict[Hashable, PatientOutcome]:
        return {outcome.case_id: outcome for outcome in PatientOutcome.objects.filter(region=self.region)}

    def new_record(self) -> PatientOutcome:
        return PatientOutcome(region=self.region)

    def _warn_if_milder(self, row: Row, stored: PatientOutcome | None, result: str | None) -> None:
        """An emergency department's list knows nothing of what happened later."""
        if (
            result
            and stored
            and stored.patient_outcome in Disposition.values[Disposition.values.index(result) + 1 :]
        ):
            self.warn(row, f"a graver result, “{stored.get_patient_outcome_display()}”, is replaced.")

    def read(self, row: Row) -> tuple[Hashable, Values]:
        case_id = self._patients_case(row)
        stated = self.meaning(row, "patient_outcome", _disposition, dict(Disposition.choices))
        answers = {column: row.get(column, yes_or_no) for column in ALSO}
        if stated and answers.get(stated) is False:
            raise row.fault(stated, f"it says no, and the outcome is “{row.cells['patient_outcome']}”.")
        reached = {stated, *(column for column, is_so in answers.items() if is_so)}
        gravest = next((each for each in reversed(Disposition.values) if each in reached), None)
        score = row.get("iss", _score)
        if gravest is None and score is None:
            raise SkipRowError("No outcome or score is given")
        self._warn_if_milder(row, self.stored.get(case_id), gravest)
        return case_id, {"case_id": case_id, "patient_outcome": gravest, "iss": score}

    def finish(self, record: PatientOutcome, row: Row, values: Values) -> None:
        note_entry(record, f"{self.file_name}, imported{f' by {self.by}' if self.by else ''}")

    def fields_to_save(self, changed: list[str]) -> list[str]:
        return [*changed, "history"]

    def save(self, records: list[PatientOutcome]) -> None:
        with transaction.atomic():
            super().save(records)
            copy_to_summaries(self.region, [record.case_id for record in records])
