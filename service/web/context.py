"""The objects that every request handler can use."""

from collections.abc import Callable
from dataclasses import dataclass, field

from flask import current_app

from jobs.project import Project
from service.web.attempts import Attempts
from service.web.background import Background
from service.web.cache import Cache


@dataclass(frozen=True)
class Service:
    project: Project
    on_loopback: bool
    scheduler_trouble: Callable[[], str | None]
    heartbeat_error: Callable[[], str | None]
    cache: Cache = field(default_factory=Cache)
    background: Background = field(default_factory=Background)
    attempts: Attempts = field(default_factory=Attempts)


def service() -> Service:
    return current_app.extensions["runcast"]


def project() -> Project:
    return service().project
