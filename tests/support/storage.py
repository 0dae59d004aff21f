"""Storage that a test can really break: a small disk, and a PostgreSQL cluster of its own."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.support.servers import free_port

IS_ROOT = os.geteuid() == 0


class Disk:
    """`folder` is the disk only to a command that starts with `prefix`."""

    def __init__(self, folder, holder=None):
        self.folder = folder
        self.prefix = ["nsenter", f"--target={holder.pid}", "--mount"] if holder else []

    def fill(self):
        command = [*self.prefix, "dd", "if=/dev/zero", f"of={self.folder}/ballast", "bs=64k"]
        result = subprocess.run(command, env=os.environ | {"LC_ALL": "C"}, capture_output=True, check=False)
        assert b"No space left" in result.stderr

    def free(self):
        subprocess.run([*self.prefix, "rm", self.folder / "ballast"], check=True)


@contextmanager
def ordinary_disk():
    # Not under tmp_path, which PostgreSQL's user cannot enter.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        yield Disk(Path(folder))


@contextmanager
def mount_namespace(script, *arguments):
    """A process that holds the script's mounts, which nothing else sees and which end with it."""
    if not (shutil.which("unshare") and shutil.which("nsenter")):
        pytest.skip("util-linux is not installed")
    if subprocess.run(["unshare", "--mount", "true"], capture_output=True, check=False).returncode:
        pytest.skip("this user may not mount a file system")
    command = ["unshare", "--mount", "sh", "-ec", f"{script}\necho mounted; cat", "sh", *arguments]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline() == b"mounted\n"
        yield holder


@contextmanager
def small_disk():
    with (
        ordinary_disk() as under,
        mount_namespace('mount -t tmpfs -o size=96m tmpfs "$1"', under.folder) as holder,
    ):
        yield Disk(under.folder, holder)


class Cluster:
    def __init__(self, disk):
        self.disk, self.port = disk, free_port()
        self.url = f"postgres://ems@127.0.0.1:{self.port}/postgres"

    def tool(self, name, *arguments):
        debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), reverse=True)
        if not (program := shutil.which(name) or next(iter(debian), None)):
            pytest.skip("the PostgreSQL server is not installed")
        owner = ["runuser", "-u", "postgres", "--"] if IS_ROOT else []
        command = [*self.disk.prefix, *owner, program, "-D", self.disk.folder / "cluster", *arguments]
        subprocess.run(command, cwd="/", stdout=subprocess.DEVNULL, check=True)

    def start(self):
        options = f"-h 127.0.0.1 -p {self.port} -k ''"
        self.tool("pg_ctl", "start", "-w", "-l", os.devnull, "-o", options)

    def stop(self, mode):
        self.tool("pg_ctl", "stop", "-w", "-m", mode)


@contextmanager
def own_cluster(disk):
    cluster = Cluster(disk)
    cluster.tool("initdb", "-U", "ems", "-A", "trust", "-E", "UTF8", "--no-sync")
    cluster.start()
    try:
        yield cluster
    finally:
        with suppress(subprocess.CalledProcessError):
            cluster.stop("immediate")
