"""Requests made from our own OpenAPI document, in process: each route can succeed, and answers as described."""

import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import content_type_conformance, response_schema_conformance

from jobs.demo import build_demo
from jobs.tasks.update import update_now
from service.server.app import create_app
from tests.projects import RIVER, bearer, make_project, send, simulated_counts

CHECKS = [not_a_server_error, content_type_conformance, response_schema_conformance]
# A replay forecasts every week of every past season, so it is asked of a river that has few.
FOR_THE_REPLAY = """
[stocks.river.targets]
on = "spawners"
all = 800

[stocks.river.fisheries.food]
targets = { all = 50 }
steps = [{ target = 150, chance = 0.75 }]
"""
# A sound body for each route that takes one. The count is mistyped, so that there is a question to answer.
BODIES = {
    "decisions": {"fishery": "first-nation", "choice": "set", "target": 150, "reason": "A weak run"},
    "counts": [{"week_ending": "1994-07-22", "site": "trap", "size_class": "large", "count": 90000}],
    "answer": {"choice": "discard"},
    "undo": None,
}


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    """The document's operations, and a manager's token."""
    demo = build_demo(folder := tmp_path_factory.mktemp("demo"))
    project = make_project(folder, demo.settings.text + RIVER + FOR_THE_REPLAY)
    send(project, simulated_counts(range(2018, 2025)))
    update_now(project)
    document = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", create_app(project))
    return [result.ok() for result in document.get_all_operations()], bearer(project, "manager")


def stock_for(operation):
    return "river" if operation.path.endswith("/replay") else "restigouche"


def test_every_route_succeeds_on_a_sound_request(api):
    """The routes that write go first, in the order of `BODIES`, so that the others have something to show."""
    operations, token = api
    numbers = {"forecast_id": 1, "decision_id": 1}

    def call(operation, **request):
        known = numbers | {"stock_id": stock_for(operation)}
        in_path = {name: value for name, value in known.items() if f"{{{name}}}" in operation.path}
        response = operation.Case(path_parameters=in_path, **request).call_and_validate(headers=token, checks=CHECKS)
        assert response.status_code < 300, f"{operation.label}: {response.text}"
        return response.json()

    writes = {operation.path.rpartition("/")[2]: operation for operation in operations if operation.method != "get"}
    assert writes.keys() == BODIES.keys()
    for name, body in BODIES.items():
        reply = call(writes[name], **({"body": body, "media_type": "application/json"} if body else {}))
        if name == "decisions":
            numbers["forecast_id"] = reply["forecast_id"]
        elif name == "counts":
            numbers |= {"import_id": reply["import"], "number": reply["questions"][0]["id"]}
    for operation in operations:
        if operation.method == "get":
            call(operation)


def test_generated_requests_get_a_documented_answer(api):
    operations, token = api
    for operation in operations:

        @settings(max_examples=30, suppress_health_check=list(HealthCheck))
        @given(operation.as_strategy() | operation.as_strategy(generation_mode=GenerationMode.NEGATIVE))
        def call(case):
            if "stock_id" in (case.path_parameters or {}):
                case.path_parameters["stock_id"] = stock_for(case.operation)  # a generated one would always get 404
            case.call_and_validate(headers=token, checks=CHECKS)

        call()
