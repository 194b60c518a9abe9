"""A typed form's steps: type, check where that is needed, and store once."""

import hashlib
import secrets
from collections.abc import Callable
from typing import Any

from flask import Response, jsonify, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import Conflict

from forecasts.core.messages import InputError, Message
from jobs.ingest import Receipt, import_typed
from jobs.store import imports, revisions
from jobs.store.database import writing
from service.pages.display.language import local
from service.pages.entry.review import answers_at_entry, review
from service.pages.entry.typed.form import TypedForm
from service.web.access import require
from service.web.context import project

STEP_FIELDS = ("csrf_token", "step", "form_key", "seen")
CHANGED_SINCE = Message(
    "Your entry was not saved, because different figures have since been saved for this day. Open your entry to "
    "compare them."
).coded("changed_since_typed")


def next_step(form: TypedForm, template: str, done: Callable[[int | None], str], **shown: Any) -> ResponseReturnValue:
    """Show, check or store a typed form, according to the step that was submitted.

    `done` gives the URL to go to next. It takes the import's number, or None if there was nothing new to store.
    """
    shown |= {"stock": form.stock, "form": form, "form_key": secrets.token_urlsafe(12)}
    step = request.form.get("step")
    if step == "later":
        return _store_what_waited(form, done)
    if step not in ("check", "confirm"):
        return render_template(template, **shown, error=None)
    try:
        with writing(project().db):  # the second tap waits here for the first
            if earlier := imports.sent_before(project().db, form.stock.id, _digest(form)):
                return redirect(done(earlier), 303)
            receipt = _import(form, preview=step == "check")
            if step == "check" and not (form.always_checked or _needs_a_look(receipt)):
                receipt, step = _import(form, preview=False), "confirm"
    except InputError as error:
        return render_template(template, **shown, error=error.message), 422
    if step == "confirm" and (receipt.import_id or not receipt.warnings):
        return redirect(done(receipt.import_id), 303)
    return render_template("entry/check.html", **shown, review=review(form.stock, receipt), sent=_as_sent(form))


def _store_what_waited(form: TypedForm, done: Callable[[int | None], str]) -> Response:
    """Store an entry that a phone kept while it had no signal, and tell the phone's script what happened.

    Nobody is there to check it, so any question stays open. It is refused if it would change figures that were stored
    after its sender last saw that day.
    """
    db = project().db
    try:
        with writing(db):
            if earlier := imports.sent_before(db, form.stock.id, _digest(form)):
                return jsonify(next=done(earlier), is_new=False)
            if revisions.current(db, form.stock.id) != form.revision:
                raise Conflict  # `form.seen` is already out of date, and the phone will try again
            if form.seen not in ("", request.form.get("seen")) and _import(form, preview=True).changes_something:
                raise InputError(CHANGED_SINCE)
            import_id = _import(form, preview=False).import_id
    except InputError as error:
        return jsonify(problem=local(next(iter(form.problems.values()), error.message)))
    return jsonify(next=done(import_id), is_new=import_id is not None)


def _needs_a_look(receipt: Receipt) -> bool:
    return bool(receipt.corrections or receipt.warnings or any(question.id is None for question in receipt.questions))


def _as_sent(form: TypedForm) -> list[tuple[str, str]]:
    return [item for item in form.typed.items() if item[0] not in STEP_FIELDS and not item[0].startswith("answer ")]


def _digest(form: TypedForm) -> str:
    """Identify a submission, so that it is stored only once, however much later it is sent again.

    Each page that is served has its own key.
    """
    key = request.form.get("form_key") or secrets.token_urlsafe(12)
    typed = sorted((name, value.split()) for name, value in _as_sent(form))  # the script's line endings differ
    return hashlib.sha256(repr([key, request.full_path, typed]).encode()).hexdigest()


def _import(form: TypedForm, preview: bool) -> Receipt:
    return import_typed(
        project(),
        form.stock,
        form.kind,
        form.rows(),
        source=local(Message("{title} (typed)", title=form.title)),
        actor=require("field").name,
        digest=_digest(form),
        preview=preview,
        answers=answers_at_entry(),
    )
