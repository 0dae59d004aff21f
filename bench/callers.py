"""Tablets, boards and writers, each on its own connection. One event loop runs all, to spare the CPU."""

import asyncio
import gzip
import json
import re
import time
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass, field
from itertools import cycle
from uuid import uuid4

CSRF_TOKEN = "b" * 32


@dataclass
class Answer:
    status: int
    headers: dict[str, str]
    body: bytes


@dataclass
class Link:
    """A kept-alive HTTP/1.1 connection, opened on first use."""

    port: int
    streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = field(default=None, init=False)

    async def call(self, method: str, path: str, session: str, body: object = None, **more: str) -> Answer:
        self.streams = self.streams or await asyncio.open_connection("127.0.0.1", self.port)
        reader, writer = self.streams
        content = b"" if body is None else json.dumps(body).encode()
        headers = {
            "Host": f"127.0.0.1:{self.port}",
            "Cookie": f"{session}; csrftoken={CSRF_TOKEN}",
            "Accept-Encoding": "gzip",
            **{name.replace("_", "-"): value for name, value in more.items() if value},
        }
        if content:
            headers |= {
                "X-CSRFToken": CSRF_TOKEN,
                "Content-Type": "application/json",
                "Content-Length": str(len(content)),
            }
        head = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
        writer.write(f"{method} {path} HTTP/1.1\r\n{head}\r\n".encode() + content)
        first, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().strip().split("\r\n")
        told = {name.lower(): value for name, _, value in (line.partition(": ") for line in lines)}
        return Answer(
            int(first.split()[1]), told, await reader.readexactly(int(told.get("content-length", 0)))
        )

    def close(self) -> None:
        if self.streams:
            self.streams[1].close()


Tick = Callable[[Link], Awaitable[int]]


def tablet(session: str, path: str) -> Tick:
    etag = ""

    async def poll(link: Link) -> int:
        nonlocal etag
        answer = await link.call("GET", path, session, If_None_Match=etag)
        etag = answer.headers.get("etag", "")
        return answer.status

    return poll


def board(session: str, path: str) -> Tick:
    shown = build = ""

    async def poll(link: Link) -> int:
        nonlocal shown, build
        # The first call loads the page, as a browser's would.
        headers = {"HX_Request": "true"} if build else {}
        answer = await link.call("GET", f"{path}?build={build}&shown={shown}", session, **headers)
        if answer.status == 200:
            html = gzip.decompress(answer.body).decode()
            shown = re.findall(r'data-shown="([^"]+)', html)[0]
            build = build or re.findall(r"\?build=(\w+)", html)[0]
        return answer.status

    return poll


def maps(sessions: list[str]) -> Tick:
    """Two consoles' maps, which each poll every other second."""
    in_turn = cycle(sessions)

    async def poll(link: Link) -> int:
        return (await link.call("GET", "/tracking/picture", next(in_turn))).status

    return poll


def writer(requests: Iterator[tuple[str, str]]) -> Tick:
    """`requests` gives each write a medic's session and the path of their request."""
    rate = 60

    async def amend(link: Link) -> int:
        nonlocal rate
        (session, path), rate = next(requests), rate % 50 + 61
        action = {"id": str(uuid4()), "action": "amend", "facts": {"hr": rate}}
        return (await link.call("POST", f"{path}/actions", session, action)).status

    return amend


async def every_second(tick: Tick, port: int, first_at: float, seconds: int) -> list[tuple[int, float]]:
    """Each call's status, and its milliseconds. A broken connection is status 0."""
    link, results = Link(port), []
    for second in range(seconds):
        await asyncio.sleep(first_at + second - time.monotonic())
        try:
            status = await tick(link)
        except (OSError, asyncio.IncompleteReadError):
            status, link = 0, Link(port)
        # Timed from when it was due, so that a server falling behind cannot hide it.
        results.append((status, (time.monotonic() - first_at - second) * 1000))
    link.close()
    return results
