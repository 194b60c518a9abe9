"""Series that add up, with their gaps filled: all the census sites together, or one index site."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from forecasts.core.arrays import Array, Ints, Mask
from forecasts.seasons import gap_filling
from forecasts.seasons.daily import Series

LEAST_SEEN = 0.1  # of a series' usual run: with less, its own counts cannot give the size of a past season
LEAST_COUNTED = 0.25  # of a season's fish: with less, the season is left out of the history


@dataclass(frozen=True, eq=False)
class DailyCounts:
    """Fish by season and day. The last row is this season, known through the column `through` (-1 before any)."""

    name: str
    daily: Array  # counted and estimated
    counted: Array  # as reported, whatever the effort
    estimated: Array
    error: Array  # standard error of each season's estimated fish
    usable: Mask
    through: int
    breaks: tuple[int, ...] = ()

    @cached_property
    def _running(self) -> Array:
        return np.pad(self.daily, ((0, 0), (1, 0))).cumsum(axis=1).clip(0)

    def to_date(self, days: Ints) -> Array:
        """Fish through each of these columns, as a row per day and a column per season."""
        return self._running[:, np.clip(days + 1, 0, self.daily.shape[1])].T

    @cached_property
    def totals(self) -> Array:
        """Each earlier season's fish; NaN for this season and for those that cannot be used."""
        return np.where(
            self.usable & (np.arange(len(self.usable)) < len(self.usable) - 1), self._running[:, -1], np.nan
        )

    @cached_property
    def doubt(self) -> Array:
        """The variance that estimated fish add to the log of each season's total."""
        return (self.error / (self._running[:, -1] + 1)) ** 2

    @cached_property
    def usual_share(self) -> Array:
        """The share of the run usually past by the end of each day, in the latest fifteen seasons with fish."""
        rows = np.flatnonzero(self.totals > 0)[-15:]
        if not len(rows):
            return np.zeros(self.daily.shape[1])
        return np.maximum.accumulate((self._running[rows, 1:] / self.totals[rows, None]).mean(axis=0).clip(0, 1))


def last_report(series: Series) -> int:
    """The last column of this season with a count, or -1."""
    return int(np.flatnonzero(~np.isnan(series.fish[-1])).max(initial=-1))


def add_up(name: str, parts: list[Series], others: list[Series], breaks: tuple[int, ...] = ()) -> DailyCounts:
    """The parts' sum. `others` are the stock's other series, which help to fill gaps."""
    through = max(map(last_report, parts))
    worked = np.any([~np.isnan(series.rate).all(axis=1) for series in parts], axis=0)
    wanted = [gap_filling.gaps(series.rate, through) & worked[:, None] for series in parts]
    seen = np.nansum([series.rate for series in parts], axis=0)
    estimated, error, usable = np.zeros_like(seen), np.zeros(len(seen)), worked
    if any(days.any() for days in wanted):
        estimated, error, sized = _estimate(_patterns(parts, others), wanted)
        usable = worked & sized
        usable[:-1] &= (seen.sum(axis=1).clip(0) + 1 >= LEAST_COUNTED * (seen + estimated).sum(axis=1))[:-1]
    counted = np.nansum([series.fish for series in parts], axis=0)
    return DailyCounts(name, seen + estimated, counted, estimated, error, usable, through, breaks)


def _patterns(parts: list[Series], others: list[Series]) -> list[gap_filling.Pattern]:
    """A series with no fish in earlier seasons, as in its first, borrows the shape of the parts that have some."""
    shape = sum(series.pattern.shape for series in parts) + np.full(parts[0].rate.shape[1], gap_filling.TINY)
    patterns = [series.pattern for series in parts + others]
    return [own if own.shape.any() else replace(own, shape=shape / shape.sum()) for own in patterns]


def _estimate(patterns: list[gap_filling.Pattern], wanted: list[Mask]) -> tuple[Array, Array, Mask]:
    """The first patterns' estimated fish, their error, and the seasons whose size the counts could give."""
    parts = patterns[: len(wanted)]
    wanted = [gap_filling.worth_filling(part, days) for part, days in zip(parts, wanted, strict=True)]
    covered = np.array([part.covered for part in parts])
    missed = np.array([days @ part.shape for part, days in zip(parts, wanted, strict=True)])
    own = (covered >= LEAST_SEEN * (covered + missed)) & [~np.isnan(part.fish).all(axis=1) for part in parts]
    sizes, spreads = _sizes(np.array([part.size for part in parts]), own & (covered > 0.01))
    fish, variance = np.zeros_like(parts[0].fish), np.zeros(len(parts[0].fish))
    for k, days in enumerate(wanted):
        if days.any():
            filled, error = gap_filling.fill(parts[k], days & own[k, :, None], patterns[:k] + patterns[k + 1 :])
            lent = (sizes[k] * ~own[k])[:, None] * parts[k].shape * days
            fish += filled + lent
            variance += error + (spreads[k] * lent.sum(axis=1)) ** 2
    return fish, np.sqrt(variance), own.any(axis=0)


def _sizes(sizes: Array, known: Mask) -> tuple[Array, Array]:
    """Every series' size in every season as (its usual size) x (the season's strength), with its log error."""
    logs, usual = np.log1p(sizes) * known, np.zeros(len(sizes))
    for _ in range(20 if len(sizes) > 1 else 1):
        strength = ((logs - usual[:, None]) * known).sum(axis=0) / known.sum(axis=0).clip(1)
        usual = ((logs - strength) * known).sum(axis=1) / known.sum(axis=1).clip(1)
    fitted = usual[:, None] + strength
    shared = known & (known.sum(axis=0) > 1)
    spreads = np.sqrt((2 * ((logs - fitted) ** 2 * shared).sum(axis=1) + 2 * 0.5**2) / (shared.sum(axis=1) + 2))
    return np.expm1(fitted).clip(0) * np.outer(known.any(axis=1), known.any(axis=0)), spreads
