"""A forecast's warnings as a page shows them: the gravest first, few in view, and each with a link to its remedy."""

from collections.abc import Iterable
from dataclasses import dataclass

from forecasts.core.messages import Gravity, Message
from jobs.settings import Stock
from jobs.store.tokens import Holder
from jobs.text.forecast import SIMULATED
from service.pages.display import links

MOST_IN_VIEW = 2  # a judgement
GRAVITIES = ("grave", "ordinary", "minor")

# Each page that a remedy can name: the link's words, the role that may open it, its view, and that view's arguments.
REMEDIES: dict[str, tuple[Message, str, str, dict[str, str]]] = {
    "counts": (Message("Enter counts"), "field", "typed_counts.form", {}),
    "catch": (Message("Enter the catch"), "field", "today.removals", {}),
    "data": (Message("Check the data"), "", "imports.listing", {}),
    "history": (Message("Upload earlier seasons"), "field", "upload.form", {}),
    "sites": (Message("Check the sites"), "admin", "settings.page", {}),
    "season": (Message("Change the season"), "admin", "settings.section", {"section": "name"}),
    "targets": (Message("Check the targets"), "admin", "settings.section", {"section": "targets"}),
    "points": (Message("Check the reference points"), "admin", "settings.section", {"section": "reference-points"}),
    "removals": (Message("Set the expected removals"), "admin", "settings.section", {"section": "targets"}),
    "past": (Message("See past seasons"), "", "summary.page", {}),
}


@dataclass(frozen=True)
class ShownWarning:
    text: str
    gravity: Gravity = "ordinary"
    remedy: str = ""
    address: str = ""


def ranked(stock: Stock, warnings: Iterable[str], reader: Holder | None) -> list[ShownWarning]:
    """The warnings for a page, the gravest first, with a link to each remedy that the reader may open.

    The warning that a stock is simulated is left out, because every page already says so.
    """
    shown = (_shown(stock, text, reader) for text in warnings if getattr(text, "code", "") != SIMULATED.code)
    return sorted(shown, key=lambda warning: GRAVITIES.index(warning.gravity))


def in_view(warnings: list[ShownWarning]) -> list[ShownWarning]:
    return [warning for warning in warnings[:MOST_IN_VIEW] if warning.gravity == "grave"]


def _shown(stock: Stock, text: str, reader: Holder | None) -> ShownWarning:
    if not isinstance(text, Message):
        return ShownWarning(text)
    for words, role, view, arguments in (REMEDIES[remedy.name] for remedy in text.remedies if remedy.kind == "page"):
        if not role or (reader and reader.may(role, stock.id)):
            return ShownWarning(text, text.gravity, words, links.to(view, stock, **arguments))
    return ShownWarning(text, text.gravity)
