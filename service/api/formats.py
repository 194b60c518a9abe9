"""`format=csv`, on the routes whose answer is a table."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from flask import Response
from flask_smorest import Blueprint

from jobs.reading.base.formula_escape import write_csv


def also_as_csv(blueprint: Blueprint) -> Callable[..., Any]:
    """A decorator that lists CSV among a route's answers in the OpenAPI document."""
    return blueprint.doc(responses={200: {"content": {"text/csv": {"schema": {"type": "string"}}}}})


def csv_response(table: pd.DataFrame) -> Response:
    return Response(write_csv(table), mimetype="text/csv")
