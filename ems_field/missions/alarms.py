"""Alarms come from the briefing: a vital line that appears, changes or goes is unseen until acknowledged."""

from collections.abc import Collection, Iterable
from typing import Literal

from ems_field.geo.point import Point, distance_mi
from ems_field.missions.briefing import TOPICS, Call, briefing, figure, hazard_words
from ems_field.missions.models import LIVE, Request, State
from ems_field.missions.place import FEET_PER_MILE, Place
from ems_field.missions.values import Stored

ORDER = {code: position for position, code in enumerate(TOPICS)}


class Said(Stored):
    words: str
    point: Point | None = None


class Unseen(Stored):
    """One notice a line, so that an outdated one never waits beside its correction."""

    notice: str
    acknowledged: Said | None = None
    is_move: bool = False


class Watch(Stored):
    lines: dict[str, Said] = {}
    unseen: dict[str, Unseen] = {}
    # Where any leave to land is for.
    site: Point | None = None


def _vital_lines(request: Request) -> dict[str, Said]:
    """By code. Each hazard counts as a line, so that nobody must spot the new one in a list."""
    call = Call.of(request)
    place = call.place
    points = {"scene": place.location.point, "lz_position": place.touchdown}
    hazards = {"scene_hazards": place.hazards, "lz_hazards": map(hazard_words, place.zone.own_hazards)}
    lines: dict[str, Said] = {}
    for code, _, words, is_vital in briefing(call):
        if code in hazards:
            lines |= {f"{code}:{hazard}": Said(words=hazard) for hazard in hazards[code] if hazard}
        elif is_vital:
            lines[code] = Said(words=words, point=points.get(code))
    return lines


def topic_of(code: str) -> str:
    return code.partition(":")[0]


def _in_order(notices: dict[str, Unseen]) -> list[str]:
    """Sorts notices, given by code: whether to land and any move first, then in the briefing's order."""

    def place(code: str) -> tuple[bool, int, str]:
        leads = code in ("landing", "called_off") or notices[code].is_move
        return not leads, ORDER.get(topic_of(code), len(ORDER)), code

    return [notices[code].notice for code in sorted(notices, key=place)]


def _notice(request: Request, code: str, old: Said | None, new: Said | None) -> Unseen:
    topic, _, hazard = code.partition(":")
    if hazard:
        return Unseen(notice=f"New hazard: {hazard}" if new else f"Hazard no longer reported there: {hazard}")
    if topic == "unchecked" and old and not new:
        return Unseen(notice=f"Now checked: {old.words}")
    label = TOPICS[topic].label if topic in TOPICS else topic
    if topic == "lz_position" and not old and new and new.point and (scene := request.incident.point):
        # With no LZ given, the pilot was making for the scene.
        old = Said(words="not set up", point=scene)
    elif topic == "lz_position" and not new and Place.of(request.incident).lz_status == "not_set_up":
        new = Said(words="at the scene, not set up", point=request.incident.point)
    miles = distance_mi(old.point, new.point) if old and new and old.point and new.point else 0
    is_move = miles * FEET_PER_MILE > request.policy_version.policy.landing_zone.same_site_ft
    if is_move:
        label += f" moved {figure(round(miles, 1))} mi"
    now, was = new.words if new else "no longer reported", f"was: {old.words}" if old else "new"
    return Unseen(notice=f"{label}: {now} ({was})", is_move=is_move)


def _words(said: Said | None) -> str | None:
    return said.words if said else None


def concerns_dispatch(request: Request) -> bool:
    return request.state in LIVE and request.state != State.AWAITING_APPROVAL


def alert_dispatch(request: Request, changes: list[str]) -> bool:
    """Adds notices that do not come from the briefing. Returns whether dispatch has the request."""
    if concerns_dispatch(request):
        request.unseen_changes = list(dict.fromkeys([*request.unseen_changes, *changes]))
    return concerns_dispatch(request)


def withdraw_notices(request: Request, notices: Collection[str]) -> None:
    request.unseen_changes = [notice for notice in request.unseen_changes if notice not in notices]


def start_watching(request: Request) -> None:
    request.watch = Watch(lines=_vital_lines(request), site=Place.of(request.incident).touchdown).as_json()


def _changed(before: dict[str, Said], after: dict[str, Said]) -> Iterable[str]:
    return [code for code in before | after if _words(before.get(code)) != _words(after.get(code))]


def _is_told_by_another_line(
    request: Request, code: str, before: dict[str, Said], after: dict[str, Said]
) -> bool:
    """Whether a line's removal goes unannounced, because announcing it would sound like an all-clear."""
    topic, _, hazard = code.partition(":")
    if code in after:
        return False
    if topic == "lz_hazards":
        earlier = after.get("earlier_hazards")
        is_news = earlier is not None and earlier != before.get("earlier_hazards")
        return is_news and hazard in map(hazard_words, Place.of(request.incident).zone.earlier_hazards)
    return topic == "unchecked" and Place.of(request.incident).lz_status != "ready"


def changes_due(request: Request) -> list[str]:
    """In words, how the vital lines differ from those of the request's last event."""
    before, after = Watch.read(request.watch).lines, _vital_lines(request)
    told = (
        one for one in _changed(before, after) if not _is_told_by_another_line(request, one, before, after)
    )
    return _in_order({code: _notice(request, code, before.get(code), after.get(code)) for code in told})


def raise_changes(request: Request) -> list[str]:
    """Makes each change since the last event unseen, and returns them in words."""
    watch, after = Watch.read(request.watch), _vital_lines(request)
    unseen = {code: one for code, one in watch.unseen.items() if one.notice in request.unseen_changes}
    withdraw_notices(request, [one.notice for one in unseen.values()])
    changes = {}
    for code in _changed(watch.lines, after):
        if _is_told_by_another_line(request, code, watch.lines, after):
            unseen.pop(code, None)
            continue
        old, new = watch.lines.get(code), after.get(code)
        changes[code] = _notice(request, code, old, new)
        if concerns_dispatch(request):
            acknowledged = unseen[code].acknowledged if code in unseen else old
            # Back as it was acknowledged, it still alarms: the pilot may have heard what came between.
            was = old if _words(acknowledged) == _words(new) else acknowledged
            unseen[code] = _notice(request, code, was, new).model_copy(update={"acknowledged": acknowledged})
    request.unseen_changes = [*_in_order(unseen), *request.unseen_changes]
    request.watch = Watch(lines=after, unseen=unseen, site=watch.site).as_json()
    return _in_order(changes)


def lapse_leave_to_land(request: Request) -> Literal["barred", "moved"] | None:
    """Why any earlier leave to land has lapsed, if it has. Also notes the present site."""
    if request.progress in (State.ON_SCENE, State.TRANSPORTING):
        return None
    watch, place = Watch.read(request.watch), Place.of(request.incident)
    site, limit_ft = place.touchdown, request.policy_version.policy.landing_zone.same_site_ft
    has_moved = watch.site and (not site or distance_mi(watch.site, site) * FEET_PER_MILE > limit_ft)
    if has_moved or (site and not watch.site):
        request.watch = watch.merged({"site": site}).as_json()
    if place.lz_status in ("unsafe", "rendezvous_needed"):
        return "barred"
    return "moved" if has_moved else None


def unseen_topics(request: Request) -> set[str]:
    """The codes of the briefing's lines that hold an unseen change."""
    unseen = Watch.read(request.watch).unseen
    return {topic_of(code) for code, one in unseen.items() if one.notice in request.unseen_changes}
