from django.contrib import admin
from django.contrib.auth.views import LoginView, LogoutView
from django.urls import include, path

from ems_field.api import api
from ems_field.delivery.views import push_worker

urlpatterns = [
    path("api/v1/", api.urls),
    path("push-worker.js", push_worker, name="push_worker"),
    path("accounts/login/", LoginView.as_view(template_name="admin/login.html"), name="account_login"),
    path("accounts/logout/", LogoutView.as_view(), name="account_logout"),
    path("field/", include("ems_field.field.urls")),
    path("admin/", admin.site.urls),
    path("", include("ems_field.demo.urls")),
]
