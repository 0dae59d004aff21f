"""Admin as a whole. Its theme is in static/admin_site/, and its front page in templatetags/admin_home.py."""

from functools import partial
from typing import Any, cast

from django.contrib.admin import AdminSite, apps
from django.http import HttpRequest
from django.template.response import TemplateResponse
from django.utils.functional import SimpleLazyObject


class Site(AdminSite):
    index_title = "Review and set-up"
    # The review queue needs the whole width of a tablet.
    enable_nav_sidebar = False

    def index(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> TemplateResponse:
        # This module is imported before any model can be.
        from ems_field.agencies.models import Person
        from ems_field.review.refreshing import refresh_visible_summaries

        refresh_visible_summaries(cast(Person, request.user))
        return super().index(request, extra_context)

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        """Lazy, because Django asks for it on every page, for the sidebar."""
        return cast(list[Any], SimpleLazyObject(partial(super().get_app_list, request, app_label)))


class AdminConfig(apps.AdminConfig):
    default_site = "ems_field.admin_site.admin.Site"
