"""The chances of the three zones, or of a goal range, as one bar."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate

from forecasts.core.messages import Message
from jobs.text.forecast import ZONES
from jobs.text.summary import ForecastSummary
from jobs.text.translation import size_class_label
from service.pages.display import formats

GOAL_RANGE = {"below": Message("below the range"), "within": Message("within it"), "above": Message("above it")}


@dataclass(frozen=True)
class Segment:
    """One part of the bar. `start` and `width` are percentages of its length."""

    style: str
    name: str
    chance: str
    extent: str
    start: float
    width: float


@dataclass(frozen=True)
class ChanceBar:
    title: str
    segments: list[Segment]


def chance_bars(forecast: ForecastSummary) -> Iterator[ChanceBar]:
    points = forecast.record.reference_points
    if not points:
        return
    fish = size_class_label(points.size_class)
    amounts = {name: formats.quantity(point.level, points.on) for name, point in forecast.points.items()}
    if zones := forecast.record.zones:
        yield ChanceBar(Message("Chance of each zone: {fish}", fish=fish), _segments(forecast, zones, _zones(amounts)))
    if goal_range := forecast.record.goal_range:
        floor = formats.quantity(forecast.target.level, forecast.unit) if forecast.target else None
        extents = _extents(floor or amounts.get("upper") or amounts.get("limit"), amounts["ceiling"])
        extents[2] = Message("over {amount}", amount=amounts["ceiling"])
        parts = {key: (name, extent) for (key, name), extent in zip(GOAL_RANGE.items(), extents, strict=True)}
        yield ChanceBar(Message("The goal range: {fish}", fish=fish), _segments(forecast, goal_range, parts))


def _zones(amounts: Mapping[str, str]) -> dict[str, tuple[str, str | None]]:
    """Each zone's name and extent. With only one reference point, the zone on its far side is described instead."""
    names = dict(ZONES)
    if not {"limit", "upper"} <= amounts.keys():
        names["cautious"] = Message("not critical") if "limit" in amounts else Message("not healthy")
    extents = _extents(amounts.get("limit"), amounts.get("upper"))
    return {key: (name, extent) for (key, name), extent in zip(names.items(), extents, strict=True)}


def _extents(low: str | None, high: str | None) -> list[str | None]:
    below, above = (low and Message("under {amount}", amount=low)), (high and Message("{amount} or more", amount=high))
    if low and high:
        return [below, Message("between the two"), above]
    return [below, Message("{amount} or more", amount=low) if low else Message("under {amount}", amount=high), above]


def _segments(
    forecast: ForecastSummary, chances: Mapping[str, float], parts: Mapping[str, tuple[str, str | None]]
) -> list[Segment]:
    starts = accumulate((chances[key] for key in parts), initial=0.0)
    return [
        Segment(
            key,
            name,
            formats.chance(chances[key], forecast.closed),
            extent,
            round(100 * start, 1),
            round(100 * chances[key], 1),
        )
        for (key, (name, extent)), start in zip(parts.items(), starts, strict=False)
        if extent
    ]
