"""Next year's returns from the eggs that gave rise to them, by the Ricker and kernel models of DFO Res. Doc. 94/3."""

import numpy as np
from scipy.special import ndtr

from forecasts.assessment.base.result import Row, row
from forecasts.core.arrays import Array
from forecasts.core.distribution import Z_GRID, Distribution
from forecasts.stats.kernel_density import KernelDensity
from forecasts.stats.ricker_curve import RickerFit

LEAST_BANDWIDTH = 0.5  # fish: a judgement


def preseason(eggs: Array, recruits: Array, parent_eggs: float, last_year: float, size: str, year: int) -> list[Row]:
    """Result rows for the Ricker median with 95% limits, the kernel's mode, and each model's chance of a larger run."""
    fit = RickerFit.of(eggs, recruits)
    if fit is None:
        return []
    curve = Distribution(np.exp(fit.log_returns(np.array([parent_eggs])).quantiles(Z_GRID)[0].clip(max=30)))
    kernel = KernelDensity.of(np.append(recruits, np.nan)[None], [np.append(eggs, parent_eggs)[None]], LEAST_BANDWIDTH)
    weights, width = kernel.weights[0, -1, :-1], kernel.bandwidth[0, -1]
    fish = np.linspace(recruits.min(), recruits.max(), 5001)
    density = np.exp(-(((fish[:, np.newaxis] - recruits) / width) ** 2) / 2) @ weights
    rows = [
        row("brood_eggs_per_m2", parent_eggs, size, year),
        row("ricker_median", curve.median, size, year, limits=(curve.quantile(0.025), curve.quantile(0.975))),
        row("kernel_mode", fish[density.argmax()], size, year),
    ]
    if np.isfinite(last_year):
        rows.append(row("ricker_chance_above_last_year", curve.exceeds(last_year), size, year))
        rows.append(row("kernel_chance_above_last_year", weights @ ndtr((recruits - last_year) / width), size, year))
    return rows
