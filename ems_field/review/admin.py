"""Django finds admin pages only through this module."""

from django.contrib import admin

from ems_field.review import case_admin, policy_admin, report_admin

__all__ = ["case_admin", "policy_admin", "report_admin"]

admin.site.index_title = "Review and set-up"
# The review queue needs the whole width of a tablet.
admin.site.enable_nav_sidebar = False
