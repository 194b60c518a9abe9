"""Recent growth in spawners, and the risk that they fall below a threshold (Dennis and others 1991).

    ln S(t + 1) = ln S(t) + mu + sigma e,    e standard normal

mu and sigma are the mean and standard deviation of the recent yearly changes in ln S; a change across a
gap of k years has mean k mu and variance k sigma^2. Each draw of the spawners has its own mu, sigma and path.
"""

import numpy as np
from scipy.special import logsumexp

from forecasts.assessment.abundance.fit import Fit
from forecasts.assessment.abundance.rows import single
from forecasts.assessment.abundance.uncertainty import Uncertainty
from forecasts.assessment.base.result import Row, Section, row
from forecasts.core.arrays import Array

FEWEST_CHANGES = 5  # a judgement
PERCENTILES = (10, 30, 50, 70, 90)  # from a report: Res. Doc. 2009/080


def viability(fit: Fit, uncertainty: Uncertainty, warnings: list[str]) -> list[Section]:
    settings, known = fit.model.viability, fit.observed.known
    last = int(known.index[known][-1])
    recent = known.to_numpy() & (known.index > last - settings.growth_years)
    years, logs = known.index[recent].to_numpy(), logsumexp(uncertainty.run.spawners, axis=1)[:, recent]
    if len(years) <= FEWEST_CHANGES:
        warnings.append(f"The projection is left out. It needs {FEWEST_CHANGES + 1} recent years with an estimate.")
        return []
    gaps, steps = np.diff(years), np.diff(logs)
    drift = steps.sum(axis=1) / gaps.sum()
    variance = ((steps - drift[:, None] * gaps) ** 2 / gaps).sum(axis=1) / (len(gaps) - (settings.sd_divisor != "n"))
    mu, sigma = uncertainty.of(drift, np.asarray), uncertainty.of(np.log(variance + 1e-12) / 2)
    slope = uncertainty.of(np.polyfit(years - last, logs.T, 1)[0], np.asarray)
    growth = [single("growth_mean", mu), single("growth_sd", sigma), single("log_slope", slope)]
    sections = [Section(f"Annual growth rate of log spawners, {years[0]}-{last}", growth, "list")]

    shocks = np.random.default_rng(1).standard_normal((settings.horizon, len(mu.draws)))
    paths = uncertainty.of(logs[:, -1], np.asarray).draws + np.cumsum(mu.draws + sigma.draws * shocks, axis=0)
    if not np.isfinite(paths).all():
        return sections
    title = f"Projected spawners (percentiles), and the probability of having fallen below {settings.threshold:g}"
    return [*sections, Section(title, _projection(np.exp(np.minimum(paths, 100)), last, settings.threshold))]


def _projection(paths: Array, last: int, threshold: float) -> list[Row]:
    years = range(last + 1, last + 1 + len(paths))
    columns = dict(
        zip(
            (f"projected_p{percentile}" for percentile in PERCENTILES),
            np.percentile(paths, PERCENTILES, axis=1),
            strict=True,
        )
    )
    columns["chance_below_threshold"] = (np.minimum.accumulate(paths) < threshold).mean(axis=1)
    return [
        row(name, value, year=year)
        for name, values in columns.items()
        for year, value in zip(years, values, strict=True)
    ]
