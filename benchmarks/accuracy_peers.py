"""Against two published tools; with several sites on one stock; and before the season on Atlantic salmon.

python -m benchmarks.accuracy_peers FOLDER
"""

from dataclasses import replace
from pathlib import Path

import click
import pandas as pd

from benchmarks.accuracy import served_scores
from benchmarks.accuracy_cases import LEAD_IN, read_counts
from forecasts.backtest import Backtest, quantile_table, score_table
from forecasts.core.calendar import MonthDay
from forecasts.core.evidence import ALL, ANNUAL_COLUMNS, COUNT_COLUMNS, Evidence, Options, Site, empty

MEASURES = ["quantile_score", "mape", "coverage_80", "coverage_95"]
KUSKOKWIM_DATES = [(6, 10), (6, 17), (6, 24), (7, 1), (7, 8), (7, 15)]
BONNEVILLE_DATES = [(4, 15), (4, 22), (5, 1), (5, 8), (5, 15), (6, 1)]
UPRIVER_DATES = [(7, 15), (7, 22), (7, 29), (8, 5)]  # when the upriver sites have begun to count


def indexed(counts: list[Path], annual: Path, column: str, last: int) -> Evidence:
    """Sites that are each an index of the returns in one column of an annual file."""
    rows, table = pd.concat(map(read_counts, counts)), pd.read_csv(annual).query(f"year <= {last}")
    returns = table.assign(size_class=ALL, quantity="returns", value=table[column])[list(ANNUAL_COLUMNS)]
    sites = {name: Site("index") for name in rows["site"].unique()}
    if "Bethel test fishery" in sites:
        sites["Bethel test fishery"] = Site("index", "zero", breaks=(2008,))
    return Evidence(rows[rows["end"].dt.year <= last], returns.astype(ANNUAL_COLUMNS), sites=sites)


def kuskokwim(folder: Path, weirs: bool = False) -> Evidence:
    files = [folder / f"index/kuskokwim-{name}-chinook.csv" for name in ("bethel", "weirs")[: 1 + weirs]]
    return indexed(files, folder / "index/kuskokwim-bethel-chinook.annual.csv", "total_run_2018_vintage", 2017)


def yukon(folder: Path, *sites: str) -> Evidence:
    files = [folder / f"yukon-{name}-chinook.csv" for name in sites]
    return indexed(files, folder / "annual/yukon-pilot-chinook.annual.csv", "canadian_origin_run", 2023)


def bonneville(folder: Path) -> Evidence:
    counts = read_counts(folder / "bonneville-spring-chinook.csv")
    return Evidence(counts, sites=dict.fromkeys(counts["site"], Site(absent_days="zero")))


def atlantic_before_the_season(folder: Path) -> pd.DataFrame:
    """Two-sea-winter returns to Canadian rivers, from annual tables alone, with grilse as their siblings."""
    scores = []
    for _, river in pd.read_csv(folder / "annual/atlantic-canada-7-rivers.annual.csv").groupby("river"):
        table = river.rename(columns={"M1": "small", "M2": "large"}).melt("year", ["small", "large"], "size_class")
        evidence = Evidence(empty(COUNT_COLUMNS), table.assign(quantity="returns").astype(ANNUAL_COLUMNS))
        replayed = Backtest(evidence, "large", from_season=river["year"].min() + LEAD_IN)
        scores.append(score_table(quantile_table(list(replayed))))
    return pd.concat(scores).groupby("model")[MEASURES].mean()


def measure(
    evidence: Evidence, dates: list[MonthDay], first: int, size_class: str = ALL, leave_one_out: bool = False
) -> pd.Series:
    scores = served_scores(Backtest(evidence, size_class, dates, first, leave_one_out))
    return scores[MEASURES].mean()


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
    rows |= {f"Atlantic pre-season, {name}": row for name, row in atlantic_before_the_season(folder).iterrows()}
    click.echo(pd.DataFrame(rows).T.round(4).to_string())


if __name__ == "__main__":
    main()
