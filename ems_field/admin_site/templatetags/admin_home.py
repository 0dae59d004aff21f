"""Admin's front page: the work that waits, then every page, grouped by what it is for."""

from typing import TypedDict

from django import template
from django.urls import reverse
from django.utils import timezone

from ems_field.agencies.policy_versions import update_on_offer
from ems_field.agencies.regional_admin import visible_regions
from ems_field.ground.report import USUAL_PERIOD, build_report
from ems_field.refusals.models import Refusal
from ems_field.review.models import Summary
from ems_field.review.queue import queues
from ems_field.review.refusal_admin import awaiting_review

register = template.Library()

# By model. One that is not named here still shows, in the last group.
GROUPS = {
    "Flight review": {
        "Request": "Every case, with its flags and review",
        "Summary": "Over-triage, cancellations and intervals, with exports",
        "GroundDecision": "Crews that weighed an aircraft and drove",
        "PatientOutcome": "From hospitals and registries, with their import",
        "Refusal": "With or without a request",
        "Access": "Who read a refusal or exported records",
    },
    "Ground response": {
        "Call": "Recorded by dispatch or imported from CAD",
        "ExceptionReport": "Explanations, root causes and excusals",
    },
    "Set-up": {
        "PolicyVersion": "Draft, compare and publish the rules",
        "Site": "Hospitals, landing sites and bases",
        "RoadMap": "Drive times and maps, from OpenStreetMap",
        "Aircraft": "Operators, bases and speeds",
        "Zone": "For the call-triage matrix",
        "Person": "Accounts and roles",
        "Agency": "Who the crews work for",
        "Region": "Dispatch phone, frequency and map",
    },
    "Security and connections": {
        "Webhook": "Dispatch systems that are told of requests",
        "Delivery": "What was sent to them, and what failed",
        "Feed": "Receivers and services that give aircraft positions",
        "Tracker": "Phones and trackers aboard aircraft",
        "Token": "For programs that use the API",
        "SignIn": "Sign out a lost device",
        "Authenticator": "Reset a lost second factor",
    },
}


@register.simple_tag(takes_context=True)
def waiting_work(context: template.Context) -> list[tuple[int, str, str]]:
    person, cases = context["user"], reverse("admin:missions_request_changelist")
    regions = list(visible_regions(person).select_related("policy_version"))
    rows = Summary.objects.filter(region__in=regions)
    tiles = [
        (rows.filter(wanted).count(), label, f"{cases}?review={key}")
        for key, (label, wanted) in queues(person).items()
        if key != "done"
    ]
    if count := awaiting_review(Refusal.objects.filter(region__in=regions)).count():
        refusals = reverse("admin:refusals_refusal_changelist")
        tiles.append(
            (count, "Flagged refusals with no request, not signed off", f"{refusals}?review=flagged")
        )
    if count := sum(bool(update_on_offer(region)) for region in regions):
        tiles.append(
            (count, "Newer shipped policy to compare", reverse("admin:agencies_policyversion_changelist"))
        )
    for region in regions:
        if region.policy.ground:
            today = timezone.localdate(timezone=region.zone)
            label = f"Ground exception reports to write, last {USUAL_PERIOD.days} days"
            tiles.append(
                (
                    build_report(region, today - USUAL_PERIOD, today).unwritten,
                    f"{label}: {region}" if len(regions) > 1 else label,
                    f"{reverse('admin:ground_report')}?region={region.pk}#missed",
                )
            )
    return tiles


class ListedModel(TypedDict):
    object_name: str
    name: str
    admin_url: str | None


class ListedApp(TypedDict):
    """An entry of the `app_list` that Django gives admin's front page."""

    models: list[ListedModel]


@register.simple_tag
def page_groups(app_list: list[ListedApp]) -> dict[str, list[tuple[str, str, str]]]:
    pages = {
        model["object_name"]: (model["name"], url)
        for app in app_list
        for model in app["models"]
        if (url := model["admin_url"])
    }
    groups = {
        title: [(*pages.pop(name), purpose) for name, purpose in purposes.items() if name in pages]
        for title, purposes in GROUPS.items()
    }
    groups[next(reversed(groups))] += [(*page, "") for page in pages.values()]
    if ground := groups["Ground response"]:
        ground.insert(0, ("Response report", reverse("admin:ground_report"), "Targets, misses and deadlines"))
    return {title: listed for title, listed in groups.items() if listed}
