"""Forecasts before the season from annual tables alone: each model's score over that of the five-year mean.

python -m benchmarks.accuracy.preseason FOLDER
"""

from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks.accuracy.cases import LEAD_IN
from benchmarks.accuracy.peers import MEASURES, annual_table
from forecasts.backtest import ENSEMBLE, Backtest, quantile_table, score_table
from forecasts.core.evidence import ALL, COUNT_COLUMNS, Evidence, empty

MODELS = ["ricker", "kernel", "recent_level", ENSEMBLE]
MAIN_KENAI_AGES = ["R1_2", "R1_3", "R2_2", "R2_3"]  # a year's returns are known once these are


def with_spawners(folder: Path) -> Iterator[tuple[str, pd.DataFrame]]:
    """The annual tables that have spawners. Recruits R<fresh>_<sea> of a brood return 1 + fresh + sea years later."""
    broods = pd.read_csv(folder / "annual/kenai-late-sockeye.annual.csv", index_col="year")
    ages = {name: 1 + int(name[1]) + int(name[3]) for name in broods.filter(regex=r"R\d_\d")}
    by_age = pd.DataFrame({name: broods[name].set_axis(broods.index + age) for name, age in ages.items()})
    kenai = by_age.dropna(subset=MAIN_KENAI_AGES).sum(axis=1)
    yield "Kenai sockeye", annual_table(returns=kenai, spawners=broods["spawners"])
    wood = pd.read_csv(folder / "annual/wood-sockeye.annual.csv", index_col="year")
    yield "Wood sockeye", annual_table(returns=wood["total_run"], spawners=wood["spawners"])
    chinook = pd.read_csv(folder / "index/kuskokwim-bethel-chinook.annual.csv", index_col="year")
    yield "Kuskokwim Chinook", annual_table(returns=chinook["total_run"], spawners=chinook["spawners_2018_vintage"])


def replay(annual: pd.DataFrame, size_class: str = ALL) -> pd.DataFrame:
    """Every model's scores, in each season after the first ten."""
    first = annual.loc[annual["quantity"] == "returns", "year"].min() + LEAD_IN
    return score_table(quantile_table(list(Backtest(Evidence(empty(COUNT_COLUMNS), annual), size_class, (), first))))


def compare(annual: pd.DataFrame) -> pd.Series:
    """Compare the models with the five-year mean, in the seasons that all of them forecast."""
    scores = replay(annual).pivot_table("quantile_score", "season", "model").dropna()
    return pd.concat([pd.Series({"seasons": len(scores)}), scores[MODELS].mean() / scores["five_year_mean"].mean()])


def report(tables: dict[str, pd.DataFrame]) -> None:
    ratios = pd.DataFrame({name: compare(annual) for name, annual in tables.items()}).T
    ratios.loc["geometric mean"] = np.exp(np.log(ratios[MODELS]).mean())
    click.echo(f"{ratios.round(3).to_string()}\n")


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    report(dict(with_spawners(folder)))
    atlantic = pd.read_csv(folder / "annual/atlantic-canada-7-rivers.annual.csv", index_col="year").groupby("river")
    click.echo("Canadian Atlantic rivers, with returns standing in for spawners:")
    report({str(n): annual_table(returns=t["total_returns"], spawners=t["total_returns"]) for n, t in atlantic})
    click.echo("Their two-sea-winter returns, with grilse as siblings:")
    tables = [
        pd.concat([annual_table("small", returns=t["M1"]), annual_table("large", returns=t["M2"])]) for _, t in atlantic
    ]
    scores = pd.concat(replay(annual, "large") for annual in tables)
    click.echo(scores.groupby("model")[MEASURES].mean().round(3).to_string())


if __name__ == "__main__":
    main()
