"""The sentence that says why a forecast has moved."""

from collections.abc import Sequence
from functools import reduce

from forecasts.core.messages import Message
from forecasts.core.rounding import round_fish
from jobs.records.forecast import ChangeRecord
from jobs.text.summary import Spread
from jobs.text.translation import size_class_label

CAUSES = {
    "questions": Message("questions and their answers"),
    "settings": Message("a change of settings"),
    "history": Message("counts of earlier seasons"),
    "annual": Message("annual figures"),
    "covariates": Message("river conditions"),
    "catch": Message("catch reports"),
    "closing": Message("the close of the season"),
    "version": Message("a new version of runcast"),
}


def listed(parts: Sequence[str]) -> str:
    """Join one or more parts, as in "a, b and c"."""
    if len(parts) == 1:
        return parts[0]
    first = reduce(lambda first, second: Message("{first}, {second}", first=first, second=second), parts[:-1])
    return Message("{first} and {second}", first=first, second=parts[-1])


def why_it_moved(size_class: str, returns: Spread, change: ChangeRecord) -> Message:
    """The sentence that gives the change in a forecast, and its causes.

    The figures are rounded as the headline is, and still add up. A cause that moved nothing is left out.
    """
    about = {"day": change.as_of, "fish": size_class_label(size_class)}
    before, now = Spread.from_json(change.quantiles).rounded().middle, returns.rounded().middle
    others = [text for name, text in CAUSES.items() if name in change.other_causes] or [Message("other changes")]
    causes = Message("new counts"), Message("corrections"), listed(others)
    rounded = _rounded_parts([change.new_counts, change.corrections, change.other], returns, now - before)
    parts = [(cause, fish) for cause, fish in zip(causes, rounded, strict=True) if fish]
    if not parts:
        return Message("Since {day}, the forecast for {fish} has not moved.", **about)
    figures = {"n": abs(now - before), "before": before, "now": now}
    if now == before:
        move = Message("has stayed at {now:,}", now=now)
    elif now > before:
        move = Message("has risen by {n:,}, from {before:,} to {now:,}", **figures)
    else:
        move = Message("has fallen by {n:,}, from {before:,} to {now:,}", **figures)
    if len(parts) == 1:
        return Message(
            "Since {day}, the forecast for {fish} {move}, because of {cause}.", **about, move=move, cause=parts[0][0]
        )
    shares = listed([Message("{n:+,} from {cause}", n=fish, cause=cause) for cause, fish in parts])
    return Message("Since {day}, the forecast for {fish} {move}: {shares}.", **about, move=move, shares=shares)


def _rounded_parts(exact: Sequence[int], returns: Spread, total: float) -> list[float]:
    """Round each part to the precision of the forecast. The largest part absorbs the rounding error."""
    parts: list[float] = [round_fish(fish, returns.high - returns.low, like=returns.middle) for fish in exact]
    largest = max(range(len(exact)), key=lambda place: abs(exact[place]))
    if exact[largest]:
        parts[largest] += total - sum(parts)
    return parts
