"""Serve behind a proxy: under the path of the settings' `url`, and with each visitor's own address."""

from collections.abc import Iterable, Sequence
from ipaddress import IPv4Network, IPv6Network, ip_address
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from waitress.proxy_headers import proxy_headers_middleware

from jobs.project import Project
from jobs.settings import Settings
from service.web.direct import FORWARDED, is_forwarded

Network = IPv4Network | IPv6Network


def public_path(settings: Settings) -> str:
    """Return the path of the settings' `url`, such as `/runcast` or "", encoded as WSGI encodes a path."""
    return unquote(urlsplit(settings.url or "").path.encode().decode("latin-1"), "latin-1")


def under_public_path(app: WSGIApplication, project: Project) -> WSGIApplication:
    """Make links and redirects start with the public path, whether or not the proxy strips it from requests."""

    def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if project.settings.url and (prefix := public_path(project.settings)):
            environ["SCRIPT_NAME"] = prefix
            if f"{environ['PATH_INFO']}/".startswith(f"{prefix}/"):
                environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(prefix) or "/"
        return app(environ, start_response)

    return mounted


def trusting(app: WSGIApplication, networks: Sequence[Network]) -> WSGIApplication:
    """Trust the forwarding headers of a proxy on loopback or in those networks. waitress alone trusts only one."""
    from_proxy = proxy_headers_middleware(app, "*", trusted_proxy_headers={"x-forwarded-for", "x-forwarded-proto"})
    from_anyone = proxy_headers_middleware(app)  # drops those headers

    def sorted_by_peer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        environ[FORWARDED] = is_forwarded(environ)
        if not environ[FORWARDED]:
            return app(environ, start_response)
        is_proxied = "HTTP_X_FORWARDED_FOR" in environ or "HTTP_X_FORWARDED_PROTO" in environ
        is_trusted = is_proxied and _is_within(environ["REMOTE_ADDR"], networks)
        return (from_proxy if is_trusted else from_anyone)(environ, start_response)

    return sorted_by_peer


def _is_within(address: str, networks: Sequence[Network]) -> bool:
    return address in ("127.0.0.1", "::1") or any(ip_address(address) in network for network in networks)
