"""Upload a file, or open one that is waiting; see how it was read, correct that, and confirm it."""

from flask import Blueprint, Response, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import NotFound

from forecasts.core.messages import InputError, Message
from jobs.ingest import Receipt, import_file
from jobs.reading import Document, Reading, Recipe
from jobs.settings import Stock
from jobs.store import imports, recipes, waiting_files
from jobs.store.database import writing
from service.pages.display import links
from service.pages.entry.file_view import file_view, totals
from service.pages.entry.pending import Upload, pending_uploads
from service.pages.entry.reading_options import options_in_address
from service.pages.entry.review import answers_at_entry, review
from service.web.access import require, stock_for
from service.web.context import project

blueprint = Blueprint("upload", __name__, url_prefix="/stocks/<stock_id>/upload")


@blueprint.get("")
def form(stock_id: str) -> str:
    return render_template("upload.html", stock=stock_for(stock_id, "field"), error=None)


@blueprint.post("")
def send(stock_id: str) -> ResponseReturnValue:
    stock, file = stock_for(stock_id, "field"), request.files.get("file")
    if not file or not file.filename:
        return render_template("upload.html", stock=stock, error=Message("Choose a file to upload.")), 422
    key = pending_uploads().add(Upload(stock.id, require("field").id, file.filename[:200], file.read()))
    return redirect(links.to("upload.check", stock, key=key, site=request.form.get("site") or None), 303)


@blueprint.route("/<key>", methods=["GET", "POST"])
def check(stock_id: str, key: str) -> ResponseReturnValue:
    stock = stock_for(stock_id, "field")
    upload = pending_uploads().find(key, stock.id, require("field").id)
    return _checked(stock, Document(upload.data, upload.name))


@blueprint.route("/waiting/<int:number>", methods=["GET", "POST"])
def waiting(stock_id: str, number: int) -> ResponseReturnValue:
    stock, db = stock_for(stock_id, "field"), project().db
    file = next((file for file in waiting_files.listing(db, stock.id) if file.id == number), None)
    if file is None:
        raise NotFound(Message("That file is no longer waiting. See the list of imports."))
    if "discard" not in request.form:
        return _checked(stock, Document(waiting_files.content(db, number), file.source), is_waiting=True)
    with writing(db):
        waiting_files.discard(db, stock.id, number)
    return redirect(links.to("imports.listing", stock), 303)


@blueprint.get("/recipes/<int:import_id>.toml")
def recipe(stock_id: str, import_id: int) -> Response:
    stock, db = stock_for(stock_id), project().db
    entry = imports.find(db, import_id)
    if not (entry and entry["stock"] == stock.id and (saved := recipes.of_import(db, import_id))):
        raise NotFound(Message("There is no import {number}. See the list of imports.", number=import_id))
    text = Recipe.from_dict(saved, str(import_id)).to_toml()
    return Response(text, mimetype="application/toml", headers={"Content-Disposition": "attachment"})


def _checked(stock: Stock, document: Document, is_waiting: bool = False) -> ResponseReturnValue:
    shown = {"stock": stock, "name": document.name, "is_waiting": is_waiting}
    try:
        receipt = _import(stock, document, preview=request.method != "POST")
    except InputError as error:
        view = file_view(document.log, error.message)
        return render_template("upload_check.html", **shown, view=view, review=None, error=error.message), 422
    if receipt.import_id:
        return redirect(links.to("imports.page", stock, import_id=receipt.import_id), 303)
    if is_waiting and request.method == "POST":
        return redirect(links.to("imports.listing", stock), 303)
    sums = totals(Reading(receipt.kind, receipt.rows), lambda site: stock.sites[site].name)
    view = file_view(document.log)
    return render_template(
        "upload_check.html", **shown, view=view, review=review(stock, receipt), totals=sums, error=None
    )


def _import(stock: Stock, document: Document, preview: bool) -> Receipt:
    return import_file(
        project(),
        stock.id,
        document,
        source=document.name,
        actor=require("field").name,
        site=request.args.get("site"),
        options=options_in_address(),
        sender="person",
        afresh="afresh" in request.args,
        again="again" in request.args,
        preview=preview,
        answers=answers_at_entry(),
    )
