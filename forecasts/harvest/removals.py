"""The deaths that are subtracted from a size class's returns to give its spawners."""

from dataclasses import dataclass, field

import numpy as np

from forecasts.core.arrays import Array


@dataclass(frozen=True)
class BelowCensus:
    """Fishing below the census, on a river whose run is defined as the fish that reach the census.

    taken     deaths so far. They never reached the census, so they are not in the run and are not deducted
    expected  deaths still to come, which can only be of fish that have yet to arrive
    passed    the fish that have passed the census, and are out of reach
    """

    taken: float = 0.0
    expected: float = 0.0
    passed: float = 0.0

    def still_to_die(self, returns: Array, more: float = 0.0) -> Array:
        return np.minimum(self.expected + more, np.maximum(returns - self.passed, 0))


@dataclass(frozen=True)
class Removals:
    """The deaths in one size class this season, including released fish that die.

    to_date, expected  the deaths recorded so far, and the deaths still to come
    recent_rates       the removal rates (removals over returns) of recent seasons. They are used if the settings give
                       no expected removals. The season then loses fish at one of those rates, unless more deaths are
                       already recorded or planned
    beyond_preseason   harvest beyond the pre-season harvest targets, which is added to the recent rates
    below              the deaths below the census, which the other fields leave out
    spawners           the spawners saved for a finished season, which replace all the other fields
    """

    to_date: float = 0.0
    expected: float = 0.0
    recent_rates: tuple[float, ...] = ()
    beyond_preseason: float = 0.0
    below: BelowCensus = field(default_factory=BelowCensus)
    spawners: float | None = None

    def survivors(self, returns: Array, more_below: float = 0.0) -> Array:
        """The fish left from each of these runs, which is negative if the deaths exceed the run.

        `more_below` is a further harvest below the census.
        """
        if self.spawners is not None:
            return np.full(len(returns), self.spawners - more_below)
        deaths = np.full(len(returns), self.to_date + self.expected)
        if self.recent_rates:
            deaths = np.maximum(deaths, returns * np.resize(self.recent_rates, len(returns)) + self.beyond_preseason)
        return returns - deaths - self.below.still_to_die(returns, more_below)

    def still_expected(self, returns: float) -> float:
        """The deaths yet to come for a run of this size."""
        return max(self.deducted(returns) - self.to_date, 0.0)

    def deducted(self, returns: float, more_below: float = 0.0) -> float:
        """The fish that a run of this size loses, averaged over the recent rates."""
        if self.spawners is not None:
            return self.to_date + more_below
        seasons = np.full(len(self.recent_rates) or 1, returns)
        return returns - float(self.survivors(seasons, more_below).mean())
