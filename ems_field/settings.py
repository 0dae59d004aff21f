"""Every setting an operator can change is an environment variable; docs/deployment.md lists them."""

from pathlib import Path
from typing import Any

import django_stubs_ext
import environ
from csp.constants import NONE, SELF

from ems_field.secret_key import stored_secret_key

django_stubs_ext.monkeypatch()
env = environ.Env()

PACKAGE_DIR = Path(__file__).resolve().parent
IS_INSTALLED = (PACKAGE_DIR / "packaged").is_dir()
TEMPLATE_DIR = PACKAGE_DIR / "packaged/templates" if IS_INSTALLED else PACKAGE_DIR.parent / "templates"
BUILT_STATIC_DIR = PACKAGE_DIR / "packaged/static" if IS_INSTALLED else PACKAGE_DIR.parent / "build/static"
DEFAULT_DATA_DIR = Path.home() / ".local/share/ems-field" if IS_INSTALLED else PACKAGE_DIR.parent / "data"
DATA_DIR = Path(env.str("EMS_FIELD_DATA_DIR", default="") or DEFAULT_DATA_DIR).resolve()

DEMO = env.bool("EMS_FIELD_DEMO", default=False)
DEBUG = env.bool("EMS_FIELD_DEBUG", default=False)
SECRET_KEY = env.str("EMS_FIELD_SECRET_KEY", default="") or stored_secret_key(DATA_DIR)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
ALLOW_INTERNAL_ADDRESSES = env.bool("EMS_FIELD_ALLOW_INTERNAL_ADDRESSES", default=False)

INSTALLED_APPS = [
    "ems_field.ui",
    "ems_field.agencies",
    "ems_field.field",
    "ems_field.missions",
    "ems_field.refusals",
    "ems_field.delivery",
    "ems_field.review",
    "ems_field.demo",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "crispy_forms",
    "crispy_bootstrap5",
    "csp",
    "django_htmx",
    "ninja",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "ems_field.agencies.middleware.region_time_zone",
    "ems_field.field.device.author_cookies",
]

ROOT_URLCONF = "ems_field.urls"
WSGI_APPLICATION = "ems_field.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_DIR],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["ems_field.ui.templatetags.ui"],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"

DATABASES: dict[str, dict[str, Any]]
if env.str("DATABASE_URL", default=""):
    DATABASES = {"default": env.db("DATABASE_URL")}
else:
    DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "ems-field.sqlite3",
            "OPTIONS": {
                # A deferred transaction that turns into a write fails at once, whatever the timeout.
                "transaction_mode": "IMMEDIATE",
                "timeout": 15,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            },
        }
    }
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "agencies.Person"
LOGIN_URL = "/accounts/login/"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "/"

LANGUAGE_CODE = "en-us"
USE_I18N = False
TIME_ZONE = "UTC"
USE_TZ = True
FORMAT_MODULE_PATH = ["ems_field.ui.formats"]

STATIC_URL = "/static/"
STATICFILES_DIRS = [BUILT_STATIC_DIR]
WHITENOISE_USE_FINDERS = True
WHITENOISE_IMMUTABLE_FILE_TEST = r"-[A-Z0-9]{8}\.\w+$"

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "frame-ancestors": [NONE],
    }
}
