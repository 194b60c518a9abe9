"""Send counts and other tables in, read the counts back, list the imports, and undo one."""

import json
from typing import Any

import pandas as pd
from flask import Response, jsonify, request
from flask_smorest import Blueprint
from marshmallow import fields
from werkzeug.exceptions import NotFound

from forecasts.core.evidence import COMPLETE, COUNT_COLUMNS, COUNT_STATUS, NOT_COUNTED
from forecasts.core.messages import InputError
from jobs.ingest import import_file, undo_import
from jobs.reading.base.options import OPTIONS, ReadOptions
from jobs.reading.rows.crew_columns import CREW_COLUMNS
from jobs.settings.names import UnknownName
from jobs.stocks.state import StockState
from jobs.store import imports
from jobs.tasks.export import chosen_counts
from service.api.formats import also_as_csv, csv_response
from service.api.polling import with_etag
from service.api.queries import CountsQuery, ListQuery, Query, described
from service.api.schemas import CountsSchema, ImportSchema, ImportsSchema, ReceiptSchema
from service.web.access import require, stock_for
from service.web.context import project

blueprint = Blueprint("counts", __name__, url_prefix="/api/v1/stocks/<stock_id>")

TOKEN: list[dict[str, list[str]]] = [{"token": []}]
ROW = {
    "type": "object",
    "properties": {
        "date": {"type": "string", "format": "date"},
        "week_ending": {"type": "string", "format": "date"},
        "count": {"type": ["number", "null"]},
        "site": {"type": "string"},
        "size_class": {"type": "string"},
        "effort": {"type": ["number", "null"]},
    },
}
FILE = {"type": "string", "format": "binary"}
BODY = {
    "required": True,
    "content": {
        "application/json": {
            "schema": {"type": "array", "items": ROW},
            "example": [{"date": "2024-07-01", "count": 12}],
        },
        "text/csv": {"schema": {"type": "string"}, "example": "date,count\n2024-07-02,15\n"},
        "application/octet-stream": {"schema": FILE},
        "multipart/form-data": {"schema": {"type": "object", "properties": {"file": FILE}}},
    },
}
READING = {
    key: fields.List(fields.String(), **described(option.help))
    if option.is_list
    else fields.String(**described(option.help))
    for key, option in OPTIONS.items()
}


class UploadQuery(Query):
    class Meta:
        include = READING

    site = fields.String(**described("The site, if the rows do not name one."))
    name = fields.String(**described("The file's name, to show in the list of imports."))
    again = fields.Boolean(**described("Import a file again, even if that undoes later corrections."))
    dry_run = fields.Boolean(**described("Say what would change, and store nothing."))


@blueprint.post("/counts")
@blueprint.doc(security=TOKEN, requestBody=BODY)
@blueprint.arguments(UploadQuery, location="query")
@blueprint.response(201, ReceiptSchema)
@blueprint.alt_response(200, schema=ReceiptSchema, description="Nothing new, so nothing was stored.")
def send(query: dict[str, Any], stock_id: str) -> tuple[Response, int]:
    """Store counts, annual figures, removals or covariates. A fault in any row stores none. Needs the field role."""
    stock = stock_for(stock_id, "field")
    data, name = _body()
    receipt = import_file(
        project(),
        stock.id,
        data,
        source=query.get("name", name)[:200],
        actor=require("field").name,
        site=query.get("site"),
        options=ReadOptions.from_mapping({key: query[key] for key in READING if key in query}),
        sender="unattended",
        again=query.get("again", False),
        as_rows=request.is_json,
        preview=query.get("dry_run", False),
    )
    return jsonify(receipt.document()), 201 if receipt.import_id else 200


def _body() -> tuple[bytes, str]:
    if request.mimetype != "multipart/form-data":
        return request.get_data(), "request body"
    files = [file for _, file in request.files.items(multi=True)]
    if len(files) != 1:
        raise InputError(f"The form holds {len(files)} files. Send one at a time.")
    return files[0].read(), files[0].filename or "upload"


@blueprint.get("/counts")
@also_as_csv(blueprint)
@blueprint.arguments(CountsQuery, location="query")
@blueprint.response(200, CountsSchema)
@blueprint.alt_response(304, description="Unchanged since the ETag in If-None-Match.")
def list_counts(query: dict[str, Any], stock_id: str) -> Response:
    """List the counts, with corrections applied, oldest first. Days that were never sent have no row."""
    state = StockState.load(project(), stock_for(stock_id))
    rows = chosen_counts(project(), state, query.get("season"), query.get("site"), query.get("size_class"))
    if query["format"] == "csv":
        return with_etag(csv_response(rows))
    questions = [question.document() for question in state.open_questions()]
    about = {"questions": questions, "stock": stock_id, "simulated": state.stock.simulated}
    return with_etag(jsonify(**about, counts=_records(rows)))


def _records(rows: pd.DataFrame) -> list[dict[str, Any]]:
    """The counts as JSON objects that all have the same keys, with null for a blank."""
    rows = rows.reindex(columns=[*COUNT_COLUMNS, *CREW_COLUMNS, "note"])
    unmarked = rows["count"].notna().map({True: COMPLETE, False: NOT_COUNTED})
    rows[COUNT_STATUS] = rows[COUNT_STATUS].astype(object).where(rows[COUNT_STATUS].notna(), unmarked)
    for side in ("start", "end"):
        rows[side] = rows[side].dt.strftime("%Y-%m-%d")
    return json.loads(rows.mask(rows.isin([""])).to_json(orient="records"))


@blueprint.get("/imports")
@blueprint.arguments(ListQuery, location="query")
@blueprint.response(200, ImportsSchema)
def list_imports(query: dict[str, Any], stock_id: str) -> Response:
    """List the stock's imports, newest first."""
    return jsonify(imports=imports.latest(project().db, stock_for(stock_id).id, query["limit"]))


@blueprint.post("/imports/<int:import_id>/undo")
@blueprint.doc(security=TOKEN)
@blueprint.response(200, ImportSchema)
def undo(stock_id: str, import_id: int) -> Response:
    """Undo an import. Its rows stay in the history. Needs the field role."""
    stock = stock_for(stock_id, "field")
    try:
        return jsonify(undo_import(project(), import_id, actor=require("field").name, stock_id=stock.id))
    except UnknownName as error:
        raise NotFound(error.message) from None
