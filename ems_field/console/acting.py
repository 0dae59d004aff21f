"""Turns a button on a board into an action."""

import re
from collections.abc import Callable, Mapping
from datetime import timedelta
from functools import wraps
from typing import Any
from uuid import UUID, uuid5

from django.db import transaction
from django.http import HttpResponse
from django.utils import timezone
from django.views.decorators.http import require_POST
from pydantic import BaseModel, Field, ValidationError

from ems_field.agencies.access import PageRequest, View
from ems_field.agencies.models import Person, Role
from ems_field.console.cards import waiting_digest
from ems_field.console.live import from_console
from ems_field.errors import Problem, RefusedError
from ems_field.missions import services
from ems_field.missions.history import LAUNCHES, own_acknowledgement_id
from ems_field.missions.recording import fingerprint, touch_region
from ems_field.missions.schemas import Action
from ems_field.missions.selectors import request_for

ANSWERS = ("approve", "deny", "send_now", "acknowledge", "settle", "confirm_cancel")
STEP_FIELD = "step:"
MINUTES = re.compile(r"(0|[1-9][0-9]{0,3})(\.[0-9]+)? ?(?:m|mins?|minutes?)?", re.IGNORECASE)
# The most that each box takes. A longer ETA is far more likely a time of day, such as 915.
MINUTE_BOXES = {"eta_min": 300, "minutes_ago": 1440}


class Heard(BaseModel):
    """Counted back from the server's clock, since a console's may be wrong."""

    minutes_ago: int = Field(0, ge=0, le=1440)


def _minutes(typed: str, most: int) -> str:
    read = MINUTES.fullmatch(re.sub(r"^0(?=[0-9]$)", "", typed.strip()))
    if not read or int(read[1]) > most:
        words = f"Not recorded: “{typed[:40]}” is not a number of minutes up to {most}. Type one, such as 25."
        raise RefusedError(Problem.INVALID, words)
    return read[1] + (read[2] or "")


def read_form(fields: Mapping[str, str]) -> dict[str, object]:
    """Turns a board's form into an action's fields. Blank boxes are left out."""
    posted: dict[str, object] = {name: value for name, value in fields.items() if value.strip()}
    for name in MINUTE_BOXES.keys() & posted.keys():
        posted[name] = _minutes(fields[name], MINUTE_BOXES[name])
    if posted.get("action") == "deny":
        posted["reason"] = posted.get("denial", "other")
    if how := posted.pop("commander_how", None):
        posted["commander"] = {"how": how}
    if steps := [name for name in posted if name.startswith(STEP_FIELD)]:
        posted["steps"] = {name.removeprefix(STEP_FIELD): posted.pop(name) for name in steps}
    return posted


def in_words(error: ValidationError) -> str:
    return " ".join(f"{' '.join(map(str, fault['loc']))}: {fault['msg']}." for fault in error.errors())


def board_button(write: Callable[..., None]) -> View:
    """A view that answers with nothing, or with the words of a refusal."""

    @require_POST
    @wraps(write)
    def view(request: PageRequest, **kwargs: Any) -> HttpResponse:
        try:
            write(request, **kwargs)
        except ValidationError as error:
            words, problem = in_words(error), Problem.INVALID
        except RefusedError as refusal:
            words, problem = refusal.message, refusal.problem
        else:
            return from_console(HttpResponse(status=204))
        return from_console(HttpResponse(words, "text/plain; charset=utf-8", status=problem.value))

    return view


def action_once(shown_id: UUID, actor: Person, content: Mapping[str, object]) -> Action:
    """Derives the id from the content, so that a second tap is a replay and a changed answer is not."""
    return Action.model_validate({**content, "id": uuid5(shown_id, fingerprint([actor.pk, content]))})


@transaction.atomic
def act_as_shown(*, actor: Person, request_id: UUID, posted: Mapping[str, object]) -> None:
    """`posted` holds how many events the board showed, so the same tap on a later board is a new action."""
    assert actor.region_id is not None
    touch_region(actor.region_id)
    request = request_for(actor, request_id)
    content = {"events_shown" if name == "seen" else name: value for name, value in posted.items()}
    action = action_once(request_id, actor, content)
    if request.events.filter(uuid=action.id).exists():
        transaction.set_rollback(True)
        return
    if action.action in ANSWERS and posted.get("waiting") != waiting_digest(request):
        raise RefusedError(Problem.CONFLICT, "This request has just changed. Read it again, then answer.")
    if minutes := Heard.model_validate(posted).minutes_ago:
        action = action.model_copy(update={"happened_at": timezone.now() - timedelta(minutes=minutes)})
    services.act(actor=actor, request_id=request_id, payload=action)
    if actor.role == Role.DISPATCHER and action.action in LAUNCHES:
        # Its author has seen it, though not any change that waits with it.
        seen = Action(id=own_acknowledgement_id(action.id), action="acknowledge", seen=[])
        services.act(actor=actor, request_id=request_id, payload=seen)
