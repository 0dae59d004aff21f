"""Admin as a whole. Its theme is in static/admin_site/, and its front page in templatetags/admin_home.py."""

from django.contrib import admin

admin.site.index_title = "Review and set-up"
# The review queue needs the whole width of a tablet.
admin.site.enable_nav_sidebar = False
