"""Whether a request came straight from a browser on this machine, with no proxy between."""

from functools import lru_cache
from wsgiref.types import WSGIEnvironment

from flask import request

from jobs.outside.addresses import hostname, is_loopback
from service.web.context import service

FORWARDED = "runcast.forwarded"  # set in the environ before a proxy's headers are taken out of it
# The prefixes of the headers that proxies add.
PROXY_HEADERS = (
    *("HTTP_FORWARDED", "HTTP_VIA", "HTTP_X_FORWARDED", "HTTP_X_REAL_IP", "HTTP_X_ORIGINAL", "HTTP_X_ENVOY"),
    *("HTTP_CLIENT_IP", "HTTP_X_CLIENT_IP", "HTTP_TRUE_CLIENT_IP", "HTTP_CF_CONNECTING_IP", "HTTP_X_ARR"),
)


def is_forwarded(environ: WSGIEnvironment) -> bool:
    return environ[FORWARDED] if FORWARDED in environ else _has_proxy_header(tuple(environ))


@lru_cache(256)  # a program that polls sends the same headers every time
def _has_proxy_header(names: tuple[str, ...]) -> bool:
    return any(name.startswith(PROXY_HEADERS) for name in names)


def is_direct() -> bool:
    """Whether the visitor is on this machine. Everything that is allowed without a token for that reason checks this.

    A proxy that adds no header can still be recognised by its use of HTTP/1.0, by its own port, or by the origin that
    the browser names. A plain tunnel to the same port, such as one opened with ssh, looks like a direct request.
    """
    app, environ = service(), request.environ
    host = environ.get("HTTP_HOST") or request.host
    return (
        app.on_loopback
        and ((url := app.project.settings.url) is None or is_loopback(hostname(url)))
        and is_loopback(environ.get("REMOTE_ADDR", ""))
        and is_loopback(hostname(host))
        and not is_forwarded(environ)
        and environ["SERVER_PROTOCOL"] != "HTTP/1.0"
        and (host.rpartition("]")[2].partition(":")[2] or "80") == str(environ["SERVER_PORT"])
        and environ.get("HTTP_ORIGIN", f"http://{host}") == f"http://{host}"
    )
