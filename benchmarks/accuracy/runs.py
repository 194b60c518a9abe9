"""A model's quantile score over that of the best agency method, for each count file in a folder.

python -m benchmarks.accuracy FOLDER [--track daily|weekly|short] [--model NAME]
"""

from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks.accuracy.cases import FEWEST_SCORED, LEAD_IN, SMALL_RUN, TRACKS, Case, all_cases
from forecasts.backtest import ENSEMBLE, Backtest, quantile_table
from forecasts.core.arrays import Array
from forecasts.core.distribution import P10, REPORTED_LEVELS
from forecasts.models.register import MODELS
from forecasts.stats.scores import INTERVAL_80, INTERVAL_95, covers, relative_error, weighted_interval_score


def measure(case: Case, model: str = ENSEMBLE) -> dict[str, object]:
    """Score one model's forecasts in a backtest of the case."""
    rows = quantile_table(list(Backtest(case.evidence, dates=case.dates(), from_season=case.seasons[0])))
    rows = rows[(rows["model"] == model) & rows["season"].isin(case.seasons)]
    return measures(case, rows[list(REPORTED_LEVELS)].to_numpy(), case.totals[rows["season"]].to_numpy())


def measures(case: Case, quantiles: Array, returns: Array) -> dict[str, object]:
    """Score these quantiles, which are in fish and have a row for each forecast."""
    return {
        "river": case.river,
        "track": case.track,
        "group": case.group,
        "size": "small" if case.totals.median() < SMALL_RUN else "large",
        "ratio": weighted_interval_score(np.log1p(quantiles), np.log1p(returns)).mean() / case.best_agency_score,
        "mape": 100 * relative_error(quantiles, returns).mean(),
        "coverage_80": covers(quantiles, returns, INTERVAL_80).mean(),
        "coverage_95": covers(quantiles, returns, INTERVAL_95).mean(),
        "under_10": (returns < quantiles[:, P10] - 0.5).mean(),
    }


def report(rivers: pd.DataFrame) -> None:
    """Print each run's ratio, and then the geometric mean ratio, the runs lost, and the mean error and coverage."""
    click.echo(rivers.pivot_table("ratio", "river", "track", sort=False).round(2).to_string())
    for by in (["track", "group"], ["track", "size"], ["track"]):
        groups = rivers.groupby(by)
        ratios = groups["ratio"].agg(
            runs="size", ratio=lambda ratio: np.exp(np.log(ratio).mean()), lost=lambda ratio: (ratio > 1).sum()
        )
        means = groups[["mape", "coverage_80", "coverage_95", "under_10"]].mean()
        click.echo(f"\n{ratios.join(means).round(3).to_string()}")


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--track", "tracks", type=click.Choice(TRACKS), multiple=True, default=TRACKS)
@click.option("--model", type=click.Choice([ENSEMBLE, *MODELS]), default=ENSEMBLE)
def main(folder: Path, tracks: tuple[str, ...], model: str) -> None:
    chosen = [case for case in all_cases(folder, tracks) if len(case.seasons) >= FEWEST_SCORED]
    if not chosen:
        raise click.ClickException(f"{folder} has no .csv count file with {LEAD_IN + FEWEST_SCORED} whole seasons.")
    report(pd.DataFrame(measure(case, model) for case in chosen))
