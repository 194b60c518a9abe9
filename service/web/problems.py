"""Errors as RFC 9457 problem documents."""

import sqlite3
from dataclasses import dataclass, field
from http import HTTPStatus

from flask import Response, jsonify
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from forecasts.core.messages import Message, RuncastError
from jobs.project.job_runs import log
from jobs.project.loss import DatabaseLost
from jobs.settings.names import UnknownStock
from service.web.limits import MAX_UPLOAD_BYTES

PROBLEM_JSON = "application/problem+json"


@dataclass(frozen=True)
class Problem:
    status: int
    detail: str
    headers: dict[str, str] = field(default_factory=dict)


def diagnose(error: Exception) -> Problem:
    if isinstance(error, DatabaseLost):
        text = Message("The database is missing, so nothing was stored. Tell the person who runs this service.").coded(
            "database_lost", "grave"
        )
        return Problem(503, text)
    if isinstance(error, RuncastError):
        return Problem(404 if isinstance(error, UnknownStock) else 422, error.message)
    if isinstance(error, RequestEntityTooLarge):
        text = Message("An upload may be at most {size:,} MB. Split the file.", size=MAX_UPLOAD_BYTES // 10**6)
        return Problem(413, text)
    if isinstance(error, HTTPException):
        headers = {name: value for name, value in error.get_headers() if name != "Content-Type"}
        if error.code == 401:
            headers["WWW-Authenticate"] = "Bearer"
        return Problem(error.code or 500, _invalid_fields(error) or error.description or error.name, headers)
    log.error("A request failed", exc_info=error)
    if isinstance(error, sqlite3.DatabaseError):
        text = Message("The database is busy, full or unreadable, and nothing was stored. Try again later.")
        return Problem(503, text, {"Retry-After": "30"})
    return Problem(500, Message("Something went wrong inside runcast. The service's log has the details."))


def _invalid_fields(error: HTTPException) -> str:
    """Return the validation errors, each as `name: complaint`."""
    places = getattr(error, "data", {}).get("messages", {})
    return " ".join(
        f"{name}: {' '.join(complaints) if isinstance(complaints, list) else complaints}"
        for faults in places.values()
        for name, complaints in (faults.items() if isinstance(faults, dict) else [("body", faults)])
    )


def problem_document(problem: Problem) -> Response:
    title = HTTPStatus(problem.status).phrase
    code = {"code": problem.detail.code} if isinstance(problem.detail, Message) and problem.detail.code else {}
    response = jsonify(type="about:blank", title=title, status=problem.status, detail=problem.detail, **code)
    response.status_code, response.content_type = problem.status, PROBLEM_JSON
    response.headers.update(problem.headers)
    return response
