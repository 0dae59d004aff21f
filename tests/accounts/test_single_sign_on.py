"""OpenID Connect, against a provider on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from ems_field.agencies.models import Person


@pytest.fixture
def claims(settings):
    """What the provider says about whoever signs in."""
    said = {"sub": "42"}

    class Provider(BaseHTTPRequestHandler):
        def do_GET(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            discovery = {
                f"{name}_endpoint": f"{url}/{name}" for name in ("authorization", "token", "userinfo")
            }
            answer = {"/token": {"access_token": "granted"}, "/userinfo": said}.get(self.path, discovery)
            self.send_response(200)
            self.send_header("Content-Type", "application/json")
            self.end_headers()
            self.wfile.write(json.dumps(answer).encode())

        def do_POST(self):
            self.do_GET()

    with HTTPServer(("127.0.0.1", 0), Provider) as server:
        url = f"http://127.0.0.1:{server.server_port}"
        app = settings.OIDC_APP | {"client_id": "ems", "settings": {"server_url": url}}
        settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [app]}}
        threading.Thread(target=server.serve_forever).start()
        yield said
        server.shutdown()


@pytest.mark.parametrize(
    ("email", "verified", "is_let_in"),
    [
        ("kern-medic@example.org", True, True),
        ("kern-medic@example.org", False, False),
        ("x@example.org", True, False),
    ],
)
def test_only_an_existing_account_with_a_verified_address_gets_in(
    kern, client, claims, email, verified, is_let_in
):
    claims |= {"email": email, "email_verified": verified}
    assert "Sign in with" in client.get("/accounts/login/").text
    state = parse_qs(urlsplit(client.post("/accounts/oidc/agency/login/").url).query)["state"][0]
    client.get("/accounts/oidc/agency/login/callback/", {"code": "code", "state": state})
    assert client.session.get("_auth_user_id") == (str(kern.medic.pk) if is_let_in else None)
    assert Person.objects.count() == 4
