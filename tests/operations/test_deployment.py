"""The files in deploy/, the wheel, and the page that lists the settings."""

import re
import shutil
import site
import subprocess
import sys
from pathlib import Path

import pytest
import requests

from tests.support.servers import eventually, free_port

ROOT = Path(__file__).parents[2]
NGINX = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")


def run(*command):
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout + result.stderr


@pytest.fixture
def nginx(installation, tmp_path):
    """The shipped configuration, moved to loopback. Yields its address and certificate."""
    port, certificate = free_port(), tmp_path / "fullchain.pem"
    options = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    run("openssl", *options.split(), "-keyout", tmp_path / "privkey.pem", "-out", certificate)
    shipped = (ROOT / "deploy/nginx.conf").read_text()
    for old, new in {
        "/etc/letsencrypt/live/ems.example.org": tmp_path,
        "127.0.0.1:8000": f"127.0.0.1:{installation.port}",
        "listen 80": f"listen 127.0.0.1:{free_port()}",
        "listen 443": f"listen 127.0.0.1:{port}",
    }.items():
        assert old in shipped
        shipped = shipped.replace(old, str(new))
    folders = "".join(
        f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    config = tmp_path / "nginx.conf"
    config.write_text(
        f"daemon off; pid nginx.pid; events {{}} http {{ access_log off; {folders} {shipped} }}"
    )
    with subprocess.Popen([NGINX, "-p", tmp_path, "-e", "stderr", "-c", config]) as process:
        yield f"https://127.0.0.1:{port}", str(certificate)
        process.terminate()


@pytest.mark.skipif(not NGINX, reason="nginx is not installed")
def test_behind_nginx_sign_in_is_secure_and_staff_must_add_a_second_factor(installation, nginx):
    url, certificate = nginx
    password = installation.run("setup", "--region", "kern")
    installation.env["EMS_FIELD_PUBLIC_URL"] = url
    installation.start()
    with requests.Session() as browser:
        browser.trust_env, browser.verify = False, certificate
        page = eventually(lambda: browser.get(f"{url}/admin/"))
        form = {
            "username": "admin",
            "password": password,
            "csrfmiddlewaretoken": browser.cookies["csrftoken"],
        }
        landed = browser.post(page.url, form, headers={"Origin": url})
        assert {cookie.name for cookie in browser.cookies if cookie.secure} >= {"sessionid", "csrftoken"}
    assert landed.ok
    assert f"{url}/accounts/2fa/totp/activate/" in [step.url for step in landed.history]
    assert "max-age" in landed.headers["Strict-Transport-Security"]
    assert installation.get("/admin/", allow_redirects=False).headers["Location"].startswith("https:")


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_unit(tmp_path):
    unit = tmp_path / "ems-field.service"
    shipped = (ROOT / "deploy" / unit.name).read_text()
    unit.write_text(shipped.replace("/opt/ems-field/bin/ems-field", sys.executable))
    assert unit.name not in run("systemd-analyze", "verify", unit)


def test_the_wheel_runs_the_demo_outside_the_checkout(installation, tmp_path):
    # Built from a copy, since building rewrites the bundles that other tests are serving.
    source, venv = tmp_path / "source", tmp_path / "venv"
    shutil.copytree(
        ROOT,
        source,
        ignore=lambda folder, names: (
            []
            if Path(folder) != ROOT
            else [name for name in names if name.startswith(".") or name in ("node_modules", "data", "build")]
        ),
    )
    (source / "node_modules").symlink_to(ROOT / "node_modules")
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, source)
    shutil.rmtree(source)
    run(sys.executable, "-m", "venv", venv)
    run(venv / "bin/pip", "install", "--no-index", "--no-deps", *tmp_path.glob("*.whl"))
    next(venv.glob("lib/*/site-packages")).joinpath("libraries.pth").write_text(site.getsitepackages()[0])

    installation.command = [str(venv / "bin/ems-field")]
    installation.start("demo")
    assets = re.findall(r'"(/static/[^"]+)"', installation.get("/").text)
    assert {installation.get(asset).status_code for asset in assets} == {200}
    headers = {"Authorization": f"Bearer {installation.run('token', 'kern-medic')}"}
    body = {"region": "kern", "facts": {}}
    assert "verdict" in requests.post(f"{installation.url}/api/v1/assess", json=body, headers=headers).json()


def test_the_deployment_page_lists_every_setting():
    names = re.compile(r"\b(?:EMS_FIELD_\w+|DATABASE_URL)")
    read = set(names.findall((ROOT / "ems_field/settings.py").read_text()))
    assert set(names.findall((ROOT / "docs/deployment.md").read_text())) == read
