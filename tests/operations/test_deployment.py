"""The files in deploy/, the wheel, and the page that lists the settings."""

import pwd
import re
import shlex
import shutil
import site
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
import requests

from tests.support.servers import MANAGE, eventually, free_port, has_ended
from tests.support.storage import Disk, mount_namespace, ordinary_disk, own_cluster

ROOT = Path(__file__).parents[2]
NGINX = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
PROGRAM = "/opt/ems-field/bin/ems-field"
CRONS_PATH = "PATH=/usr/bin:/bin"
# What the unit's Protect and Private settings do: no homes, and only $1 and a new /tmp can be written.
# The other arguments hold Python and this checkout, which stay readable wherever they are.
CONFINE = """
umask 022; mount -t tmpfs tmpfs /mnt
for kept; do mkdir -p "/mnt$kept"; mount --bind "$kept" "/mnt$kept"; done
for hidden in /root /home /tmp; do mount -t tmpfs tmpfs $hidden; done
for kept; do mkdir -p "$kept"; mount --bind "/mnt$kept" "$kept"; done
shift
for kept in / "$@"; do mount -o remount,bind,ro "$kept"; done
"""


def run(*command):
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout + result.stderr


def shipped(name, changes):
    text = (ROOT / "deploy" / name).read_text()
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, str(new))
    return text


def make_certificate(folder):
    options = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    run("openssl", *options.split(), "-keyout", folder / "privkey.pem", "-out", folder / "fullchain.pem")
    return folder / "fullchain.pem"


@contextmanager
def nginx_before(tmp_path, *machines):
    """The shipped configuration, moved to loopback. Yields its address and certificate."""
    port, certificate = free_port(), make_certificate(tmp_path)
    [listed] = re.findall(r"server 127.0.0.1:8000.*", shipped("nginx.conf", {}))
    on_loopback = {
        "/etc/letsencrypt/live/ems.example.org": tmp_path,
        listed: "".join(listed.replace("8000", str(machine)) for machine in machines),
        "listen 80": f"listen 127.0.0.1:{free_port()}",
        "listen 443": f"listen 127.0.0.1:{port}",
    }
    servers = shipped("nginx.conf", on_loopback)
    folders = "".join(
        f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    config = tmp_path / "nginx.conf"
    config.write_text(
        f"daemon off; pid nginx.pid; events {{}} http {{ access_log off; {folders} {servers} }}"
    )
    run(NGINX, "-t", "-p", tmp_path, "-e", "stderr", "-c", config)
    with subprocess.Popen([NGINX, "-p", tmp_path, "-e", "stderr", "-c", config]) as process:
        try:
            yield f"https://127.0.0.1:{port}", str(certificate)
        finally:
            process.terminate()


@pytest.fixture
def nginx(installation, tmp_path):
    with nginx_before(tmp_path, installation.port) as started:
        yield started


def sign_in(url, certificate, password):
    with requests.Session() as browser:
        browser.trust_env, browser.verify = False, certificate
        page = eventually(lambda: browser.get(f"{url}/admin/"))
        form = {
            "username": "admin",
            "password": password,
            "csrfmiddlewaretoken": browser.cookies["csrftoken"],
        }
        landed = browser.post(page.url, form, headers={"Origin": url})
        return landed, {cookie.name for cookie in browser.cookies if cookie.secure}


@pytest.mark.skipif(not NGINX, reason="nginx is not installed")
def test_behind_nginx_sign_in_is_secure_and_staff_must_add_a_second_factor(installation, nginx):
    url, certificate = nginx
    password = installation.run("setup", "--region", "kern")
    installation.env["EMS_FIELD_PUBLIC_URL"] = url
    installation.start()
    landed, secure_cookies = sign_in(url, certificate, password)
    assert secure_cookies >= {"sessionid", "csrftoken"}
    assert landed.ok
    assert landed.url == f"{url}/accounts/2fa/totp/activate/"
    assert "max-age" in landed.headers["Strict-Transport-Security"]
    assert installation.get("/admin/", allow_redirects=False).headers["Location"].startswith("https:")


@pytest.mark.skipif(not NGINX, reason="nginx is not installed")
@pytest.mark.parametrize(("takes_connections", "path"), [(False, "/accounts/login/"), (True, "/healthz")])
def test_nginx_passes_over_a_silent_machine(installation, tmp_path, takes_connections, path):
    installation.start()
    with ExitStack() as held:
        silent = held.enter_context(socket.create_server(("127.0.0.1", 0), backlog=8 * takes_connections))
        # With its one place taken, the listener leaves each further connection unanswered.
        held.enter_context(socket.create_connection(silent.getsockname()))
        url, certificate = held.enter_context(
            nginx_before(tmp_path, silent.getsockname()[1], installation.port)
        )
        for _ in range(4):
            # Left to itself, nginx waits a minute.
            assert (
                eventually(lambda: requests.get(url + path, verify=certificate, timeout=45).status_code)
                == 200
            )


@pytest.mark.slow
def test_the_units_hidden_home_leaves_postgresql_on_tls():
    protection = re.search(r"^ProtectHome=(\w+)", shipped("ems-field.service", {}), re.MULTILINE)[1]
    with ordinary_disk() as disk, own_cluster(disk) as cluster:
        folder = disk.folder / "cluster"
        make_certificate(folder)
        shutil.chown(folder / "privkey.pem", folder.owner())
        with (folder / "postgresql.conf").open("a") as config:
            config.write("ssl = on\nssl_cert_file = 'fullchain.pem'\nssl_key_file = 'privkey.pem'\n")
        cluster.stop("fast")
        cluster.start()
        ask = (
            "import os, psycopg, sys\nif not os.getuid(): os.setuid(65534)\n"
            "print(psycopg.connect(sys.argv[1]).pgconn.ssl_in_use)"
        )

        def uses_tls(setting):
            # As systemd leaves /home: closed to everyone, or empty and read-only.
            (homes := disk.folder / setting).mkdir({"yes": 0o000, "tmpfs": 0o555}[setting])
            return run("env", "-i", f"HOME={homes}/ems-field", sys.executable, "-c", ask, cluster.url).strip()

        assert (uses_tls("yes"), uses_tls(protection)) == ("False", "True")


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_unit(tmp_path):
    unit = tmp_path / "ems-field.service"
    unit.write_text(shipped(unit.name, {PROGRAM: sys.executable}))
    assert unit.name not in run("systemd-analyze", "verify", unit)


@pytest.mark.skipif(not NGINX, reason="nginx is not installed")
def test_the_units_command_serves_unprivileged_and_confined_behind_nginx(installation, nginx):
    """Stands in for systemd, by reading the unit. Only its paths, port and user's name are changed."""
    url, certificate = nginx
    kept = {Path(path).resolve() for path in (sys.base_prefix, sys.prefix, ROOT)}
    with ordinary_disk() as disk, mount_namespace(CONFINE, disk.folder, *sorted(kept)) as holder:
        state, settings_file, wrapper = (disk.folder / name for name in ("state", "env", "ems-field"))
        moved = {
            PROGRAM: shlex.join(MANAGE),
            "/var/lib/ems-field": state,
            "/etc/ems-field.env": settings_file,
        }
        unit = dict(re.findall(r"^(\w+)=(.*)", shipped("ems-field.service", moved), re.MULTILINE))
        state.mkdir(int(unit["StateDirectoryMode"], 8))
        shutil.chown(state, "nobody")
        settings = {"EMS_FIELD_PUBLIC_URL": url, "DATABASE_URL": installation.env["DATABASE_URL"]}
        settings_file.write_text("".join(f'{name}="{value}"\n' for name, value in settings.items()))
        wrapper.write_text(shipped("ems-field", moved | {"-u ems-field": "-u nobody"}))
        wrapper.chmod(0o755)
        inside = [*Disk(disk.folder, holder).prefix, "env", "-i", CRONS_PATH]
        password = run(*inside, wrapper, "setup", "--region", "kern").split()[-1]

        nightly = re.search(r"\* root (.* backup .*)", (ROOT / "docs/deployment.md").read_text())[1]
        (backups := disk.folder / "backups").mkdir()
        shutil.chown(backups, "nobody")
        as_cron_reads_it = nightly.replace("\\%", "%").replace("/usr/local/bin/ems-field", str(wrapper))
        run(*inside, "sh", "-c", as_cron_reads_it.replace("/var/backups/ems-field", str(backups)))
        assert len(list(backups.iterdir())) == 1

        nobody = pwd.getpwnam("nobody")
        installation.command = [
            *(*inside, unit["Environment"], *map("=".join, settings.items())),
            *("setpriv", f"--reuid={nobody.pw_uid}", f"--regid={nobody.pw_gid}", "--clear-groups"),
            *("--no-new-privs", "sh", "-c", f'umask {unit["UMask"]}; exec "$@"', "sh"),
        ]
        installation.start(*shlex.split(unit["ExecStart"]))
        family = [installation.server, *installation.server.children(recursive=True)]
        assert {process.username() for process in family} == {"nobody"}
        eventually(lambda: requests.get(f"{url}/readyz", verify=certificate).ok)
        assert "sessionid" in sign_in(url, certificate, password)[1]
        assert {path.stat().st_mode & 0o077 for path in state.iterdir()} == {0}

        installation.server.terminate()
        assert installation.server.wait() == 0
        eventually(lambda: all(map(has_ended, family)))
        away = requests.get(f"{url}/field/", verify=certificate)
        assert (away.status_code, "Use the radio" in away.text) == (503, True)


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
