"""Show a form of a river's settings, and save it."""

import hashlib
import hmac
from collections.abc import Callable
from typing import Any

from flask import current_app, redirect, render_template, request
from flask.typing import ResponseReturnValue

from forecasts.core.messages import InputError, Message
from jobs.settings import Stock
from jobs.settings.toml import BadSetting
from jobs.settings.written import Place, Written
from jobs.setup.editing import change_settings
from jobs.setup.following import follow_settings
from service.pages.admin.forms.faults import blame
from service.pages.admin.forms.form import Form, Refusal
from service.pages.display import links
from service.web.access import require, stock_for
from service.web.context import project

STALE = Message(
    "The settings were changed while this form was open, so nothing was saved. The form now shows the latest "
    "settings together with your changes. Check it, and save again."
)


class StaleForm(InputError):
    pass


def stock_to_edit(stock_id: str) -> tuple[Stock, Written, str]:
    """Reload the settings, and return the stock, its table as written, and the file's version."""
    stock_for(stock_id, "admin")
    follow_settings(project())
    settings = project().settings
    return settings.stock(stock_id), settings.written["stocks"][stock_id], _version(settings.text)


def _version(text: str) -> str:
    """Return a hash of the file's text. It is keyed, so that it reveals nothing about the passwords in the file."""
    return hmac.new(str(current_app.secret_key).encode(), text.encode(), hashlib.sha256).hexdigest()[:24]


def edit_page(
    stock: Stock, version: str, form: Form, within: Place, put: Callable[[Written, Written], None], **shown: Any
) -> ResponseReturnValue:
    """Show a settings form, or save it.

    `put` writes the form's result into the stock's table. `within` is the place of the form's table in the stock's.
    """

    def change(written: Written) -> None:
        if _version(project().settings.text) != version:
            raise StaleForm(STALE)
        put(written["stocks"][stock.id], result or {})

    error, status = None, 200
    if request.method == "POST":
        form.take(request.form)
    if key := request.form.get("more") or request.form.get("template"):  # it asks for more rows, and saves nothing
        form.extend(key, from_template="template" in request.form)
    elif request.method == "POST":
        try:
            if request.form.get("version") != version:
                raise StaleForm(STALE)
            if (result := form.result()) is not None:
                change_settings(project(), require("admin").name, change)
                return redirect(links.to("settings.page", stock, saved=1), 303)
            status = 422
        except InputError as refused:
            error = explain(refused, form, ("stocks", stock.id, *within))
            status = 409 if isinstance(refused, StaleForm) else 422
    return render_template(
        "admin/form.html", stock=stock, form=form, file_version=version, error=error, **shown
    ), status


def explain(error: InputError, form: Form, within: Place) -> str | None:
    """Put an error beside its field. If it has no field, return its text."""
    if isinstance(error, BadSetting):
        return blame(form, error, within)
    if isinstance(error, Refusal):
        form.errors[error.name] = error.message
        return None
    return error.message
