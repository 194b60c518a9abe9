"""The web pages. Their request hooks are on their own blueprint, so they do not slow the API."""

from flask import Blueprint, Flask
from flask_babel import Babel
from flask_wtf.csrf import generate_csrf
from jinja2 import StrictUndefined

from forecasts.version import __version__
from jobs.harvest import sentences
from jobs.text import forecast as wording
from jobs.text.settings import LABELS
from jobs.text.translation import size_class_label
from service.pages import protection
from service.pages.admin import new_river, people, settings
from service.pages.display import crew, formats, labels, language, links, summaries
from service.pages.display.track_record import track_record
from service.pages.entry import pending, reading_options, today, typed_counts, upload
from service.pages.views import (
    downloads,
    glossary,
    harvest,
    imports,
    issued,
    join,
    overview,
    public,
    questions,
    river,
    sign_in,
    status,
    summary,
)

VIEWS = (overview, river, harvest, summary, issued, imports, questions, downloads, status, glossary, sign_in, join)
ENTRY_VIEWS = (today, typed_counts, upload)
ADMINS_VIEWS = (new_river, settings, people)

pages = Blueprint("pages", __name__)
pages.before_request(protection.check_form)
pages.after_request(protection.add_headers)
pages.after_request(language.remember)
for view in (*VIEWS, public, *ENTRY_VIEWS, *ADMINS_VIEWS):
    pages.register_blueprint(view.blueprint)


def register_pages(app: Flask) -> None:
    app.config["WTF_CSRF_TIME_LIMIT"] = None  # a form left open at the fence lasts as long as its sign-in
    app.extensions["runcast.uploads"] = pending.PendingUploads()
    app.jinja_options = {
        "finalize": language.finalize,
        "undefined": StrictUndefined,
        "trim_blocks": True,
        "lstrip_blocks": True,
    }
    Babel(app, locale_selector=language.locale, configure_jinja=False)
    app.jinja_env.globals.update(
        _=language.message,
        adds_targets=summaries.adds_targets,
        crew=crew,
        csrf_token=generate_csrf,
        formats=formats,
        labels=labels,
        language=language.current,
        links=links,
        may=sign_in.may,
        may_try_demo=sign_in.may_try_demo,
        open_questions=questions.open_questions,
        reader_may_answer=questions.reader_may_answer,
        reading_options=reading_options,
        sentences=sentences,
        setting_labels=LABELS,
        signed_in=sign_in.signed_in,
        size_class_label=size_class_label,
        track_record=track_record,
        version=__version__,
        wording=wording,
    )
    app.jinja_env.filters["capital"] = formats.capital
    app.register_blueprint(pages)
