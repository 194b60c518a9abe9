"""Fit forecasts/stats/priors.py to the count files in a folder, and score rivers that the fit has not seen.

python -m benchmarks.fit_constants FOLDER [--folds 4]

The ensemble's quantile score on all three tracks is minimised by Gauss-Newton steps, lightly shrunk to the defaults.
"""

from dataclasses import dataclass, fields, replace
from datetime import date
from pathlib import Path

import click
import numpy as np
import pandas as pd
from scipy.optimize import minimize

from benchmarks.accuracy_cases import LEVELS, SHARES, SHORT_HISTORY, Case, cases, headline
from forecasts.core.arrays import Array, Ints
from forecasts.core.days import day_of_year
from forecasts.core.distribution import REPORTED_Z
from forecasts.core.evidence import ALL, Options
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.ensemble import combine
from forecasts.seasons.build import season_table
from forecasts.seasons.table import SeasonTable
from forecasts.stats.priors import Constants
from forecasts.stats.scores import INTERVAL_80, INTERVAL_95, covers, relative_error, weighted_interval_score

NAMES = [field.name for field in fields(Constants)]
POSITIVE = {name for name in NAMES if name.endswith(("_signal_to_noise", "_timescale", "_sd", "_scale"))}
FIT_SHARES = (0.02, *SHARES, 0.97)
STEPS, DIFFERENCE, SHRINKAGE, DAMPING = 4, 0.01, 0.01, 0.01
SHORT_ROWS = 4  # seasons forecast from each short window, with five to eight before them


@dataclass(frozen=True, eq=False)
class Block:
    """The latest `rows` seasons of one table, forecast on each of some dates."""

    case: Case
    table: SeasonTable
    days: Ints
    rows: int

    def quantiles(self, constants: Constants) -> Array:
        pooled = combine(ModelInput(self.table, REPORTED_Z, self.days, constants)).pooled
        return pooled[:, -self.rows :].reshape(-1, len(LEVELS))

    def returns(self) -> Array:
        return np.tile(self.case.totals[self.table.years[-self.rows :]], len(self.days))


def block(case: Case, season: int, earlier: int | None, rows: int, shares: tuple[float, ...]) -> Block:
    end = date(season, 12, 31)
    table = season_table(replace(case.evidence, options=Options(history=earlier, zero_through=end)), ALL, end)
    return Block(case, table, np.array([day_of_year(day) for day in case.dates(shares)]), rows)


def training(case: Case) -> list[Block]:
    seasons = case.totals.index.tolist()
    if case.track == "short":
        return [block(case, last, SHORT_HISTORY + 2, SHORT_ROWS, FIT_SHARES) for last in seasons[:7:-SHORT_ROWS]]
    return [block(case, seasons[-1], None, len(seasons) - 5, FIT_SHARES)]


def constants_at(steps: Array) -> Constants:
    """The defaults moved by these steps: by factors where a constant must stay positive."""
    start = {name: getattr(Constants(), name) for name in NAMES}
    moved = zip(NAMES, steps.tolist(), strict=True)
    return Constants(
        **{n: start[n] * float(np.exp(3 * step)) if n in POSITIVE else start[n] + step for n, step in moved}
    )


def fit(rivers: list[Case]) -> Constants:
    blocks = [each for case in rivers for each in training(case)]
    truth = np.log1p(np.concatenate([each.returns() for each in blocks]))[:, None]
    # Each river counts by its ratio to the agencies' methods, and a long record by less than its length.
    weights = np.concatenate([np.full(len(each.returns()), len(each.case.totals) ** -0.5) for each in blocks])
    agency = np.concatenate([np.full(len(each.returns()), each.case.best_agency_score) for each in blocks])
    weights = (weights / weights.sum() / agency / len(LEVELS))[:, None]

    def misses(steps: Array) -> Array:
        return np.concatenate([each.quantiles(constants_at(steps)) for each in blocks]) - truth

    steps = np.zeros(len(NAMES))
    for _ in range(STEPS):
        now = misses(steps)
        slopes = np.stack(
            [(misses(steps + DIFFERENCE * unit) - now) / DIFFERENCE for unit in np.eye(len(steps))], axis=-1
        )
        steps = steps + minimize(_loss, 0 * steps, (steps, now, slopes, weights), "L-BFGS-B", jac=True).x
    return constants_at(steps)


def _loss(move: Array, steps: Array, misses: Array, slopes: Array, weights: Array) -> tuple[float, Array]:
    """The smoothed quantile score and its gradient, were the quantiles linear in the constants."""
    over, tilt = misses + slopes @ move, 1 - 2 * LEVELS
    size, reached = np.hypot(over, 0.003), steps + move
    loss = (weights * (size + tilt * over)).sum() + SHRINKAGE * reached @ reached + DAMPING * move @ move
    gradient = np.tensordot(weights * (over / size + tilt), slopes, 2) + 2 * (SHRINKAGE * reached + DAMPING * move)
    return loss, gradient


def measure(case: Case, constants: Constants) -> dict[str, object]:
    """The forecasts that `benchmarks.accuracy` scores, made with these constants."""
    blocks = [block(case, season, case.evidence.options.history, 1, SHARES) for season in case.seasons]
    logs = np.concatenate([each.quantiles(constants) for each in blocks])
    fish, q = np.concatenate([each.returns() for each in blocks]), np.expm1(logs)
    return {
        "track": case.track,
        "ratio": weighted_interval_score(logs, np.log1p(fish)).mean() / case.best_agency_score,
        "mape": 100 * relative_error(q, fish).mean(),
        "coverage_80": covers(q, fish, INTERVAL_80).mean(),
        "coverage_95": covers(q, fish, INTERVAL_95).mean(),
    }


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--folds", type=click.IntRange(0), default=4, help="Groups of rivers left out in turn; 0 for none.")
def main(folder: Path, folds: int) -> None:
    everything = [case for case in cases(folder) if case.seasons]
    rivers = sorted({case.river for case in everything})
    if len(rivers) < 2 or folds == 1 or folds > len(rivers):
        raise click.ClickException(f"{folder} has {len(rivers)} usable rivers. Two are needed, and one for each fold.")
    fitted = fit(everything)
    click.echo("\n".join(f"{name}={getattr(fitted, name):.3g}," for name in NAMES))
    unseen = []
    for fold in range(folds):
        constants = fit([case for case in everything if case.river not in rivers[fold::folds]])
        unseen += [measure(case, constants) for case in everything if case.river in rivers[fold::folds]]
    if unseen:
        click.echo(f"\nOn rivers left out of the fit:\n{headline(pd.DataFrame(unseen)).round(3).to_string()}")


if __name__ == "__main__":
    main()
