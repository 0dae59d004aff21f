from allauth.account import urls as account_urls
from allauth.socialaccount import views as social_views
from django.urls import include, path

from ems_field.accounts.views import single_sign_on, welcome

# Not offered: signing up, and changing one's own email address, which single sign-on trusts.
OFFERED = {
    "account_login",
    "account_logout",
    "account_inactive",
    "account_reauthenticate",
    "account_change_password",
    "account_set_password",
    "account_reset_password",
    "account_reset_password_done",
    "account_reset_password_from_key",
    "account_reset_password_from_key_done",
}

urlpatterns = [
    *(route for route in account_urls.urlpatterns if route.name in OFFERED),
    path("welcome/<slug:secret>/", welcome, name="welcome"),
    path("2fa/", include("allauth.mfa.urls")),
    path("oidc/<provider_id>/login/", single_sign_on),
    path("oidc/<provider_id>/login/callback/", single_sign_on, {"is_returning": True}),
    path("", include("allauth.socialaccount.providers.openid_connect.urls")),
    path("oidc/cancelled/", social_views.login_cancelled, name="socialaccount_login_cancelled"),
]
