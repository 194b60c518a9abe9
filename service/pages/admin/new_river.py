"""Add a river from its first file. Nothing is saved until the last step, which saves the settings and data together."""

import threading
from dataclasses import replace

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import Forbidden

from forecasts.core.messages import InputError, Message
from jobs.ingest import import_file
from jobs.reading import Document, Reading, ReadOptions
from jobs.settings.written import Written
from jobs.setup.adding import check_stock_name, new_stock_id
from jobs.setup.editing import changing_settings
from jobs.setup.proposal import propose, river_name
from jobs.store.tokens import Holder
from jobs.text.forecast import is_named_simulated
from service.pages.admin.forms.form import Refusal
from service.pages.admin.forms.new_river import new_river_form, saved_river, site_name
from service.pages.admin.saving import explain
from service.pages.display import links
from service.pages.entry.file_view import file_view, totals
from service.pages.entry.pending import Upload, pending_uploads
from service.pages.entry.reading_options import options_in_address
from service.web.access import require
from service.web.context import project

blueprint = Blueprint("new_river", __name__, url_prefix="/setup/river")

_one_at_a_time = threading.Lock()  # so that a double click adds one river


def _admin() -> Holder:
    if (admin := require("admin")).stocks:
        raise Forbidden(Message("Only an admin with access to all rivers can add a river."))
    return admin


@blueprint.route("", methods=["GET", "POST"])
def form() -> ResponseReturnValue:
    admin, file = _admin(), request.files.get("file")
    if request.method != "POST":
        return render_template("admin/river_file.html", error=None)
    if not file or not file.filename:
        return render_template("admin/river_file.html", error=Message("Choose a file to upload.")), 422
    key = pending_uploads().add(Upload("", admin.id, file.filename[:200], file.read()))
    return redirect(links.to("new_river.check", key=key), 303)


@blueprint.route("/<key>", methods=["GET", "POST"])
def check(key: str) -> ResponseReturnValue:
    with _one_at_a_time:
        upload = pending_uploads().find(key, "", _admin().id)
        if upload.became:
            return redirect(links.to("river.page", project().settings.stock(upload.became), added=1), 303)
        return _check(key, upload)


def _check(key: str, upload: Upload) -> ResponseReturnValue:
    document = Document(upload.data, upload.name)
    try:
        options = options_in_address()
        reading = document.read(options, prefer="counts")
        proposal = propose(reading)
        form = new_river_form(proposal, river_name(upload.name))
    except InputError as error:
        view = file_view(document.log, error.message)
        return render_template("admin/river_check.html", upload=upload, view=view, form=None, error=error.message), 422
    error_text = None
    if request.method == "POST":
        form.take(request.form)
        if (table := form.result()) is not None:
            stock_id = new_stock_id(project(), table["name"])
            try:
                _add(stock_id, saved_river(table, proposal), upload, reading, options)
            except InputError as error:
                error_text = explain(error, form, ("stocks", stock_id))
            else:
                pending_uploads().settle(key, stock_id)
                return redirect(links.to("river.page", project().settings.stock(stock_id), added=1), 303)
    page = render_template(
        "admin/river_check.html",
        upload=upload,
        form=form,
        error=error_text,
        reading=reading,
        proposal=proposal,
        simulated=is_named_simulated(upload.name),
        view=file_view(document.log),
        totals=totals(reading, {site.label: site_name(site) for site in proposal.sites}.__getitem__),
    )
    return page, 422 if request.method == "POST" else 200


def _add(stock_id: str, table: Written, upload: Upload, reading: Reading, options: ReadOptions) -> None:
    def change(written: Written) -> None:
        try:
            check_stock_name(project(), table["name"])
        except InputError as error:
            raise Refusal("name", error.message) from None
        if stock_id in written.setdefault("stocks", {}):  # somebody has just added it to the file
            raise Refusal("name", Message("There is already a river with this name. Choose another name."))
        written["stocks"][stock_id] = table

    if is_named_simulated(upload.name):
        table["simulated"] = True
    actor = _admin().name
    with changing_settings(project(), actor, change) as after:
        options = replace(options, kind=reading.kind) if reading.kind == "counts" else options
        import_file(after, stock_id, upload.data, source=upload.name, actor=actor, options=options, sender="person")
