"""The ensemble's quantile score over that of the best agency method, for each count file in a folder.

python -m benchmarks.accuracy FOLDER [--track daily|weekly|short]
"""

from pathlib import Path

import click
import pandas as pd

from benchmarks.accuracy_cases import LEAD_IN, TRACKS, Case, cases, headline
from forecasts.backtest import ENSEMBLE, Backtest, quantile_table, score_table


def served_scores(backtest: Backtest) -> pd.DataFrame:
    scores = score_table(quantile_table(list(backtest)))
    return scores[scores["model"] == ENSEMBLE]


def measure(case: Case) -> dict[str, object]:
    quantiles = quantile_table(list(Backtest(case.evidence, dates=case.dates(), from_season=case.seasons[0])))
    ensemble = quantiles[quantiles["model"] == ENSEMBLE]
    means = score_table(ensemble.assign(returns=ensemble["season"].map(case.totals))).mean(numeric_only=True)
    ratio = means["quantile_score"] / case.best_agency_score
    return {"river": case.river, "track": case.track, "ratio": ratio, **means[["mape", "coverage_80", "coverage_95"]]}


def report(chosen: list[Case]) -> None:
    rivers = pd.DataFrame(map(measure, chosen))
    click.echo(rivers.pivot_table("ratio", "river", "track", sort=False).round(2).to_string())
    click.echo(f"\n{headline(rivers).round(3).to_string()}")


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--track", "tracks", type=click.Choice(TRACKS), multiple=True, default=TRACKS)
def main(folder: Path, tracks: tuple[str, ...]) -> None:
    chosen = [case for case in cases(folder, tracks) if case.seasons]
    if not chosen:
        raise click.ClickException(f"{folder} has no .csv count file with more than {LEAD_IN} seasons.")
    report(chosen)


if __name__ == "__main__":
    main()
