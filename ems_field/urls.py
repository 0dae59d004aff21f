from django.contrib import admin
from django.urls import include, path

from ems_field.api import api
from ems_field.delivery.views import notifications, push_worker
from ems_field.field.device import manifest
from ems_field.roads.views import download

urlpatterns = [
    path("api/v1/", api.urls),
    path("manifest.json", manifest, {"start_url": "/"}, name="manifest"),
    path("push-worker.js", push_worker, name="push_worker"),
    path("notifications/", notifications, name="notifications"),
    path("accounts/", include("ems_field.accounts.urls")),
    path("", include("ems_field.operations.urls")),
    path("field/", include("ems_field.field.urls")),
    path("ground/", include("ems_field.ground.urls")),
    path("command/", include("ems_field.command.urls")),
    path("dispatch/", include("ems_field.dispatch.urls")),
    path("tracking/", include("ems_field.tracking.urls")),
    path("roads/<slug:slug>", download, name="roads"),
    path("admin/", admin.site.urls),
    path("", include("ems_field.demo.urls")),
]
handler404 = "ems_field.operations.failures.not_found"
handler500 = "ems_field.operations.failures.server_error"
