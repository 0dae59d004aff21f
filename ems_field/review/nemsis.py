"""NEMSIS 3.5 dispositions. The unit that they describe is the aircraft, never the crew that asked for it."""

from collections.abc import Collection
from typing import NamedTuple

from ems_field.missions.models import LIVE, CancelReason, Phase, State
from ems_field.refusals.models import Refused
from ems_field.review.models import GroundCause

ROTOR, GROUND = 4216003, 4216005
PATIENT_CONTACT, CANCELLED_ON_SCENE, CANCELLED_BEFORE_ARRIVAL = 4227001, 4227003, 4227005
NO_PATIENT_FOUND = 4227009
BY_THIS_UNIT, BY_ANOTHER_UNIT, REFUSED_TRANSPORT, NO_TRANSPORT = 4230001, 4230005, 4230009, 4230013


class Ending(NamedTuple):
    state: str
    cancel_reason: str
    cancel_phase: str
    ground_cause: str
    refused: str


def dispositions(ending: Ending, actions: Collection[str]) -> list[int | None]:
    """eDisposition.16, .27 and .30."""
    if "depart" in actions:
        return [ROTOR, PATIENT_CONTACT, BY_THIS_UNIT]
    method = GROUND if ending.ground_cause in (GroundCause.CHOSEN, GroundCause.REFUSED_AIRCRAFT) else None
    if ending.state in LIVE:
        return [method, None, None]
    has_landed = "land" in actions or ending.cancel_phase == Phase.AT_SCENE
    # Only an aircraft that is there can be refused. One called off on its way is simply cancelled.
    if has_landed and ending.refused:
        return [
            method,
            PATIENT_CONTACT,
            BY_ANOTHER_UNIT if ending.refused == Refused.AIRCRAFT else REFUSED_TRANSPORT,
        ]
    unit = None
    if ending.state == State.CANCELLED and not has_landed:
        unit = CANCELLED_BEFORE_ARRIVAL
    elif ending.state == State.CANCELLED:
        unit = NO_PATIENT_FOUND if ending.cancel_reason == CancelReason.NO_PATIENT else CANCELLED_ON_SCENE
    return [method, unit, NO_TRANSPORT if unit or has_landed or ending.state == State.ABORTED else None]
