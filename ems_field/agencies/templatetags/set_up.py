"""What a region still lacks before it can take a call."""

from django import template
from django.urls import reverse

from ems_field.agencies.models import Person, Role, SiteKind

register = template.Library()


@register.inclusion_tag("agencies/still_to_set_up.html")
def still_to_set_up(person: Person) -> dict[str, object]:
    region = person.region
    if region is None or region.is_demo:
        return {}
    roles = set(region.people.filter(is_active=True).values_list("role", flat=True))
    has_supervisor = region.people.filter(is_active=True, is_supervisor=True).exclude(email="").exists()
    has_hospital = region.sites.filter(kind=SiteKind.HOSPITAL, is_active=True).exists()
    steps = [
        (
            region.dispatch_phone,
            "region",
            "The dispatch phone",
            "Crews call it when a request will not send.",
        ),
        (has_hospital, "site", "Hospitals", "The form estimates travel times from them."),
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
    missing = [
        (name, reverse(f"admin:agencies_{model}_changelist"), why)
        for is_done, model, name, why in steps
        if not is_done
    ]
    return {"region": region, "missing": missing}
