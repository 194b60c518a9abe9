"""The cap on the removal rate, which is the removals over the run before fishing.

    cap = max_removal_rate x (run - limit) / (upper - limit), kept from 0 to max_removal_rate

Without both points, the cap is max_removal_rate whatever the run. Reference: DFO, A fishery decision-making framework
incorporating the precautionary approach.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from forecasts.core.distribution import Distribution
from forecasts.core.evidence import ALL
from forecasts.core.target import meets
from forecasts.harvest.targets import ClassContribution, TargetForecast


@dataclass(frozen=True)
class CautiousZone:
    """The run before fishing in the reference points' unit, with the limit reference point as its level.

    `upper` is the upper stock reference.
    """

    run: TargetForecast
    upper: float

    def share_crossed(self, level: float) -> float:
        """How far this quantile of the run is through the cautious zone: 0 at the limit, and 1 at the upper point."""
        run, limit = self.run.distribution().quantile(level), self.run.level
        if meets(run, self.upper):
            return 1.0
        return (run - limit) / (self.upper - limit) if run > limit else 0.0


@dataclass(frozen=True)
class RemovalCap:
    """The cap on one size class, or on the whole run. It is lowered by whichever of the `zones` is the worst.

    Each method takes the run at the quantile `level`. Using the accepted risk as that quantile makes it the chance of
    ending over the cap too.
    """

    max_rate: float
    fish: ClassContribution
    zones: tuple[CautiousZone, ...] = ()

    def rate(self, level: float) -> float:
        return self.max_rate * min((zone.share_crossed(level) for zone in self.zones), default=1.0)

    @cached_property
    def _true_returns(self) -> Distribution:
        """The forecast of returns, widened by the annual table's error so that it can be compared with removals."""
        return TargetForecast("returns", 0, {ALL: ClassContribution(self.fish.forecast)}).distribution()

    def taken_as_exact(self) -> Self:
        zones = tuple(replace(zone, run=zone.run.taken_as_exact()) for zone in self.zones)
        return replace(self, fish=self.fish.taken_as_exact(), zones=zones)

    def run(self, level: float) -> float:
        """A quantile of the run before fishing, which includes the fish taken below the census."""
        return self._true_returns.quantile(level) + self.fish.removals.below.taken

    def removals(self, level: float, more_below: float = 0.0) -> float:
        """The season's removals at that quantile of the run: made and expected, above the census and below."""
        returns, removals = self.fish.forecast.distribution.quantile(level), self.fish.removals
        return removals.deducted(returns, more_below) + removals.below.taken

    def room(self, level: float, more_below: float = 0.0) -> float:
        """The further deaths that the cap allows. The result is negative if the cap is already exceeded."""
        return self.rate(level) * self.run(level) - self.removals(level, more_below)
