"""Declines between five-year means: 100 (1 - recent mean / earlier mean) (DFO Res. Docs 2003/108 and 2009/080)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from forecasts.assessment.abundance.fit import Fit
from forecasts.assessment.abundance.uncertainty import Estimate, Uncertainty
from forecasts.assessment.base.result import listed
from forecasts.core.arrays import Array

FEWEST_OF_FIVE = 3  # a judgement: the fewest years in a five-year mean


@dataclass(frozen=True, eq=False)
class Changes:
    means: dict[str, Estimate]  # by period, such as "1997-2001"
    declines: dict[int, Estimate]  # in percent, by the years between the two periods


def changes(fit: Fit, uncertainty: Uncertainty, warnings: list[str]) -> Changes:
    settings, known = fit.model.declines, fit.observed.known
    latest = int(known.index[known][-1])
    last = settings.last_year or latest
    if last > latest + 5 - FEWEST_OF_FIVE:
        last = latest
    elif last < latest - 1:
        warnings.append(
            f"Declines end in {last}, as set under [abundance.declines], although there are estimates up to {latest}."
        )
    fish = logsumexp(getattr(uncertainty.run, settings.of), axis=1)
    logs = {back: _log_mean(fish, known, last - back, warnings) for back in sorted({0, *settings.years_back})}
    log_means = {back: mean for back, mean in logs.items() if mean is not None}
    means = {f"{last - back - 4}-{last - back}": uncertainty.of(mean) for back, mean in log_means.items()}
    if 0 not in log_means:
        warnings.append(
            f"No decline is estimated, because the five years to {last} have fewer than {FEWEST_OF_FIVE} estimates. "
            "Check last_year under [abundance.declines]."
        )
        return Changes(means, {})
    if lacking := logs.keys() - log_means.keys():
        warnings.append(f"There are too few early estimates to calculate a decline over {listed(lacking)} years.")
    declines = {back: uncertainty.of(log_means[0] - mean, _percent) for back, mean in log_means.items() if back}
    return Changes(means, declines)


def _percent(log_ratio: Array) -> Array:
    return -100 * np.expm1(log_ratio)


def _log_mean(fish: Array, known: pd.Series, last: int, warnings: list[str]) -> Array | None:
    within = known.to_numpy() & known.index.isin(range(last - 4, last + 1))
    if (count := int(within.sum())) < FEWEST_OF_FIVE:
        return None
    if count < 5:
        warnings.append(f"The mean for {last - 4}-{last} is based on only {count} years.")
    return logsumexp(fish[:, within], axis=1) - np.log(count)
