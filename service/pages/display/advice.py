"""Harvest advice as a page shows it, with the harvest that the reader wants to try."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from flask import request

from forecasts.core.messages import InputError, Message, RuncastError
from forecasts.core.rounding import percent
from jobs.harvest.advice import Advice
from jobs.harvest.recommendations import FisheryAdvice, recommendations_on
from jobs.stocks.report import Report
from jobs.stocks.state import StockState
from jobs.text.change import listed
from service.pages.display import formats
from service.pages.display.table import DisplayTable
from service.pages.display.typed_numbers import decimal_number, whole_number


@dataclass(frozen=True)
class ShownAdvice:
    sentences: list[str]
    risk: float
    candidates: DisplayTable | None = None
    notes: list[str] = field(default_factory=list)
    fisheries: Sequence[FisheryAdvice] = ()
    after_removals: float | None = None  # the chance of a target on returns, where removals make it lower
    cautions: tuple[str, ...] = ()
    tried: str = ""
    error: str = ""  # in what was typed


def asked_risk(state: StockState) -> float:
    """The risk that the reader typed in percent, as a fraction, or else the stock's own risk."""
    typed = decimal_number(request.args.get("risk", "").strip().removesuffix("%"))
    if typed is not None and not 1 <= typed <= 99:
        raise InputError(Message("The risk must be from 1 to 99 percent."))
    return state.stock.risk if typed is None else round(typed / 100, 4)


def shown_advice(state: StockState, report: Report) -> ShownAdvice:
    """The advice for a page. A mistake in the form is reported beside it, and the rest of the advice is still shown."""
    advice, tried, error = Advice(state, report, state.stock.risk), "", ""
    try:
        advice = Advice(state, report, asked_risk(state))
        tried = _try_harvest(advice)
    except RuncastError as slip:
        error = slip.message
    try:
        return ShownAdvice(
            sentences=[class_advice.sentence for class_advice in advice.by_class or [advice]],
            risk=advice.risk,
            candidates=_candidates(advice) if advice.table else None,
            notes=list(advice.notes),
            fisheries=recommendations_on(state, advice.as_of).fisheries,
            after_removals=_after_removals(advice),
            cautions=tuple(text for text in advice.warnings if text not in report.warnings),
            tried=tried,
            error=error,
        )
    except RuncastError as reason:
        return ShownAdvice([Message("There is no harvest advice. {reason}", reason=reason.message)], advice.risk)


def _after_removals(advice: Advice) -> float | None:
    target, risk = advice.report.target, advice.harvest_risk
    if target is None or target.unit != "returns" or risk is None:
        return None
    chance = 1 - risk.risk()
    return chance if percent(chance) != percent(target.chance()) else None


def _try_harvest(advice: Advice) -> str:
    kept, released = (whole_number(request.args.get(name, "")) for name in ("kept", "released"))
    if (kept is None and released is None) or (risk := advice.risk_of(kept or 0, released or 0)) is None:
        return ""
    parts = [Message("{n:,} more kept", n=kept)] if kept else []
    parts += [Message("{n:,} more released", n=released)] if released else []
    return Message(
        "With {harvest}, the chance of missing the target is {chance}: {verdict}.",
        harvest=listed(parts) if parts else Message("no further harvest"),
        chance=formats.chance(risk, advice.settled),
        verdict=_verdict(advice.deaths(kept or 0, released or 0), risk, advice),
    )


def _candidates(advice: Advice) -> DisplayTable:
    rows = [
        [formats.number(fish), formats.chance(p, advice.settled), _verdict(fish, p, advice)] for fish, p in advice.table
    ]
    return DisplayTable([Message("Further harvest"), Message("Risk of missing the target"), Message("Verdict")], rows)


def _verdict(deaths: float, risk: float, advice: Advice) -> str:
    if risk > advice.risk:
        return Message("too risky")
    return Message("over the cap") if advice.is_over_cap(deaths) else Message("acceptable")
