"""How far the forecast has moved in a week, and why. This module does not depend on the settings or the store."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

from forecasts.core.evidence import Evidence
from forecasts.core.result import Forecast
from jobs.text.summary import ForecastSummary

WEEK = timedelta(7)


@dataclass(frozen=True)
class ForecastChange:
    """The steps from an earlier forecast's median returns to today's. Each step adds one kind of news.

        other        = without_counts - the earlier median
        corrections  = corrected - without_counts
        new counts   = today's median - corrected

    earlier          the forecast that it is compared with
    issued           that forecast's number, if it was issued
    without_counts   the median from the counts as they were then, with everything else as it is today
    corrected        the same, with those counts as they have since been corrected or undone
    other_causes     what else has changed, among `jobs.text.change.CAUSES`
    """

    earlier: ForecastSummary
    issued: int | None
    without_counts: float
    corrected: float
    other_causes: tuple[str, ...] = ()

    def parts(self, median: float) -> dict[str, int]:
        """Split the change into its causes, in whole fish that add up to the total."""
        steps = [round(fish) for fish in (self.earlier.returns.middle, self.without_counts, self.corrected, median)]
        return {"new_counts": steps[3] - steps[2], "corrections": steps[2] - steps[1], "other": steps[1] - steps[0]}


def counts_through(evidence: Evidence, day: date) -> Evidence:
    """Return the evidence without any counts after a day, including the zeros assumed for later days."""
    counts, options = evidence.counts, evidence.options
    zero_through = options.zero_through and min(options.zero_through, day)
    known = counts[counts["end"].to_numpy().astype("datetime64[D]") <= day]
    return replace(evidence, counts=known, options=replace(options, zero_through=zero_through))


def causes_in_time(evidence: Evidence, forecast: Forecast) -> tuple[str, ...]:
    """The causes that can move a forecast between two days with no new count. The date alone never does."""
    has = {"covariates": len(evidence.covariates), "catch": len(evidence.catch_below), "closing": forecast.closed}
    return tuple(cause for cause, holds in has.items() if holds)
