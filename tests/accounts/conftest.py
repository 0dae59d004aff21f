import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import jwt
import pytest
from django.core.cache import cache


@pytest.fixture(autouse=True)
def _forget_rate_limits(db):
    cache.clear()


class Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        path, query = urlsplit(self.path).path, parse_qs(urlsplit(self.path).query)
        if path == "/authorization":
            self.send_response(302)
            self.send_header("Location", f"{query['redirect_uri'][0]}?code=code&state={query['state'][0]}")
            self.end_headers()
            return
        names = ("authorization", "token", "userinfo")
        discovery = {f"{name}_endpoint": f"{self.server.url}/{name}" for name in names}
        discovery |= {"issuer": f"{self.server.url}/tenant/", "jwks_uri": f"{self.server.url}/keys"}
        granted = {"access_token": "granted"}
        if self.server.id_token:
            claims = {"iss": discovery["issuer"], "aud": "ems", "sub": "42", **self.server.id_token}
            granted["id_token"] = jwt.encode(claims, "k" * 32)
        answer = {
            "/token": granted,
            "/userinfo": self.server.claims,
            "/tenant/.well-known/openid-configuration": discovery,
        }.get(path)
        self.send_response(503 if self.server.is_down else 200 if answer else 404)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    def do_POST(self):
        self.do_GET()


@pytest.fixture
def provider(settings):
    """An OpenID Connect provider on loopback. `claims` is what it says about whoever signs in."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Provider) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.claims, server.id_token, server.is_down = {"sub": "42"}, None, False
        app = settings.OIDC_APP | {"client_id": "ems", "settings": {"server_url": f"{server.url}/tenant"}}
        settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [app]}}
        threading.Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()
