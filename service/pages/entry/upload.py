"""Upload a file, see how it was read, settle what was ambiguous, and confirm it."""

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from forecasts.core.messages import InputError, Message
from jobs.ingest import Receipt, import_file
from jobs.settings import Stock
from service.pages.display import links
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
    shown = {"stock": stock, "upload": upload}
    try:
        receipt = _import(stock, upload, preview=request.method != "POST")
    except InputError as error:
        return render_template("upload_check.html", **shown, review=None, error=error.message), 422
    if receipt.import_id:
        return redirect(links.to("imports.page", stock, import_id=receipt.import_id), 303)
    return render_template("upload_check.html", **shown, review=review(stock, receipt), error=None)


def _import(stock: Stock, upload: Upload, preview: bool) -> Receipt:
    return import_file(
        project(),
        stock.id,
        upload.data,
        source=upload.name,
        actor=require("field").name,
        site=request.args.get("site"),
        options=options_in_address(),
        again="again" in request.args,
        preview=preview,
        answers=answers_at_entry(),
    )
