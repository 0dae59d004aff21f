"""A loopback proxy in front of the test server, which can misbehave as a bad link does."""

import threading
from contextlib import closing, suppress
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

FAULTS = ("drop_request", "drop_reply", "stall", "error", "sign_in_page")


class Relay(BaseHTTPRequestHandler):
    timeout = 5

    def log_message(self, *args):
        pass

    def answer(self, status, headers, body):
        self.send_response_only(status)
        for name, value in headers:
            if name.lower() not in ("connection", "transfer-encoding", "content-length"):
                self.send_header(name, value)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def relay(self):
        proxy = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        fault = proxy.fault(self.command, self.path)
        proxy.seen.append((self.command, self.path, fault, len(body) + len(str(self.headers))))
        if fault == "drop_request":
            return
        if fault in ("error", "sign_in_page"):
            page = b"<form>Sign in</form>"
            self.answer(500 if fault == "error" else 200, [("Content-Type", "text/html")], page)
            return
        if fault == "stall":
            proxy.closing.wait(proxy.stall_s)
        with closing(HTTPConnection(proxy.upstream)) as upstream:
            # A browser that uses this as its HTTP proxy names a host. Every call still goes upstream.
            path = urlsplit(self.path)._replace(scheme="", netloc="").geturl()
            upstream.request(self.command, path, body, dict(self.headers))
            reply = upstream.getresponse()
            content = reply.read()
        proxy.replies.append((self.command, reply.status))
        if fault != "drop_reply":
            self.answer(reply.status, reply.getheaders(), content)

    def handle(self):
        with suppress(ConnectionError):
            super().handle()

    do_GET = do_PUT = do_POST = relay  # noqa: N815


class FaultyProxy(ThreadingHTTPServer):
    """Set `fault` to a function of method and path that returns one of FAULTS, or None."""

    daemon_threads = False
    request_queue_size = 64

    def __init__(self, upstream_url):
        super().__init__(("127.0.0.1", 0), Relay)
        self.upstream = urlsplit(upstream_url).netloc
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.seen, self.replies, self.stall_s, self.closing = [], [], 1, threading.Event()
        self.always(None)
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def always(self, fault):
        self.fault = lambda method, path: fault

    def answered(self, method):
        return [status for each, status in self.replies if each == method]

    def __exit__(self, *args):
        self.closing.set()
        self.shutdown()
        self.server_close()
