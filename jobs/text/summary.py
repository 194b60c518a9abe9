"""A forecast as people are shown it. A stored forecast and today's are both read through the same record."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple, Self

from forecasts.core.distribution import Distribution
from forecasts.core.rounding import round_fish
from forecasts.harvest.zones import POINTS
from forecasts.phase import has_ended
from jobs.records.fields import from_stored
from jobs.records.forecast import ForecastRecord

SPREAD_LEVELS = (0.1, 0.5, 0.9)


class Spread(NamedTuple):
    """The 10%, 50% and 90% points of a forecast."""

    low: float
    middle: float
    high: float

    @classmethod
    def of(cls, distribution: Distribution) -> Self:
        return cls(*(distribution.quantile(level) for level in SPREAD_LEVELS))

    @classmethod
    def from_json(cls, quantiles: Mapping[str, float]) -> Self:
        return cls(*(quantiles[str(level)] for level in SPREAD_LEVELS))

    def rounded(self) -> Self:
        """The three points, rounded to the precision that the range's width supports."""
        return type(self)(*(round_fish(value, self.high - self.low) for value in self))


class Reference(NamedTuple):
    """A figure to compare the season with, and the chance of meeting it (a target) or beating it (any other)."""

    level: float
    chance: float


def _reference(level: float | None, chance: float | None) -> Reference | None:
    return None if level is None or chance is None else Reference(level, chance)


@dataclass(frozen=True)
class ForecastSummary:
    """The figures of a forecast that are most often shown. The rest are in `record`."""

    record: ForecastRecord
    size_class: str
    season: int
    as_of: date
    data_through: date | None
    count_to_date: float
    closed: bool
    returns: Spread
    target: Reference | None
    last_year: Reference | None
    five_year_mean: Reference | None
    unit: str  # the target's unit: returns, spawners or eggs
    result: Spread  # the forecast in that unit

    @classmethod
    def of(cls, forecast: ForecastRecord | Mapping[str, Any]) -> Self:
        """Summarise a forecast record, or the JSON of a stored one."""
        record = forecast if isinstance(forecast, ForecastRecord) else from_stored(ForecastRecord, forecast)
        levels, chances = record.references, record.probabilities
        return cls(
            record=record,
            size_class=record.size_class,
            season=record.season,
            as_of=record.as_of,
            data_through=record.data_through,
            count_to_date=record.count_to_date,
            closed=record.closed,
            returns=Spread.from_json(record.quantiles),
            target=_reference(levels.target, chances.exceeds_target),
            last_year=_reference(levels.last_year, chances.exceeds_last_year),
            five_year_mean=_reference(levels.five_year_mean, chances.exceeds_five_year_mean),
            unit=record.target.on if record.target else "returns",
            result=Spread.from_json((record.target or record).quantiles),
        )

    @property
    def estimated_to_date(self) -> int:
        """This season's fish that are estimated for days not counted."""
        return round(self.record.estimated_to_date)

    @property
    def last_year_is_estimated(self) -> bool:
        """Whether some of last year's returns were estimated, and not counted."""
        return str(self.season - 1) in (self.record.estimated_in_past_seasons or {})

    @property
    def chance(self) -> float | None:
        """The chance of meeting the target."""
        return self.target.chance if self.target else None

    @property
    def has_ended(self) -> bool:
        return self.closed or has_ended(self.record.phase)

    @property
    def is_settled(self) -> bool:
        """Whether the season is over, and the target is known to be met or missed."""
        return self.closed and self.chance in (0, 1)

    @property
    def are_returns_known(self) -> bool:
        """Whether the returns are known. They may not be if the season was assessed only for spawners or eggs."""
        return self.closed and self.returns.low == self.returns.high

    @property
    def points(self) -> dict[str, Reference]:
        """The reference points that are set, in the unit of `record.reference_points`."""
        levels, chances = self.record.reference_points, self.record.probabilities
        pairs = {name: _reference(getattr(levels, name, None), getattr(chances, f"exceeds_{name}")) for name in POINTS}
        return {name: point for name, point in pairs.items() if point}

    @property
    def references(self) -> dict[str, Reference]:
        """The known figures to compare the season with, keyed by the names used in the JSON and the alert settings."""
        named = {
            "target": self.target,
            **self.points,
            "last_year": self.last_year,
            "five_year_mean": self.five_year_mean,
        }
        return {f"exceeds_{name}": reference for name, reference in named.items() if reference}
