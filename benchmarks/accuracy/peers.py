"""Accuracy on the rivers of two published tools, and with several sites on one stock.

python -m benchmarks.accuracy.peers FOLDER
"""

from dataclasses import replace
from pathlib import Path

import click
import pandas as pd

from benchmarks.accuracy.cases import read_counts
from forecasts.backtest import ENSEMBLE, Backtest, quantile_table, score_table
from forecasts.core.calendar import MonthDay
from forecasts.core.evidence import ALL, ANNUAL_COLUMNS, Evidence, Options, Site

MEASURES = ["quantile_score", "mape", "coverage_80", "coverage_95"]
KUSKOKWIM_DATES = [(6, 10), (6, 17), (6, 24), (7, 1), (7, 8), (7, 15)]
BONNEVILLE_DATES = [(4, 15), (4, 22), (5, 1), (5, 8), (5, 15), (6, 1)]
UPRIVER_DATES = [(7, 15), (7, 22), (7, 29), (8, 5)]  # when the upriver sites have begun to count


def annual_table(size_class: str = ALL, **quantities: pd.Series) -> pd.DataFrame:
    """Build an annual table from each quantity's figures by year."""
    rows = pd.DataFrame(quantities).rename_axis("year").reset_index().melt("year", var_name="quantity").dropna()
    return rows.assign(size_class=size_class)[list(ANNUAL_COLUMNS)].astype(ANNUAL_COLUMNS)


def indexed(counts: list[Path], annual: Path, column: str, last: int) -> Evidence:
    """Sites that are each an index of the returns in one column of an annual file."""
    rows, table = pd.concat(map(read_counts, counts)), pd.read_csv(annual, index_col="year")
    sites = {name: Site("index") for name in rows["site"].unique()}
    if "Bethel test fishery" in sites:
        sites["Bethel test fishery"] = Site("index", "zero", breaks=(2008,))
    return Evidence(rows[rows["end"].dt.year <= last], annual_table(returns=table[column].loc[:last]), sites=sites)


def kuskokwim(folder: Path, weirs: bool = False) -> Evidence:
    files = [folder / f"index/kuskokwim-{name}-chinook.csv" for name in ("bethel", "weirs")[: 1 + weirs]]
    return indexed(files, folder / "index/kuskokwim-bethel-chinook.annual.csv", "total_run_2018_vintage", 2017)


def yukon(folder: Path, *sites: str) -> Evidence:
    files = [folder / f"yukon-{name}-chinook.csv" for name in sites]
    return indexed(files, folder / "annual/yukon-pilot-chinook.annual.csv", "canadian_origin_run", 2023)


def bonneville(folder: Path) -> Evidence:
    counts = read_counts(folder / "bonneville-spring-chinook.csv")
    return Evidence(counts, sites=dict.fromkeys(counts["site"], Site(absent_days="zero")))


def scores_by_model(backtest: Backtest) -> pd.DataFrame:
    return score_table(quantile_table(list(backtest))).groupby("model")[MEASURES].mean()


def measure(
    evidence: Evidence, dates: list[MonthDay], first: int, size_class: str = ALL, leave_one_out: bool = False
) -> pd.Series:
    return scores_by_model(Backtest(evidence, size_class, dates, first, leave_one_out)).loc[ENSEMBLE]


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    bethel, dam = kuskokwim(folder), bonneville(folder)
    with_jacks = replace(dam, options=Options(siblings={"adult": "jack"}))
    rows = {
        "Kuskokwim, leave-one-out": measure(bethel, KUSKOKWIM_DATES, 1995, leave_one_out=True),
        "Kuskokwim, past only": measure(bethel, KUSKOKWIM_DATES, 1995),
        "Bonneville, with jacks": measure(with_jacks, BONNEVILLE_DATES, 2010, "adult"),
        "Bonneville, without jacks": measure(dam, BONNEVILLE_DATES, 2010, "adult"),
        "Kuskokwim late, test fishery": measure(bethel, UPRIVER_DATES, 2000),
        "Kuskokwim late, with weirs": measure(kuskokwim(folder, weirs=True), UPRIVER_DATES, 2000),
        "Yukon late, Pilot Station": measure(yukon(folder, "pilot"), UPRIVER_DATES, 2008),
        "Yukon late, Eagle": measure(yukon(folder, "eagle"), UPRIVER_DATES, 2008),
        "Yukon late, both": measure(yukon(folder, "pilot", "eagle"), UPRIVER_DATES, 2008),
    }
    click.echo(pd.DataFrame(rows).T.round(4).to_string())


if __name__ == "__main__":
    main()
