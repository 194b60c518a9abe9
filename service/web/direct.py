"""Whether a request came straight from a browser on this machine, with no proxy between."""

from wsgiref.types import WSGIEnvironment

from flask import request

from jobs.outside.addresses import hostname, is_loopback
from service.web.context import service

FORWARDED = "runcast.forwarded"  # set in the environ before a proxy's headers are taken out of it
# How the names of the headers that proxies add begin.
PROXY_HEADERS = (
    *("HTTP_FORWARDED", "HTTP_VIA", "HTTP_X_FORWARDED", "HTTP_X_REAL_IP", "HTTP_X_ORIGINAL", "HTTP_X_ENVOY"),
    *("HTTP_CLIENT_IP", "HTTP_X_CLIENT_IP", "HTTP_TRUE_CLIENT_IP", "HTTP_CF_CONNECTING_IP", "HTTP_X_ARR"),
)


def is_forwarded(environ: WSGIEnvironment) -> bool:
    return bool(environ.get(FORWARDED)) or any(name.startswith(PROXY_HEADERS) for name in environ)


def is_direct() -> bool:
    """The one test for everything that is allowed without a token because the visitor is on this machine.

    A proxy that adds no header still gives itself away, by using HTTP/1.0, by its own port, or by the origin that the
    browser names. A plain tunnel to the same port, such as one opened with ssh, cannot be told from a direct request.
    """
    app, environ = service(), request.environ
    origin, port = request.headers.get("Origin"), request.host.rpartition("]")[2].partition(":")[2] or "80"
    return (
        app.on_loopback
        and ((url := app.project.settings.url) is None or is_loopback(hostname(url)))
        and is_loopback(request.remote_addr or "")
        and is_loopback(hostname(request.host))
        and not is_forwarded(environ)
        and environ["SERVER_PROTOCOL"] != "HTTP/1.0"
        and port == str(environ["SERVER_PORT"])
        and (origin is None or origin == f"http://{request.host}")
    )
