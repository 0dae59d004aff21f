import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ems_field.settings")
application = get_wsgi_application()

# Loads every view now, or the first caller after a restart would wait for it.
reverse("admin:index")
# What start-up made lives as long as the process, and walking it would pause every call for each collection.
gc.freeze()
