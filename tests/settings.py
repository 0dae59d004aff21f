"""The real settings, on a scratch data folder."""

import atexit
import os
import shutil
import tempfile

scratch = tempfile.mkdtemp(prefix="ems-field-tests-")
atexit.register(shutil.rmtree, scratch, ignore_errors=True)
os.environ["EMS_FIELD_DATA_DIR"] = scratch
# Playwright's synchronous API runs an event loop in the thread that also sets up test data.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"

from ems_field.settings import *  # noqa: E402, F403
from ems_field.settings import DATA_DIR, DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise each test client lists every static file as it starts.
WHITENOISE_AUTOREFRESH = True
DATABASES["default"]["CONN_MAX_AGE"] = 0
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that the live server's threads lock it as they would in service.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
