"""A small picture of one forecast against its target. Every river's has the target in the same place."""

from dataclasses import dataclass

from forecasts.core.messages import Message
from jobs.text.summary import ForecastSummary, Spread
from service.pages.display import formats

LEFT, RIGHT = 3, 93  # of the scale, in percent of the picture's width. It runs from nothing to twice the target


@dataclass(frozen=True)
class TargetBar:
    """A forecast's range against its target.

    `low`, `middle`, `high` and `mark` are positions across the picture. `runs_off` means that the range passes the end
    of the scale.
    """

    low: float
    middle: float
    high: float
    mark: float
    runs_off: bool
    forecast: str
    level: str


def target_bar(now: ForecastSummary) -> TargetBar | None:
    """Picture a forecast against its target, in the target's unit and so after removals.

    With no target, it uses the limit reference point, or else the five-year mean.
    """
    if now.target:
        return _bar(now.result, now.unit, now.target.level, Message("Target"))
    if (limit := now.points.get("limit")) and (points := now.record.reference_points):
        return _bar(Spread.from_json(points.quantiles), points.on, limit.level, Message("Limit reference"))
    if mean := now.five_year_mean:
        return _bar(now.returns, "returns", mean.level, Message("Five-year mean"))
    return None


def _bar(spread: Spread, unit: str, level: float, name: str) -> TargetBar | None:
    if level <= 0:
        return None

    def place(value: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * min(max(value / (2 * level), 0), 1), 1)

    low, _, high = spread.rounded()
    most = formats.quantity(high, unit)
    return TargetBar(
        place(spread.low),
        place(spread.middle),
        place(spread.high),
        mark=place(level),
        runs_off=spread.high > 2 * level,
        forecast=Message("{low} to {high}", low=formats.amount(low), high=most) if low < high else most,
        level=Message("{name}: {value}", name=name, value=formats.amount(level)),
    )
