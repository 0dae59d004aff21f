"""Alarms come from the briefing: a vital line that appears, changes or goes is unseen until acknowledged."""

from collections.abc import Collection, Iterable
from typing import Literal, NamedTuple

from ems_field.geo.point import Point, direction, distance_mi
from ems_field.missions.answers import LzChange
from ems_field.missions.briefing import TOPICS, Call, briefing, figure, hazard_words
from ems_field.missions.models import LIVE, Request, State
from ems_field.missions.place import FEET_PER_MILE, Place
from ems_field.missions.values import Stored

ORDER = {code: position for position, code in enumerate(TOPICS)}


class Said(Stored):
    words: str
    point: Point | None = None
    # The words name no place, and `point` is the scene, which a pilot then makes for.
    is_assumed: bool | None = None


class Unseen(Stored):
    """One notice a line, so that an outdated one never waits beside its correction."""

    notice: str
    acknowledged: Said | None = None
    # Its point is new and away from the scene, or far from the last.
    shift: LzChange | None = None
    # Only dispatch has changed it since.
    is_dispatchs_own: bool = False


class Raised(NamedTuple):
    notices: list[str]
    lz_change: LzChange | None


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
            is_assumed = code == "lz_position" and not (place.zone.best_point or place.scene == "safe")
            lines[code] = Said(words=words, point=points.get(code), is_assumed=is_assumed or None)
    return lines


def topic_of(code: str) -> str:
    return code.partition(":")[0]


def _in_order(notices: dict[str, Unseen]) -> list[str]:
    """Sorts notices, given by code: whether and where to land first, then in the briefing's order."""

    def place(code: str) -> tuple[bool, int, str]:
        leads = code in ("landing", "called_off") or notices[code].shift
        return not leads, ORDER.get(topic_of(code), len(ORDER)), code

    return [notices[code].notice for code in sorted(notices, key=place)]


def _miles_away(request: Request, start: Point | None, end: Point | None) -> str:
    """Empty while the two are one site, or either is unknown."""
    miles = distance_mi(start, end) if start and end else 0
    is_away = miles * FEET_PER_MILE > request.policy_version.policy.landing_zone.same_site_ft
    return f"{figure(round(miles, 1))} mi" if is_away else ""


def _notice(request: Request, code: str, old: Said | None, new: Said | None) -> Unseen:
    topic, _, hazard = code.partition(":")
    if hazard:
        return Unseen(notice=f"New hazard: {hazard}" if new else f"Hazard no longer reported there: {hazard}")
    if topic == "unchecked" and old and not new:
        return Unseen(notice=f"Now checked: {old.words}")
    label = TOPICS[topic].label if topic in TOPICS else topic
    shift: LzChange | None = None
    place = Place.of(request.incident)
    if topic == "lz_position" and not new and place.lz_status == "not_set_up" and old and not old.is_assumed:
        new = Said(words="at the scene, not set up", point=place.location.best_point)
    if topic == "lz_position" and (not old or not old.point or old.is_assumed):
        scene, site = place.location.best_point, new and new.point
        if scene and site and (miles := _miles_away(request, scene, site)):
            label, shift = f"{label} set {miles} {direction(scene, site)} of the scene", "set"
        elif site and not scene:
            label, shift = f"{label} set", "set"
    elif old and new and (miles := _miles_away(request, old.point, new.point)):
        label, shift = f"{label} moved {miles}", "moved"
    now, was = new.words if new else "no longer reported", f"was: {old.words}" if old else "new"
    return Unseen(notice=f"{label}: {now} ({was})", shift=shift)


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


def raise_changes(request: Request, *, by_dispatch: bool = False) -> Raised:
    """Makes each change since the last event unseen."""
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
            is_own = by_dispatch and (code not in unseen or unseen[code].is_dispatchs_own)
            noted = {"acknowledged": acknowledged, "is_dispatchs_own": is_own}
            unseen[code] = _notice(request, code, was, new).model_copy(update=noted)
    request.unseen_changes = [*_in_order(unseen), *request.unseen_changes]
    request.watch = Watch(lines=after, unseen=unseen, site=watch.site).as_json()
    return Raised(_in_order(changes), changes["lz_position"].shift if "lz_position" in changes else None)


def lapse_leave_to_land(request: Request) -> Literal["barred", "elsewhere"] | None:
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
    return "elsewhere" if has_moved else None


def has_news_for_dispatch(request: Request) -> bool:
    """Dispatch's own entries wait to be passed to the pilot, but nobody need radio them to dispatch."""
    own = {one.notice for one in Watch.read(request.watch).unseen.values() if one.is_dispatchs_own}
    return not own.issuperset(request.unseen_changes)


def unseen_topics(request: Request) -> set[str]:
    """The codes of the briefing's lines that hold an unseen change."""
    unseen = Watch.read(request.watch).unseen
    return {topic_of(code) for code, one in unseen.items() if one.notice in request.unseen_changes}
