"""The landing-zone form of commanders and dispatchers."""

from django import forms
from django.http import QueryDict

from ems_field.agencies.models import Person
from ems_field.console.amendments import AmendmentForm, number_field, text_field
from ems_field.console.positions import as_coordinates
from ems_field.errors import Problem, RefusedError
from ems_field.geo.formats import ddm, decimal
from ems_field.missions.amendment import as_amendment
from ems_field.missions.briefing import hazard_words
from ems_field.missions.models import Request
from ems_field.missions.place import Place, Position
from ems_field.missions.schemas import Action
from ems_field.policy.facts import FACTS

CHECK = "check_"
MOVED = (
    "The landing zone moved while this page was open, so your answers about the site are held back. "
    "Anything else was sent. If they are for the new site, tick it at the foot of the form, and send again."
)


def _yes_or_no(label: str) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(
        label=label,
        required=False,
        choices=[("True", "Yes"), ("False", "No"), ("", "Not known")],
        coerce=lambda answer: str(answer) == "True",
        empty_value=None,
        widget=forms.RadioSelect,
    )


class LandingZoneForm(AmendmentForm):
    name = text_field("LZ name")
    contact = text_field("LZ contact")
    frequency = text_field("Frequency")
    new_hazard = text_field("Add a hazard")
    surface = text_field("Surface")
    length_ft = number_field("Length (ft)", 0, 100_000)
    width_ft = number_field("Width (ft)", 0, 100_000)
    slope_deg = number_field("Slope (degrees)", 0, 90)
    elevation_ft = number_field("Elevation (ft)", -1500, 30_000)
    wind_from = text_field("Wind from")
    wind_mph = number_field("Wind (mph)", 0, 300)
    visibility_mi = number_field("Visibility (mi)", 0, 500)
    ceiling_ft = number_field("Ceiling (ft)", 0, 100_000)
    temperature_f = number_field("Temperature (°F)", -100, 150)
    scene = forms.ChoiceField(
        label=FACTS["scene"].label,
        required=False,
        choices={**FACTS["scene"].choices, "": "Not known"},
        widget=forms.RadioSelect,
    )
    same_site = forms.BooleanField(
        label="The new coordinates only correct the old: keep the checks", required=False
    )
    ready = _yes_or_no("LZ is ready")
    night = _yes_or_no("Night landing")

    def __init__(self, request: Request, data: QueryDict | None = None) -> None:
        place = Place.of(request.incident)
        self.zone = zone = place.zone
        initial = zone.as_json() | {CHECK + item: answer for item, answer in (zone.checklist or {}).items()}
        initial |= {"position": zone.point and decimal(zone.point), "scene": place.scene}
        initial["site"] = place.touchdown and place.touchdown._asdict()
        super().__init__(request, data, initial)
        for item in request.policy_version.policy.landing_zone.checklist:
            self.fields[CHECK + item.id] = _yes_or_no(item.label)
        if zone.hazards:
            self.fields["gone"] = forms.MultipleChoiceField(
                label="Remove a hazard",
                required=False,
                choices={
                    hazard_words(each): hazard_words(each)
                    + " (at the earlier site)" * bool(each.earlier_site)
                    for each in zone.hazards
                },
                widget=forms.CheckboxSelectMultiple,
            )
        checks = [name for name in self.fields if name.startswith(CHECK)]
        first = [
            "scene",
            "name",
            "position",
            "same_site",
            "contact",
            "frequency",
            "new_hazard",
            "gone",
            "night",
        ]
        self.order_fields([*first, *checks, "ready"])
        self.touchdown = place.touchdown
        if data and "new_site" in data:
            self._offer_new_site()

    def _offer_new_site(self) -> None:
        """A tick of its own, since a second tap on Send must not clear a site that nobody checked."""
        point = self.touchdown
        self.fields["new_site"] = forms.MultipleChoiceField(
            label="My answers are for the new site",
            required=False,
            choices={decimal(point): ddm(point)} if point else {"unplaced": "It has no coordinates yet"},
            widget=forms.CheckboxSelectMultiple,
            error_messages={"invalid_choice": "It has moved again."},
        )

    def send(self, actor: Person) -> Action | None:
        action = super().send(actor)
        self.request.incident.refresh_from_db()
        place, rules = Place.of(self.request.incident), self.request.policy_version.policy.landing_zone
        if action and place.held_back(as_amendment(action), rules):
            self.touchdown = place.touchdown
            self._offer_new_site()
            # Those are removed, and would be refused a second time.
            self.data.pop("gone", None)  # type: ignore[attr-defined]
            raise RefusedError(Problem.CONFLICT, MOVED)
        return action

    def amendment(self, changed: dict[str, object]) -> dict[str, object]:
        amendment: dict[str, object] = {"landing_zone": changed}
        site = self.cleaned_data["shown"].get("site")
        if changed.pop("new_site", None):
            site = self.touchdown and self.touchdown._asdict()
        may_move_it = "position" in changed or ("scene" in changed and not self["position"].data)
        if isinstance(site, dict) and not may_move_it:
            # The crew may have moved the LZ while this page was open.
            point = Position.read(site).point
            changed["seen_at"] = point and point._asdict()
        if "position" in changed:
            del changed["position"]
            changed |= as_coordinates(self.point)
        if "scene" in changed:
            amendment["facts"] = {"scene": (scene := changed.pop("scene"))}
            changed["rendezvous"] = scene == "rendezvous" or None
            if scene == "safe" and not self["position"].data:
                changed["at_scene"] = True
        added, gone = changed.pop("new_hazard", None), self.cleaned_data.get("gone", [])
        changed.pop("gone", None)
        if added or gone:
            changed["hazards"] = [{"kind": added}] if added else []
            removed = [each.as_json() for each in self.zone.hazards or [] if hazard_words(each) in gone]
            amendment["hazards_seen"] = {"landing_zone": removed}
        if checks := [name for name in changed if name.startswith(CHECK)]:
            changed["checklist"] = {name.removeprefix(CHECK): changed.pop(name) for name in checks}
        return amendment
