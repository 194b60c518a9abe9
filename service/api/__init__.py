"""The HTTP API and its OpenAPI document."""

from flask import Flask
from flask_smorest import Api

from forecasts.version import __version__
from service.api import alerts, counts, forecasts, harvest, questions, status
from service.api.schemas import ProblemSchema
from service.web.problems import PROBLEM_JSON

BLUEPRINTS = tuple(module.blueprint for module in (status, forecasts, counts, questions, harvest, alerts))


class ProblemApi(Api):
    """An API that documents errors as problem documents, and leaves them to the application's own handler."""

    ERROR_SCHEMA = ProblemSchema

    def _register_error_handlers(self) -> None:
        pass

    def _register_responses(self) -> None:
        for name, meaning in (("DEFAULT_ERROR", "A problem"), ("UNPROCESSABLE_ENTITY", "Bad input, or too few data")):
            problem = {"description": meaning, "content": {PROBLEM_JSON: {"schema": ProblemSchema}}}
            for alias in {name, name.replace("ENTITY", "CONTENT")}:  # Python 3.13 renames the status
                self.spec.components.response(alias, problem, lazy=True)


def register_api(app: Flask) -> None:
    app.config.update(
        API_TITLE="runcast",
        API_VERSION=__version__,
        OPENAPI_VERSION="3.1.0",
        OPENAPI_URL_PREFIX="/api/v1",
        API_SPEC_OPTIONS={
            "info": {"description": "In-season salmon forecasts. Writing needs a token, as does remote reading."},
            "security": [{}, {"token": []}],
        },
    )
    api = ProblemApi(app)
    api.spec.components.security_scheme("token", {"type": "http", "scheme": "bearer"})
    for blueprint in BLUEPRINTS:
        api.register_blueprint(blueprint)
