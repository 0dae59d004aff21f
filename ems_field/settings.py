"""Every setting an operator can change is an environment variable; docs/deployment.md lists them."""

import sys
from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
from csp.constants import NONE, SELF

from ems_field import environment as env
from ems_field.secret_key import stored_secret_key

django_stubs_ext.monkeypatch()

PACKAGE_DIR = Path(__file__).resolve().parent
IS_INSTALLED = (PACKAGE_DIR / "packaged").is_dir()
TEMPLATE_DIR = PACKAGE_DIR / "packaged/templates" if IS_INSTALLED else PACKAGE_DIR.parent / "templates"
BUILT_STATIC_DIR = PACKAGE_DIR / "packaged/static" if IS_INSTALLED else PACKAGE_DIR.parent / "build/static"
DEFAULT_DATA_DIR = Path.home() / ".local/share/ems-field" if IS_INSTALLED else PACKAGE_DIR.parent / "data"
DATA_DIR = Path(env.text("EMS_FIELD_DATA_DIR") or DEFAULT_DATA_DIR).resolve()

DEMO = env.flag("EMS_FIELD_DEMO")
REHEARSAL = env.flag("EMS_FIELD_REHEARSAL")
DEBUG = env.flag("EMS_FIELD_DEBUG")
POSTGRES = env.postgres("DATABASE_URL")
try:
    SECRET_KEY = env.text("EMS_FIELD_SECRET_KEY") or stored_secret_key(DATA_DIR)
    if not POSTGRES:
        DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
except OSError as error:
    sys.exit(f"The data folder {DATA_DIR} cannot be used: {error.strerror}. Set EMS_FIELD_DATA_DIR.")
METRICS_TOKEN = env.text("EMS_FIELD_METRICS_TOKEN")
ALLOW_INTERNAL_ADDRESSES = env.flag("EMS_FIELD_ALLOW_INTERNAL_ADDRESSES")

PUBLIC_URL = env.origin("EMS_FIELD_PUBLIC_URL")
PUBLIC_HOST = urlsplit(PUBLIC_URL).hostname or "localhost"
USES_HTTPS = PUBLIC_URL.startswith("https:")
PROXY_COUNT = env.number("EMS_FIELD_PROXY_COUNT", 1 if USES_HTTPS else 0)
ALLOWED_HOSTS = [PUBLIC_HOST, "localhost", "127.0.0.1", "[::1]"]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = USES_HTTPS
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if USES_HTTPS else None
SECURE_REDIRECT_EXEMPT = ["^(healthz|readyz|metrics)$"]
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60

INSTALLED_APPS = [
    "ems_field.ui",
    "ems_field.agencies",
    "ems_field.roads",
    "ems_field.field",
    "ems_field.positions",
    "ems_field.missions",
    "ems_field.refusals",
    "ems_field.command",
    "ems_field.dispatch",
    "ems_field.delivery",
    "ems_field.tracking",
    "ems_field.ground",
    "ems_field.review",
    "ems_field.admin_site",
    "ems_field.demo",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "axes",
    "ems_field.accounts",  # After allauth, whose admin pages it replaces.
    "ems_field.operations",
    "ems_field.admin_site.admin.AdminConfig",  # django.contrib.admin, with our site.
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "crispy_forms",
    "crispy_bootstrap5",
    "csp",
    "django_htmx",
    "ninja",
]

MIDDLEWARE = [
    "ems_field.operations.turns.polls_take_turns",
    "ems_field.operations.unchanged_polls.answer_unchanged_polls",
    "ems_field.operations.middleware.client_address",
    "ems_field.operations.middleware.probes_by_address",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "csp.middleware.CSPMiddleware",
    "ems_field.operations.middleware.storable_text",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "ems_field.operations.middleware.wrong_method_as_json",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "ems_field.agencies.middleware.region_time_zone",
    "ems_field.field.device.author_cookies",
    "ems_field.operations.middleware.allow_region_tiles",
    "ems_field.accounts.middleware.renew_sign_in",
    "ems_field.accounts.middleware.require_staff_totp",
    "allauth.account.middleware.AccountMiddleware",
    "axes.middleware.AxesMiddleware",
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
# So that templates/django/forms/ can replace a widget.
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"

DATABASES: dict[str, dict[str, Any]]
if POSTGRES:
    # The threshold reaches only the queries of ems_field/prepared.py.
    options = {"connect_timeout": 5, "prepare_threshold": 1, **POSTGRES.get("OPTIONS", {})}
    DATABASES = {"default": POSTGRES | {"OPTIONS": options}}
else:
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
CACHES: dict[str, dict[str, object]] = {
    # Counts wrong and used authenticator codes, which must hold across processes and restarts.
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "shared_cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    },
    # Keeps the form's drawn questions: see templates/field/.
    "process": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"},
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "agencies.Person"
LOGIN_URL = "/accounts/login/"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "/"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "ems_field.accounts.backends.PersonBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 60 * 60
SESSION_ENGINE = "ems_field.accounts.sessions"
SESSION_COOKIE_AGE = env.number("EMS_FIELD_SIGN_IN_DAYS", 90) * 24 * 60 * 60
REQUIRE_STAFF_TOTP = env.flag("EMS_FIELD_REQUIRE_STAFF_TOTP", USES_HTTPS and not DEMO)

ACCOUNT_ADAPTER = "ems_field.accounts.adapters.AccountAdapter"
ACCOUNT_FORMS = {
    "login": "ems_field.accounts.forms.SignInForm",
    "reauthenticate": "ems_field.accounts.forms.ConfirmPasswordForm",
    "change_password": "ems_field.accounts.forms.ChangePasswordForm",
    "reset_password": "ems_field.accounts.forms.AskForResetForm",
    "reset_password_from_key": "ems_field.accounts.forms.ResetPasswordForm",
}
MFA_FORMS = {
    "authenticate": "ems_field.accounts.forms.CodeForm",
    "reauthenticate": "ems_field.accounts.forms.ConfirmCodeForm",
    "activate_totp": "ems_field.accounts.forms.EnrolForm",
}
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = "EMS Field: "
ACCOUNT_SESSION_REMEMBER = True
# A whole agency may share one address. `login_failed` counts wrong second-factor codes.
ACCOUNT_RATE_LIMITS = {"login": "600/m/ip", "login_failed": "5/5m/key"}
MFA_ALLOW_UNVERIFIED_EMAIL = True
MFA_TOTP_ISSUER = "EMS Field"
MFA_TOTP_TOLERANCE = 1
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "ems_field.accounts.throttling.attempted_username"
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = timedelta(minutes=5)
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_ENABLE_ADMIN = False
AXES_LOCKOUT_TEMPLATE = "429.html"

SOCIALACCOUNT_ADAPTER = "ems_field.accounts.adapters.SingleSignOnAdapter"
OIDC_APP = {
    "provider_id": "agency",
    "name": env.text("EMS_FIELD_OIDC_NAME", "your agency account"),
    "client_id": env.text("EMS_FIELD_OIDC_CLIENT_ID"),
    "secret": env.text("EMS_FIELD_OIDC_SECRET"),
    "settings": {"server_url": env.text("EMS_FIELD_OIDC_URL").rstrip("/"), "oauth_pkce_enabled": True},
}
SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [OIDC_APP] if env.text("EMS_FIELD_OIDC_URL") else []}}

EMAIL_BACKEND = "ems_field.operations.mail.NoMailServer"
globals().update(env.mail_server("EMS_FIELD_EMAIL_URL"))
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.sender("EMS_FIELD_EMAIL_FROM", f"ems-field@{PUBLIC_HOST}")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "ems_field.operations.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "WARNING"}, "ems_field": {"level": "INFO"}},
}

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
