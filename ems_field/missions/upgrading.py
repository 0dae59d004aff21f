"""Gives the requests that were live at an upgrade what release 1.0.0 did not store for them."""

from datetime import timedelta
from typing import Any

from django.apps import apps as installed
from django.apps.registry import Apps
from django.db import transaction
from django.utils import timezone

from ems_field.missions.alarms import alert_dispatch, start_watching
from ems_field.missions.amending import share_scene
from ems_field.missions.briefing import regions_frequency
from ems_field.missions.models import LIVE, Event, Request
from ems_field.missions.nearby import neighbourhood_of
from ems_field.missions.place import SCENES, Place
from ems_field.missions.snapshots import snapshots_of
from ems_field.missions.values import Turndown

TURNDOWNS_MATTER_FOR = timedelta(days=1)


def _keep_turndowns(requests: list[Request]) -> None:
    for request in requests:
        if turndowns := [
            Turndown(aircraft=event.data["aircraft"], aborted=event.action == "abort", at=event.at).as_json()
            for event in Event.objects.filter(request=request, action__in=("decline", "abort"))
            if event.data.get("reason") == "weather" and event.data.get("aircraft")
        ]:
            Request.objects.filter(pk=request.pk).update(turndowns=turndowns)


@transaction.atomic
def _brief_live_requests() -> None:
    unwatched = Request.objects.filter(state__in=LIVE, watch__isnull=True)
    if not unwatched.exists():
        return
    recent = Request.objects.filter(state_at__gt=timezone.now() - TURNDOWNS_MATTER_FOR)
    _keep_turndowns(list(recent | Request.objects.filter(incident__in=unwatched.values("incident"))))
    for request in unwatched.all():
        incident = request.incident
        said = (Place.read({"facts": one.facts}).scene for one in incident.requests.filter(state__in=LIVE))
        incident.scene = max(said, key=SCENES.index)
        incident.save(update_fields=["scene"])
        request.snapshots = [snapshot.as_json() for snapshot in snapshots_of(request)]
        share_scene(request, incident)
        request.default_frequency = regions_frequency(request)
        request.nearby = (
            neighbourhood_of(request, [incident.pk], whole_region=False).around(request).as_json()
        )
        start_watching(request)
        if incident.scene == "unsafe":
            # Release 1.0.0 told nobody.
            alert_dispatch(request, ["No safe landing"])
        request.save()


def after_migrating(apps: Apps = installed, **signal: Any) -> None:
    """Runs today's code, so it is no migration, and waits until the tables are today's."""
    migrated = {
        (model._meta.label, field.name) for model in apps.get_models() for field in model._meta.fields
    }
    models = (
        model for name in ("agencies", "missions") for model in installed.get_app_config(name).get_models()
    )
    if all((model._meta.label, field.name) in migrated for model in models for field in model._meta.fields):
        _brief_live_requests()
