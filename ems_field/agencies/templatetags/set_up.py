"""What a region still lacks before it can take a call."""

from django import template
from django.urls import reverse

from ems_field.agencies.models import Person, Region, Role, SiteKind
from ems_field.agencies.regional_admin import visible_regions

register = template.Library()


def _missing(region: Region) -> list[tuple[str, str, str]]:
    """Each with the page that supplies it, and why it matters."""
    roles = set(region.people.filter(is_active=True).values_list("role", flat=True))
    has_supervisor = region.people.filter(is_active=True, is_supervisor=True).exclude(email="").exists()
    hospitals = region.sites.filter(kind=SiteKind.HOSPITAL, is_active=True)
    has_hospital = hospitals.exists()
    has_capabilities = hospitals.exclude(stroke=None).exists() and hospitals.exclude(stemi=None).exists()
    steps = [
        (
            region.dispatch_phone,
            "region",
            "The dispatch phone",
            "Crews call it when a request will not send.",
        ),
        (
            region.outline,
            "region",
            "Its outline",
            "Without one, a crew 50 miles or more from its center may be told that they are outside it.",
        ),
        (has_hospital, "site", "Hospitals", "The form estimates travel times from them."),
        (
            not has_hospital or hospitals.filter(trauma_level__lte=2).exists(),
            "site",
            "A Level I or II trauma center",
            "Without one, however far away, a trauma patient's times are to the nearest hospital.",
        ),
        (
            not has_hospital or has_capabilities,
            "site",
            "Which hospitals are stroke and STEMI centers",
            "Until that is answered, those patients' times are to the nearest hospital.",
        ),
        (
            region.aircraft.exists(),
            "aircraft",
            "Aircraft",
            "Dispatch is offered those listed, and ETAs come from their bases.",
        ),
        (Role.MEDIC in roles, "person", "A medic", "Medics make the requests."),
        (Role.DISPATCHER in roles, "person", "A dispatcher", "Without one, nobody sees a request."),
        (
            has_supervisor,
            "person",
            "A supervisor with an email address",
            "They are alerted when a request goes unanswered.",
        ),
    ]
    return [
        (name, reverse(f"admin:agencies_{model}_changelist"), why)
        for is_done, model, name, why in steps
        if not is_done
    ]


@register.inclusion_tag("agencies/still_to_set_up.html")
def still_to_set_up(person: Person) -> dict[str, object]:
    return {"regions": [(each, _missing(each)) for each in visible_regions(person).filter(is_demo=False)]}
