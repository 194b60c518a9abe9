"""Fit forecasts/stats/priors.py to the count files in a folder, and score each site with it left out of the fit.

python -m benchmarks.accuracy.fit_constants FOLDER

The ensemble's quantile score, on daily and on weekly counts, is minimised by Newton steps with the expected curvature,
lightly shrunk to the defaults. It starts from the constants in use, so run it again if they move much. To leave a site
out, the last step is taken without its runs.
"""

from dataclasses import dataclass, fields, replace
from datetime import date
from pathlib import Path
from typing import Self

import click
import numpy as np
import pandas as pd

from benchmarks.accuracy.agency_methods import LEVELS
from benchmarks.accuracy.cases import FEWEST_SCORED, SCORED, SHARES, Case, all_cases
from benchmarks.accuracy.runs import measures, report
from forecasts.core.arrays import Array, Ints, Mask
from forecasts.core.days import day_of_year
from forecasts.core.distribution import P10, P90, REPORTED_Z
from forecasts.core.evidence import ALL
from forecasts.engine import SNAP_DIVISOR
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.ensemble import combine
from forecasts.seasons.build import season_table
from forecasts.seasons.table import SeasonTable
from forecasts.stats.priors import FITTED, Constants
from forecasts.stats.scores import weighted_interval_score

NAMES = [field.name for field in fields(Constants)]
# These are fitted on a log scale.
POSITIVE = ("_signal_to_noise", "_timescale", "_sd", "_scale", "_seasons", "_penalty")
FIT_SHARES = (0.02, *SHARES, 0.97)
FIRST_FITTED = 4  # seasons before the first that is forecast, so the fit sees short histories too
STEPS, DIFFERENCE, SHRINKAGE = 3, 0.02, 0.002


def table_at_end(case: Case, season: int) -> SeasonTable:
    end = date(season, 12, 31)
    return season_table(replace(case.evidence, options=replace(case.evidence.options, zero_through=end)), ALL, end)


def columns(case: Case, shares: tuple[float, ...]) -> Ints:
    return np.array([day_of_year(day) for day in case.dates(shares)])


def constants_at(steps: Array) -> Constants:
    """Return the default constants, moved by these steps."""
    moved = {}
    for name, step in zip(NAMES, steps.tolist(), strict=True):
        default = getattr(Constants(), name)
        moved[name] = default * float(np.exp(step)) if name.endswith(POSITIVE) else default + step
    return Constants(**moved)


def steps_to(constants: Constants) -> Array:
    """The inverse of `constants_at`."""
    pairs = {name: (getattr(constants, name), getattr(Constants(), name)) for name in NAMES}
    return np.array([np.log(new / old) if name.endswith(POSITIVE) else new - old for name, (new, old) in pairs.items()])


@dataclass(frozen=True, eq=False)
class TrainingRun:
    """Every watched season of one run, forecast on each of some dates."""

    site: str
    table: SeasonTable
    days: Ints
    fitted: Mask
    log_returns: Array

    @classmethod
    def of(cls, case: Case) -> Self:
        fitted = case.watched.to_numpy() & (np.arange(len(case.totals)) >= FIRST_FITTED)
        table = table_at_end(case, case.totals.index[-1])
        return cls(case.site, table, columns(case, FIT_SHARES), fitted, np.log1p(case.totals.to_numpy()[fitted]))

    def quantiles(self, steps: Array) -> Array:
        """Return the ensemble's quantiles, by day, season and level."""
        return combine(ModelInput(self.table, REPORTED_Z, self.days, constants_at(steps))).pooled[:, self.fitted]

    @property
    def importance(self) -> float:
        """This run's weight. A long series counts for more than a short one, but less than in proportion."""
        return float(np.sqrt(min(self.fitted.sum(), SCORED)))

    def derivatives(self, steps: Array) -> tuple[Array, Array]:
        """The gradient and the expected curvature of the log of this run's score, times its importance."""
        now = self.quantiles(steps)
        moved = [self.quantiles(steps + DIFFERENCE * unit) for unit in np.eye(len(steps))]
        slopes = (np.stack(moved, axis=-1) - now[..., None]) / DIFFERENCE
        by_day = weighted_interval_score(now, self.log_returns).sum(axis=1)
        day_weights = (
            by_day / len(self.log_returns) + 0.01
        ) ** -0.5  # otherwise the early days, with their large errors, would dominate
        weights = (2 / len(LEVELS) * self.importance * day_weights / (day_weights @ by_day))[:, None, None]
        sd = ((now[..., [P90]] - now[..., [P10]]) / (2 * REPORTED_Z[P90])).clip(0.005)
        density = np.exp(-(REPORTED_Z**2) / 2) / np.sqrt(2 * np.pi) / sd
        gradient = np.tensordot(weights * ((now > self.log_returns[:, None]) - LEVELS), slopes, 3)
        curvature = np.tensordot((weights * density)[..., None] * slopes, slopes, ((0, 1, 2), (0, 1, 2)))
        return gradient, curvature


def fit(cases: list[Case]) -> tuple[Constants, dict[str, Constants]]:
    """Return the constants fitted to every run, and for each site the constants fitted without that site."""
    runs = [TrainingRun.of(case) for case in cases if case.track != "short" and len(case.totals) > FIRST_FITTED]
    runs = [run for run in runs if run.fitted.any()]
    sites, importance = np.array([run.site for run in runs]), np.array([run.importance for run in runs])

    def newton_step(steps: Array, gradients: Array, curvatures: Array, used: Mask) -> Array:
        shrinkage = SHRINKAGE * importance[used].sum()
        curvature = curvatures[used].sum(axis=0) + shrinkage * np.eye(len(steps))
        return steps - np.linalg.solve(curvature, gradients[used].sum(axis=0) + shrinkage * steps)

    steps = steps_to(FITTED)
    for _ in range(STEPS):
        start = steps
        gradients, curvatures = map(np.array, zip(*(run.derivatives(start) for run in runs), strict=True))
        steps = newton_step(start, gradients, curvatures, np.full(len(runs), True))
    without = {site: newton_step(start, gradients, curvatures, sites != site) for site in set(sites.tolist())}
    return constants_at(steps), {site: constants_at(moved) for site, moved in without.items()}


def measure(case: Case, constants: Constants) -> dict[str, object]:
    """The forecasts that `benchmarks.accuracy` scores, made with these constants."""
    days, forecasts = columns(case, SHARES), []
    for season in case.seasons:
        inputs = ModelInput(table_at_end(case, season), REPORTED_Z, days, constants)
        fish, count = np.expm1(combine(inputs).pooled[:, -1]), inputs.census().to_date(days)[:, [-1]]
        forecasts.append(np.where(np.abs(fish - count) < count / SNAP_DIVISOR, count, fish))
    return measures(case, np.concatenate(forecasts), np.repeat(case.totals[case.seasons].to_numpy(), len(days)))


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    cases = list(all_cases(folder))
    scored = [case for case in cases if len(case.seasons) >= FEWEST_SCORED]
    if len({case.site for case in scored}) < 2:
        raise click.ClickException(f"{folder} needs long series from two sites or more.")
    fitted, without = fit(cases)
    click.echo("\n".join(f"{name}={getattr(fitted, name):.3g}," for name in NAMES))
    click.echo(f"\nFitted to {len({case.river for case in cases})} runs at {len(without)} sites. With each left out:")
    report(pd.DataFrame(measure(case, without[case.site]) for case in scored))


if __name__ == "__main__":
    main()
