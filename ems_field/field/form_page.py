"""The one page of the medic's app. It is the same for everyone in a region, so a device can keep it."""

import re

from django.http import HttpResponse
from django.template.loader import render_to_string

from ems_field.agencies.access import PageRequest, roles_only
from ems_field.agencies.models import Role
from ems_field.field.boot import boot_data
from ems_field.field.forms import NATURES, STEPS, ZONE_HAZARDS, GuidedForm

INDENTATION = re.compile(r"\n\s+")


@roles_only(Role.MEDIC, Role.COMMANDER)
def guided_form(request: PageRequest) -> HttpResponse:
    region = request.region
    frequencies = dict.fromkeys(filter(None, [region.frequency, *region.policy.dispatch.frequencies]))
    context = {
        # Built only if the template has not kept it.
        "form": lambda: GuidedForm(region.policy),
        "boot": boot_data(region, with_sites=False),
        "region": region,
        "policy": region.policy,
        "steps": STEPS,
        "zone_hazards": ZONE_HAZARDS,
        "suggestions": {"natures": NATURES, "frequencies": frequencies},
    }
    # A tablet would parse the indentation at every start.
    return HttpResponse(INDENTATION.sub("\n", render_to_string("field/form.html", context, request)))
