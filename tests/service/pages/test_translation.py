from datetime import date
from string import Formatter

import numpy as np
import pytest

from forecasts.core.messages import Message
from jobs.store import texts
from jobs.text.translation import size_class_label, translate
from tools import catalogue
from tools.catalogue import released, templates, translations

UPDATE = "Run `python -m tools.catalogue`, and fill in jobs/text/french.po."


def fields(template):
    """But not the words that agree with a number, which each language has of its own."""
    return {(name, *form) for _, name, *form in Formatter().parse(template) if name is not None and "|" not in form[0]}


def test_every_message_has_its_french():
    french, english = translations(), templates()
    assert {"Sign in", "small salmon"} <= english.keys()
    assert not [text for text in english if not french.get(text)], UPDATE


def test_every_message_that_a_release_may_have_stored_has_its_french():
    french = translations()
    assert "The {season} run was {middle:,} {fish}." in released()
    assert not [text for text in released() if not french.get(text)], "Restore these from the release's french.po."


def test_the_catalogue_keeps_released_messages_that_the_source_has_lost_and_drops_the_others(tmp_path, monkeypatch):
    french = translations()
    monkeypatch.setattr(catalogue, "PO_FILE", tmp_path / "french.po")
    monkeypatch.setattr(catalogue, "templates", lambda: {"Sign in": "page.html"})
    catalogue.write(french)
    assert translations() == {text: french[text] for text in ["Sign in", *released()]}


def test_each_translation_has_the_fields_of_its_english():
    assert not [text for text, french in translations().items() if french and fields(text) != fields(french)]


@pytest.mark.parametrize(
    ("template", "value", "english", "french"),
    [
        ("={x:,}", 1234567, "1,234,567", "1 234 567"),
        ("={x:,.1f}", np.float64(1234.56), "1,234.6", "1 234,6"),
        ("={x:.0%}", 0.37, "37%", "37 %"),
        ("={x}", 1994, "1994", "1994"),
        ("={x}", date(1994, 7, 15), "July 15, 1994", "15 juillet 1994"),
        ("={x}", date(1994, 8, 1), "August 1, 1994", "1er août 1994"),
        ("={x}", "1,234.5 {y}", "1,234.5 {y}", "1,234.5 {y}"),
    ],
)
def test_dates_and_numbers_take_their_local_form(template, value, english, french):
    message = Message(template, x=value)
    assert translate(message, "en") == f"={english}"
    assert translate(message, "fr").replace("\N{NO-BREAK SPACE}", " ") == f"={french}"


def test_a_message_within_a_stored_message_is_translated():
    stored = texts.dump(Message("{fish} (millions)", fish=size_class_label("small")))
    assert translate(texts.load(stored), "fr") == "madeleineaux (millions)"


def test_plain_text_is_never_looked_up():
    assert translate("small salmon", "fr") == "small salmon"
