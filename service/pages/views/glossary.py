"""The glossary of the terms on the pages."""

from flask import Blueprint, render_template

from service.pages.display.glossary import TERMS
from service.web.access import readable_stocks

blueprint = Blueprint("glossary", __name__)


@blueprint.get("/glossary")
def page() -> str:
    readable_stocks()  # it is open to whoever may read the other pages
    return render_template("glossary.html", terms=TERMS)
