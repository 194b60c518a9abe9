"""Next year's returns from the eggs that gave rise to them, by the forecast's own Ricker and kernel models."""

import numpy as np
from scipy.special import ndtr

from forecasts.assessment.base.result import Row, row
from forecasts.core.arrays import Array
from forecasts.core.distribution import Z_GRID, Distribution
from forecasts.models.inseason import kernel
from forecasts.models.preseason import ricker


def preseason(eggs: Array, recruits: Array, parent_eggs: float, last_year: float, size: str, year: int) -> list[Row]:
    """The Ricker median with its 95% limits, the kernel's most likely value, and each one's chance of a better year."""
    parent_stock, returns = np.append(eggs, parent_eggs), np.append(recruits, np.nan)
    curve = Distribution(
        np.exp(ricker.fit(parent_stock, returns).returns(parent_stock).quantiles(Z_GRID)[-1].clip(max=30))
    )
    every_weight, widths, _ = kernel.mixture([parent_stock[np.newaxis]], returns)
    weights, width = every_weight[0, -1, :-1], widths[-1]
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
