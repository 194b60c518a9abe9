"""Generated requests against our own OpenAPI document, in process: no server error, and answers as described."""

import schemathesis
from hypothesis import HealthCheck, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import content_type_conformance, response_schema_conformance

from jobs.demo import build_demo
from jobs.tasks.update import update_now
from service.server.app import create_app
from tests.projects import bearer

CHECKS = [not_a_server_error, content_type_conformance, response_schema_conformance]


def test_generated_requests_get_a_documented_answer(tmp_path):
    project = build_demo(tmp_path)
    update_now(project)
    token, answered = bearer(project, "manager"), set()
    document = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", create_app(project))
    operations = [found.ok() for found in document.get_all_operations()]
    for operation in operations:

        @settings(max_examples=30, suppress_health_check=list(HealthCheck))
        @given(operation.as_strategy() | operation.as_strategy(generation_mode=GenerationMode.NEGATIVE))
        def call(case):
            if "stock_id" in (case.path_parameters or {}):
                case.path_parameters["stock_id"] = "restigouche"  # a generated one would never get past 404
            if case.call_and_validate(headers=token, checks=CHECKS).status_code < 300:
                answered.add(case.operation.label)

        call()
    assert "GET /api/v1/stocks/{stock_id}/forecast" in answered
    assert len(answered) > len(operations) / 2
