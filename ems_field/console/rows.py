"""A board's list: a row for each request, most urgent first, with an incident's requests together."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple
from uuid import UUID

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.safestring import SafeString, mark_safe

from ems_field.console.cards import place_of
from ems_field.console.entries import Entry
from ems_field.missions.deadlines import INBOUND
from ems_field.missions.models import LIVE, Kind, Request, State

URGENCY = (
    State.CANCEL_REQUESTED,
    State.AWAITING_APPROVAL,
    State.SUBMITTED,
    State.ACKNOWLEDGED,
    State.NO_AIRCRAFT,
    State.ABORTED,
    State.ASSIGNED,
    State.EN_ROUTE,
    State.ON_SCENE,
    State.STANDING_BY,
    State.TRANSPORTING,
)
RANKS: dict[str, int] = {state: rank for rank, state in enumerate(URGENCY)}
STATUSES: dict[str, tuple[str, str]] = {
    **{state: (state.label, "") for state in State},
    State.AWAITING_APPROVAL: ("Waits for the IC", "info"),
    State.SUBMITTED: ("Sent to dispatch", "info"),
    State.ACKNOWLEDGED: ("With dispatch", "info"),
    State.STANDING_BY: ("Standing by", "info"),
    State.ASSIGNED: ("Assigned", "info"),
    State.EN_ROUTE: ("En route", "go"),
    State.ON_SCENE: ("On scene", "go"),
    State.TRANSPORTING: ("Transporting", "go"),
    State.CANCEL_REQUESTED: ("Cancelling", "warn"),
    State.LINKED: ("Linked", ""),
}
KINDS = dict(Kind.choices)
NO_SAFE_LANDING, NO_AIRCRAFT_COMING = "No safe landing", "No aircraft coming"
NEEDS_YOU, ENDED = "Needs you", "Ended lately"


class Listed(NamedTuple):
    """A request's section, status and alarm on one role's board."""

    entry: Entry
    section: str
    # A few words, and their tone.
    status: tuple[str, str]
    alarm: str = ""
    # Whoever has it.
    person: str = ""
    awaits_decision: bool = False
    # The deadlines that its timer may count to, since it has no room to say whose they are. None is all.
    waits: frozenset[str] | None = None

    @property
    def urgency(self) -> tuple[int, ...]:
        request = self.entry.request
        rank = RANKS.get(request.state, len(RANKS))
        is_wave_off = self.alarm and self.entry.has_no_safe_landing and request.progress in INBOUND
        pilot_must_hear = request.state == State.CANCEL_REQUESTED or self.entry.untold
        first = (is_wave_off, self.awaits_decision, self.alarm, pilot_must_hear, self.entry.overdue)
        return (request.drill, *(not applies for applies in first), rank)


class Row(NamedTuple):
    id: UUID
    section: str
    title: str
    line: str
    status: tuple[str, str]
    since: datetime
    due_at: datetime | None = None
    is_overdue: bool = False
    alarm: str = ""
    is_inbound: bool = False
    # The incident, if it has other rows.
    group: str = ""


class Heading(NamedTuple):
    id: str
    words: str
    size: int
    is_incident: bool = False
    is_mci: bool = False


@lru_cache(maxsize=4096)
def _drawn(item: Row | Heading, *, is_chosen: bool) -> str:
    template = "console/row.html" if isinstance(item, Row) else "console/heading.html"
    return " ".join(render_to_string(template, {"item": item, "is_chosen": is_chosen}).split())


class Drawn(NamedTuple):
    rows: list[Row]
    html: SafeString


class Queue(NamedTuple):
    items: list[Row | Heading]

    @property
    def rows(self) -> list[Row]:
        return [item for item in self.items if isinstance(item, Row)]

    @property
    def first(self) -> UUID | None:
        """The request to open when none is chosen."""
        rows = self.rows
        return next((row.id for row in (*(one for one in rows if one.alarm), *rows)), None)

    def drawn(self, chosen: Request | None) -> Drawn:
        chosen_id = chosen and chosen.pk
        html = "".join(_drawn(item, is_chosen=item.id == chosen_id) for item in self.items)
        return Drawn(self.rows, mark_safe(html))


def _title(request: Request, words: str) -> str:
    return f"DRILL · {words}" if request.drill else words


def _row(listed: Listed, *, is_grouped: bool) -> Row:
    entry, request = listed.entry, listed.entry.request
    is_inbound = request.progress in INBOUND
    timed = [one for one in entry.deadlines if listed.waits is None or one.code in listed.waits]
    due = [one.due_at for one in timed if one.code not in ("arrival", "abort_report")]
    said = [request.aircraft.name] if request.aircraft else [KINDS[request.kind], str(request.author)]
    if request.aircraft and request.kind == Kind.STANDBY:
        said.insert(0, KINDS[request.kind])
    if is_inbound and request.eta_at:
        due.append(request.eta_at)
        said.append(f"ETA {request.eta_at.astimezone(request.region.zone):%H:%M}")
    place = ("MCI · " if request.incident.is_mci else "") + place_of(request.incident)
    return Row(
        id=request.pk,
        section=listed.section,
        title=_title(request, f"Request {entry.number}" if is_grouped else place),
        line=" · ".join(filter(None, [listed.person, *said])),
        status=listed.status,
        since=request.state_at,
        due_at=min(due, default=None),
        is_overdue=any(one.code in entry.overdue for one in timed),
        alarm=listed.alarm,
        is_inbound=is_inbound,
        group=place if is_grouped else "",
    )


def arrange(listing: Iterable[Listed], sections: Sequence[str]) -> Queue:
    """An incident stands where its most urgent request would."""
    incidents: dict[UUID, list[Listed]] = defaultdict(list)
    for listed in sorted(listing, key=lambda one: (sections.index(one.section), one.urgency)):
        incidents[listed.entry.request.incident_id].append(listed)
    items: list[Row | Heading] = []
    for section in sections:
        groups = [group for group in incidents.values() if group[0].section == section]
        if groups:
            size = sum(section != NEEDS_YOU or one.section == section for group in groups for one in group)
            items.append(Heading(section, section, size))
        for group in groups:
            incident = group[0].entry.request.incident
            if len(group) > 1:
                place, is_mci = place_of(incident), incident.is_mci
                items.append(Heading(str(incident.pk), place, len(group), is_incident=True, is_mci=is_mci))
            in_order = sorted(group, key=lambda one: one.entry.request.received_at)
            items += [_row(one, is_grouped=len(group) > 1) for one in in_order]
    return Queue(items)


def _ended_title(request: Request, *, goes_on: bool) -> str:
    """Under the bare name of a call that goes on, it would say that the call had ended."""
    place = place_of(request.incident)
    if request.state == State.LINKED:
        return _title(request, f"Duplicate of {place}")
    return _title(request, f"One request at {place}" if goes_on else place)


def ended_rows(ended: list[Request], entries: list[Entry], *listed_in: Queue) -> Queue:
    listed = {row.id for queue in listed_in for row in queue.rows}
    live = {entry.request.incident_id for entry in entries if entry.request.state in LIVE}
    rows = [
        Row(
            id=one.pk,
            section=ENDED,
            title=_ended_title(one, goes_on=one.incident_id in live),
            line=f"{timezone.localtime(one.state_at):%H:%M} · {one.aircraft or KINDS[one.kind]}",
            status=STATUSES[one.state],
            since=one.state_at,
        )
        for one in ended
        if one.pk not in listed
    ]
    return Queue([Heading(ENDED, ENDED, len(rows)), *rows] if rows else [])
