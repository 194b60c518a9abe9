"""A forecast's warnings as a page shows them: the gravest first, few in view, and each with a link to its remedy."""

from collections.abc import Iterable
from dataclasses import dataclass

from forecasts.core.messages import Message
from jobs.settings import Stock
from jobs.text.forecast import SIMULATED
from service.pages.display import links

MOST_IN_VIEW = 3  # a judgement

# Each remedy is its link's words, its page, and that page's arguments.
REMEDIES: dict[str, tuple[Message, str, dict[str, str]]] = {
    "counts": (Message("Enter counts"), "typed_counts.form", {}),
    "catch": (Message("Enter the catch"), "today.removals", {}),
    "data": (Message("Check the data"), "imports.listing", {}),
    "history": (Message("Upload earlier seasons"), "upload.form", {}),
    "sites": (Message("Check the sites (admin)"), "settings.page", {}),
    "season": (Message("Change the season (admin)"), "settings.section", {"section": "name"}),
    "targets": (Message("Check the targets (admin)"), "settings.section", {"section": "targets"}),
    "points": (Message("Check the reference points (admin)"), "settings.section", {"section": "reference-points"}),
    "removals": (Message("Set the removals expected (admin)"), "settings.section", {"section": "targets"}),
    "past": (Message("See past seasons"), "summary.page", {}),
}

# A warning is known by a phrase of its English template. The order is the rank, and is a judgement.
# These may make the answer wrong. A warning that is not listed comes after them.
GRAVE = {
    "Data are stored under the id": "",  # it names its own command
    "The target cannot be judged": "targets",
    "Nothing has been counted this season": "counts",
    "Counts are stored for the site": "sites",
    "It is used: check it": "data",
    "more than their likely run": "data",
    "There is a target for": "targets",
    "The reference points cannot be judged": "points",
    "There is a reference point for": "points",
    "The run is the sum of these sites": "sites",
    "is new this season": "sites",
    "skips many days": "sites",
    "has not reported": "counts",
    "has reported nothing since": "counts",
    "A count is dated in the future": "data",
    "were counted outside the season": "season",
    "rests on extrapolation": "past",
    "Few earlier seasons are known": "history",
    "The target allows for removals at the share": "removals",
}
# These say how the data were used, and are always folded away.
MINOR = {
    "more are estimated for days not counted": "counts",
    "has too few earlier seasons for its counts": "history",
    "has no counts of the size class": "data",
    "so they are read as one site": "sites",
    "The annual table has no returns for": "history",
    "Seasons with too few counts to complete": "history",
    "Seasons counted only in part": "past",
    "The season was assessed for all sizes together": "past",
}


@dataclass(frozen=True)
class ShownWarning:
    text: str
    rank: int
    is_minor: bool = False
    remedy: str = ""
    address: str = ""


def ranked(stock: Stock, warnings: Iterable[str]) -> list[ShownWarning]:
    """Without the label of a simulated stock, which every page has."""
    return sorted((_shown(stock, text) for text in warnings if text != SIMULATED), key=lambda one: one.rank)


def in_view(warnings: list[ShownWarning]) -> list[ShownWarning]:
    return [one for one in warnings[:MOST_IN_VIEW] if not one.is_minor]


def _shown(stock: Stock, text: str) -> ShownWarning:
    if isinstance(text, Message) and text.code:
        rank = {"grave": 0, "ordinary": len(GRAVE), "minor": len(GRAVE) + 1}[text.gravity]
        page = next((remedy.name for remedy in text.remedies if remedy.kind == "page"), None)
        if page is None:
            return ShownWarning(text, rank, text.gravity == "minor")
        words, view, arguments = REMEDIES[page]
        return ShownWarning(text, rank, text.gravity == "minor", words, links.to(view, stock, **arguments))
    template = text.template if isinstance(text, Message) else ""
    for rank, (phrase, remedy) in enumerate((GRAVE | MINOR).items()):
        if phrase in template:
            is_minor = phrase in MINOR
            if not remedy:
                return ShownWarning(text, rank)
            words, view, arguments = REMEDIES[remedy]
            return ShownWarning(text, rank + is_minor, is_minor, words, links.to(view, stock, **arguments))
    return ShownWarning(text, len(GRAVE))
