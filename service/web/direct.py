"""Whether a request came straight from a browser on this machine, with no proxy between."""

from wsgiref.types import WSGIEnvironment

from flask import request

from jobs.outside.addresses import hostname, is_loopback
from service.web.context import service

FORWARDED = "runcast.forwarded"  # set in the environ before a proxy's headers are taken out of it
PROXY_HEADERS = ("HTTP_FORWARDED", "HTTP_VIA", "HTTP_X_FORWARDED", "HTTP_X_REAL_IP")  # how their names begin


def is_forwarded(environ: WSGIEnvironment) -> bool:
    return bool(environ.get(FORWARDED)) or any(name.startswith(PROXY_HEADERS) for name in environ)


def is_direct() -> bool:
    """A proxy that adds no header still shows: by HTTP/1.0, by its own port, or by the address that the browser gives.

    A bare tunnel to the same port, such as one that its owner opens with ssh, does not.
    """
    app, environ = service(), request.environ
    origin, port = request.headers.get("Origin"), request.host.rpartition("]")[2].partition(":")[2] or "80"
    return (
        app.on_loopback
        and app.project.settings.url is None
        and is_loopback(request.remote_addr or "")
        and is_loopback(hostname(request.host))
        and not is_forwarded(environ)
        and environ["SERVER_PROTOCOL"] != "HTTP/1.0"
        and port == str(environ["SERVER_PORT"])
        and (origin is None or origin == f"http://{request.host}")
    )
