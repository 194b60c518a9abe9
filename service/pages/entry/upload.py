"""Upload a file, see how it was read, settle what was ambiguous, and confirm it."""

import secrets
import threading
from collections import OrderedDict
from dataclasses import dataclass

from flask import Blueprint, current_app, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import NotFound

from forecasts.core.messages import InputError, Message
from jobs.ingest import Receipt, import_file
from jobs.reading.base.options import OPTIONS, ReadOptions
from jobs.settings import Stock
from service.pages.display import links
from service.pages.entry.review import answers_at_entry, review
from service.web.access import require, stock_for
from service.web.context import project
from service.web.limits import MAX_UPLOAD_BYTES

blueprint = Blueprint("upload", __name__, url_prefix="/stocks/<stock_id>/upload")

MOST_FILES, MOST_BYTES = 100, 5 * MAX_UPLOAD_BYTES
FIELDS = sorted(OPTIONS.values(), key=lambda option: (not option.choices, option.is_list))  # menus, lines, then boxes


@dataclass(frozen=True)
class Upload:
    stock: str
    holder: str
    name: str
    data: bytes


class PendingUploads:
    """Files between their upload and their confirmation, in memory. The oldest make way for the newest."""

    def __init__(self) -> None:
        self._files: OrderedDict[str, Upload] = OrderedDict()
        self._lock = threading.Lock()

    def add(self, upload: Upload) -> str:
        key = secrets.token_urlsafe(16)
        with self._lock:
            self._files[key] = upload
            while len(self._files) > MOST_FILES or sum(len(file.data) for file in self._files.values()) > MOST_BYTES:
                self._files.popitem(last=False)
        return key

    def find(self, key: str, stock: str, holder: str) -> Upload:
        found = self._files.get(key)
        if found is None or (found.stock, found.holder) != (stock, holder):
            raise NotFound(Message("That file is no longer waiting to be confirmed. Upload it again."))
        return found


def _waiting() -> PendingUploads:
    return current_app.extensions["runcast.uploads"]


@blueprint.get("")
def form(stock_id: str) -> str:
    return render_template("upload.html", stock=stock_for(stock_id, "field"), error=None)


@blueprint.post("")
def send(stock_id: str) -> ResponseReturnValue:
    stock, file = stock_for(stock_id, "field"), request.files.get("file")
    if not file or not file.filename:
        return render_template("upload.html", stock=stock, error=Message("Choose a file to upload.")), 422
    key = _waiting().add(Upload(stock.id, require("field").id, file.filename[:200], file.read()))
    return redirect(links.to("upload.check", stock, key=key, site=request.form.get("site") or None), 303)


@blueprint.route("/<key>", methods=["GET", "POST"])
def check(stock_id: str, key: str) -> ResponseReturnValue:
    """The reading options are in the address, so what is confirmed is read exactly as it was shown."""
    stock = stock_for(stock_id, "field")
    upload = _waiting().find(key, stock.id, require("field").id)
    shown = {"stock": stock, "upload": upload, "fields": FIELDS}
    try:
        receipt = _import(stock, upload, preview=request.method != "POST")
    except InputError as error:
        return render_template("upload_check.html", **shown, review=None, error=error.message), 422
    if receipt.import_id:
        return redirect(links.to("imports.page", stock, import_id=receipt.import_id), 303)
    return render_template("upload_check.html", **shown, review=review(stock, receipt), error=None)


def _import(stock: Stock, upload: Upload, preview: bool) -> Receipt:
    given = {field.key: request.args.get(field.key, "") for field in FIELDS}
    options = {key: text.splitlines() if OPTIONS[key].is_list else text.strip() for key, text in given.items()}
    return import_file(
        project(),
        stock.id,
        upload.data,
        source=upload.name,
        actor=require("field").name,
        site=request.args.get("site"),
        options=ReadOptions.from_mapping(options),
        again="again" in request.args,
        preview=preview,
        answers=answers_at_entry(),
    )
