"""The only code that opens an HTTP connection to another system."""

import ipaddress
import socket
import time
from contextlib import closing
from typing import NamedTuple
from urllib.parse import SplitResult, urlsplit

import urllib3

# Standard Webhooks recommends 15 to 30 seconds.
TIMEOUT_S = 15
CONNECT_TIMEOUT_S = 5
LARGEST_ANSWER = 5_000_000


class SendError(Exception):
    def __init__(self, message: str, *, is_permanent: bool = False, retry_after_s: float = 0) -> None:
        super().__init__(message)
        self.is_permanent, self.retry_after_s = is_permanent, retry_after_s


class Answer(NamedTuple):
    status: int
    retry_after_s: float
    body: bytes = b""


def parse_url(url: str) -> SplitResult:
    try:
        parts = urlsplit(url)
        is_whole = bool(parts.hostname and parts.port != 0 and parts.hostname.encode("idna"))
    except ValueError:
        is_whole = False
    if not is_whole or parts.username or " " in url or not (url.isascii() and url.isprintable()):
        raise SendError(
            "Give a whole address with no user name: https://cad.example/hook.", is_permanent=True
        )
    if parts.scheme != "https" and not (parts.scheme == "http" and is_loopback(parts.hostname or "")):
        raise SendError("The address must use HTTPS, or plain HTTP to loopback.", is_permanent=True)
    return parts


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def resolve(host: str) -> list[str]:
    return list(
        dict.fromkeys(str(found[4][0]) for found in socket.getaddrinfo(host, None, type=socket.SOCK_STREAM))
    )


def _is_public(address: str) -> bool:
    parsed = ipaddress.ip_address(address)
    parsed = getattr(parsed, "ipv4_mapped", None) or parsed
    return parsed.is_global and not parsed.is_multicast and not parsed.is_reserved


def checked_addresses(url: str, *, allow_internal: bool) -> list[str]:
    host = parse_url(url).hostname or ""
    try:
        addresses = resolve(host)
    except OSError as error:
        raise SendError(f"Cannot find {host}: {error}") from error
    if not allow_internal and not all(map(_is_public, addresses)):
        raise SendError(
            f"{host} is inside the server's network. "
            "The operator can add it with `ems-field add_webhook`, or for ADS-B, `add_feed`.",
            is_permanent=True,
        )
    return addresses


def _retry_after_s(response: urllib3.BaseHTTPResponse) -> float:
    try:
        return urllib3.Retry().get_retry_after(response) or 0
    except (urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        return 0


def _body_of(response: urllib3.BaseHTTPResponse) -> bytes:
    body, deadline = bytearray(), time.monotonic() + TIMEOUT_S
    while chunk := response.read1(2**16, decode_content=True):
        body += chunk
        if len(body) > LARGEST_ANSWER:
            raise SendError(f"The answer is over {LARGEST_ANSWER:,} bytes.")
        if time.monotonic() > deadline:
            raise SendError("No whole answer")
    return bytes(body)


def _answer_from(address: str, parts: SplitResult, body: bytes | None, headers: dict[str, str]) -> Answer:
    # Connecting to the address just checked leaves a name no chance to change its answer.
    pool = (
        urllib3.HTTPSConnectionPool(address, parts.port or 443, server_hostname=parts.hostname)
        if parts.scheme == "https"
        else urllib3.HTTPConnectionPool(address, parts.port or 80)
    )
    with pool:
        response = pool.urlopen(
            "GET" if body is None else "POST",
            (parts.path or "/") + (f"?{parts.query}" if parts.query else ""),
            body=body,
            headers={**headers, "Host": parts.netloc},
            timeout=urllib3.Timeout(connect=CONNECT_TIMEOUT_S, read=TIMEOUT_S),
            retries=False,
            redirect=False,
            preload_content=False,
        )
        with closing(response):
            wanted = body is None and response.status == 200
            return Answer(response.status, _retry_after_s(response), _body_of(response) if wanted else b"")


def exchange(url: str, body: bytes | None, headers: dict[str, str], *, allow_internal: bool) -> Answer:
    """Posts the body and reads none back, or with no body, gets the URL. Follows no redirect."""
    failure = None
    for address in checked_addresses(url, allow_internal=allow_internal):
        try:
            return _answer_from(address, parse_url(url), body, headers)
        except urllib3.exceptions.HTTPError as error:
            failure = error
    raise SendError(f"No answer: {failure}")


def post(url: str, body: bytes, headers: dict[str, str], *, allow_internal: bool) -> int:
    """Returns the status alone."""
    return exchange(url, body, headers, allow_internal=allow_internal).status
