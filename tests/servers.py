"""A server on loopback that answers with whatever bytes a test likes, however wrong or slow."""

import socketserver
import threading
from contextlib import contextmanager, suppress
from types import SimpleNamespace


def http(body=b"", status="200 OK", *headers, length=True):
    lines = [f"HTTP/1.1 {status}", "Connection: close", *headers, *[f"Content-Length: {len(body)}"] * length]
    return "\r\n".join([*lines, "", ""]).encode("latin-1") + body


def trickle(start):
    """Make a reply that sends its start, and then a letter now and then until its caller hangs up."""
    return SimpleNamespace(start=start)


@contextmanager
def raw_server(*replies, speaks_first=False):
    """Run a server that gives its `replies` in turn, and then repeats the last.

    `requests` has the headers of each request, and `hung_up` counts the callers that hung up on a trickle.
    """
    state = SimpleNamespace(replies=list(replies), requests=[], hung_up=0)
    over = threading.Event()

    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            head = b"" if speaks_first else self.head()
            reply = state.replies.pop(0) if len(state.replies) > 1 else state.replies[0]
            state.requests.append(head.decode("latin-1"))
            if isinstance(reply, bytes):
                with suppress(OSError):
                    self.wfile.write(reply)
                return
            try:
                self.wfile.write(reply.start)
                while not over.wait(0.05):
                    self.wfile.write(b"a")
            except OSError:
                state.hung_up += 1

        def head(self):
            lines = list(iter(lambda: self.rfile.readline().strip(), b""))
            self.rfile.read(sum(int(line[15:]) for line in lines if line.lower().startswith(b"content-length:")))
            return b"\n".join(lines)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        server.daemon_threads = True
        state.address = f"127.0.0.1:{server.server_address[1]}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield state
        finally:
            over.set()
            server.shutdown()
