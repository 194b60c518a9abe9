"""Forecasts from an index alone, against the forecast made before the season.

python -m benchmarks.accuracy.indices FOLDER
"""

from collections.abc import Iterator
from pathlib import Path

import click
import pandas as pd

from benchmarks.accuracy.cases import Case, read_counts
from benchmarks.accuracy.peers import annual_table, scores_by_model
from forecasts.backtest import ENSEMBLE, Backtest
from forecasts.core.evidence import ALL, Evidence, Site

LEAD_IN = 6  # seasons of the index before the first that is scored


def indices(folder: Path) -> Iterator[tuple[str, pd.DataFrame, pd.Series]]:
    """Each index's name, its counts, and the returns by year."""
    yukon = pd.read_csv(folder / "annual/yukon-pilot-chinook.annual.csv", index_col="year")
    for site in ("pilot", "eagle"):
        yield f"Yukon, {site}", read_counts(folder / f"yukon-{site}-chinook.csv"), yukon["canadian_origin_run"]
    kuskokwim = pd.read_csv(folder / "index/kuskokwim-bethel-chinook.annual.csv", index_col="year")
    yield "Kuskokwim", read_counts(folder / "index/kuskokwim-bethel-chinook.csv"), kuskokwim["total_run"]
    margaree = pd.read_csv(folder / "index/margaree-salmon-rod.annual.csv", index_col=["size_class", "year"])
    for size_class, counts in read_counts(folder / "index/margaree-salmon-rod.csv").groupby("size_class"):
        yield f"Margaree, {size_class}", counts.assign(size_class=ALL), margaree["returns"][size_class]


def measure(counts: pd.DataFrame, returns: pd.Series) -> pd.Series:
    case, sites = Case("", "daily", counts), dict.fromkeys(counts["site"], Site("index", "zero"))
    evidence = Evidence(counts, annual_table(returns=returns), sites=sites)
    scores = scores_by_model(Backtest(evidence, dates=case.dates(), from_season=case.totals.index[LEAD_IN]))
    ensemble = scores.loc[ENSEMBLE].copy()
    ensemble["over_preseason"] = ensemble["quantile_score"] / scores.at["recent_level", "quantile_score"]
    return ensemble


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    rows = {name: measure(counts, returns) for name, counts, returns in indices(folder)}
    click.echo(pd.DataFrame(rows).T.round(3).to_string())


if __name__ == "__main__":
    main()
