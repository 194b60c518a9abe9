"""Assemble the Flask application."""

import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from flask import Flask, Request, Response, current_app, request
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface, SessionMixin

from jobs.project import Project
from jobs.project.loss import refuse_if_lost
from jobs.settings import Settings
from jobs.store import tokens
from service.api import register_api
from service.pages import register_pages
from service.pages.errors import error_page
from service.server.proxies import public_path, under_public_path
from service.web.access import refuse_foreign_hosts
from service.web.context import Service
from service.web.limits import MAX_UPLOAD_BYTES
from service.web.problems import diagnose, problem_document

SEASON_SIGN_IN = timedelta(days=270)  # a judgement: counted from the last visit, and long enough to span a winter


class SessionsForBrowsers(SecureCookieSessionInterface):
    """Sessions that skip the cookie check for API calls with no cookie, which makes polling faster."""

    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        if "HTTP_COOKIE" not in request.environ and request.path.startswith("/api/"):
            return self.null_session_class()
        return super().open_session(app, request)

    def get_cookie_name(self, app: Flask) -> str:
        return "runcast" + re.sub(r"[^A-Za-z0-9]", "-", public_path(_settings(app)))  # a host may run two services

    def get_cookie_path(self, app: Flask) -> str:
        return _cookie_path(app)

    def save_session(self, app: Flask, session: SessionMixin, response: Response) -> None:
        """Save the session, and delete any whole-host cookie from an earlier release, which would outlast this one."""
        if (path := _cookie_path(app)) != "/":
            name = self.get_cookie_name(app)
            if name in request.cookies and "path" not in (super().open_session(app, request) or ()):
                response.delete_cookie(name, path="/")
            if session and "path" not in session:
                session["path"] = path
        super().save_session(app, session, response)

    def get_cookie_secure(self, app: Flask) -> bool:
        return (_settings(app).url or "").startswith("https:")


class ResponseUnderPublicPath(Response):
    """A response whose cookies are not sent to other applications on the same host."""

    def set_cookie(self, *args: Any, **kwargs: Any) -> None:
        super().set_cookie(*args, **{"path": _cookie_path(current_app)} | kwargs)


def _cookie_path(app: Flask) -> str:
    return urlsplit(_settings(app).url or "").path or "/"


def _settings(app: Flask) -> Settings:
    return app.extensions["runcast"].project.settings


def create_app(
    project: Project,
    *,
    on_loopback: bool = True,
    scheduler_trouble: Callable[[], str | None] = lambda: None,
    heartbeat_error: Callable[[], str | None] = lambda: None,
    demo_token: str | None = None,
) -> Flask:
    """Build the application. Only `runcast demo` gives a `demo_token`, for a one-click sign-in on this machine."""
    app = Flask("service", static_folder="pages/static", template_folder="pages/templates")
    app.extensions["runcast"] = Service(project, on_loopback, scheduler_trouble, heartbeat_error)
    app.config.update(
        DEMO_TOKEN=demo_token,
        MAX_CONTENT_LENGTH=MAX_UPLOAD_BYTES,
        SECRET_KEY=tokens.signing_key(project.db),
        SESSION_COOKIE_SAMESITE="Lax",
        PERMANENT_SESSION_LIFETIME=SEASON_SIGN_IN,
    )
    app.session_interface, app.response_class = SessionsForBrowsers(), ResponseUnderPublicPath
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.before_request(_check_request)
    app.after_request(_no_sniffing)
    register_api(app)
    register_pages(app)
    app.register_error_handler(Exception, _answer_error)
    app.wsgi_app = under_public_path(app.wsgi_app, project)  # type: ignore[method-assign, assignment]
    return app


def _check_request() -> None:
    refuse_foreign_hosts()
    if request.method == "POST":  # an open connection would go on writing to a deleted file, and report success
        refuse_if_lost(_settings(current_app))


def _answer_error(error: Exception) -> Response:
    for_programs = request.path.split("/")[1] in ("api", "healthz")
    return (problem_document if for_programs else error_page)(diagnose(error))


def _no_sniffing(response: Response) -> Response:
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response
