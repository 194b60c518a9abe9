"""The sentence that says why a forecast has moved."""

from collections.abc import Mapping
from datetime import date
from functools import reduce
from typing import Any

from forecasts.core.messages import Message
from forecasts.core.rounding import round_fish
from jobs.text.summary import Spread
from jobs.text.translation import size_class_label

PARTS = ("new_counts", "corrections", "other")
CAUSES = {
    "questions": Message("questions and their answers"),
    "settings": Message("a change of settings"),
    "history": Message("counts of earlier seasons"),
    "annual": Message("annual figures"),
    "covariates": Message("river conditions"),
    "closing": Message("the close of the season"),
    "version": Message("a new version of runcast"),
}


def why_it_moved(size_class: str, returns: Spread, change: Mapping[str, Any]) -> Message:
    """From a forecast's `since_last_week`. The figures are rounded as the headline is, and still add up."""
    about = {"day": date.fromisoformat(change["as_of"]), "fish": size_class_label(size_class)}
    before, now = Spread.from_json(change["quantiles"]).rounded().middle, returns.rounded().middle
    parts = _rounded_parts(change, returns, now - before)
    if not any(parts.values()):
        return Message("Since {day}, the forecast for {fish} has not moved.", **about)
    figures = {"n": abs(now - before), "before": before, "now": now}
    if now == before:
        move = Message("has stayed at {now:,}", now=now)
    elif now > before:
        move = Message("has risen by {n:,}, from {before:,} to {now:,}", **figures)
    else:
        move = Message("has fallen by {n:,}, from {before:,} to {now:,}", **figures)
    other = Message("anything else")
    if parts["other"] and (causes := [text for name, text in CAUSES.items() if name in change["other_causes"]]):
        listed = reduce(lambda first, second: Message("{first}, {second}", first=first, second=second), causes)
        other = Message("anything else ({causes})", causes=listed)
    return Message(
        "Since {day}, the forecast for {fish} {move}: {new_counts} from new counts, {corrections} from corrections "
        "and {other} from {anything_else}.",
        **about,
        move=move,
        anything_else=other,
        **{name: Message("{n:+,}", n=fish) if fish else "0" for name, fish in parts.items()},
    )


def _rounded_parts(change: Mapping[str, Any], returns: Spread, total: float) -> dict[str, float]:
    """Each to the figures that the forecast supports. The largest takes up what the rounding leaves over."""
    largest, width = max(PARTS, key=lambda name: abs(change[name])), returns.high - returns.low
    parts: dict[str, float] = {name: round_fish(change[name], width, like=returns.middle) for name in PARTS}
    if change[largest]:
        parts[largest] += total - sum(parts.values())
    return parts
