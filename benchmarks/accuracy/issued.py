"""Forecasts that use the catch, the ages or an agency's own figure, against those that agencies issued.

python -m benchmarks.accuracy.issued FOLDER    # the folder `agencies` of the data sets
"""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks.accuracy import runs
from benchmarks.accuracy.cases import Case, adults
from benchmarks.accuracy.peers import annual_table
from forecasts import Backtest, Evidence, Options, Site, forecast
from forecasts.backtest import quantile_table, score_table
from forecasts.core.evidence import ALL, UNNAMED_SITE

BEFORE_THE_SEASON = [(4, 1)]
SOCKEYE_DATES = [(6, 15), (6, 19), (6, 23), (6, 27), (7, 1), (7, 6)]
LATE_BY = timedelta(5)


def by_year(folder: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(folder / f"{name}.csv", index_col="year")


def counted(folder: Path, site: Site, *annual: pd.DataFrame) -> Evidence:
    figures = (
        annual_table(**{str(name): column for table in annual for name, column in table.items()}) if annual else None
    )
    evidence = Evidence.from_counts(pd.read_csv(folder / "counts.csv"), sites={UNNAMED_SITE: site})
    return evidence if figures is None else replace(evidence, annual=figures)


def before_the_season(folder: Path) -> dict[str, float]:
    """The mean absolute log error of the median, in the years with an issued forecast."""
    returns, issued, ages = (by_year(folder, name) for name in ("returns", "issued", "ages"))
    medians = {"issued": issued["outside"]}
    for name, tables in {"returns only": [], "with ages": [ages], "with ages and issued": [ages, issued]}.items():
        replay = Backtest(
            counted(folder, Site("index", "zero"), returns, *tables), ALL, BEFORE_THE_SEASON, issued.index[0]
        )
        medians[name] = pd.Series({case.forecast.season: case.forecast.distribution.median for case in replay})
    errors = np.log(pd.DataFrame(medians).dropna().div(returns["returns"], axis=0)).abs()
    return dict(errors.mean())


def with_catch(folder: Path, late_by: timedelta) -> dict[str, object]:
    """Score forecasts of the catch plus the count. The agency methods are given that sum, with no late reports."""
    evidence, catch = counted(folder, Site(absent_days="zero")), pd.read_csv(folder / "catch.csv", parse_dates=["date"])
    catch = catch.assign(start=catch["date"], fishery="district", size_class=ALL)
    both = pd.concat([evidence.counts, catch.rename(columns={"date": "end", "kept": "count"})])
    case, ages = Case(folder.name, "daily", adults(both)), by_year(folder, "ages")
    ages = ages.mul(case.totals / ages.sum(axis=1), axis=0)  # the table assigns some fish to other districts
    evidence = replace(evidence, annual=annual_table(**{str(name): fish for name, fish in ages.items()}))
    quantiles, returns = [], []
    for season in case.seasons:
        for day in (pd.Timestamp(season, *month_day) for month_day in case.dates()):
            reported = catch[catch["date"] <= day - late_by]
            known = replace(evidence, catch_below=reported, options=Options(zero_through=day.date()))
            quantiles.append(list(forecast(known, as_of=day.date()).distribution.quantiles().values()))
            returns.append(case.totals[season])
    return runs.measures(case, np.array(quantiles), np.array(returns)) | {"late_by": late_by.days}


def somass_in_season(folder: Path) -> dict[str, float]:
    """The error on the eve of each of DFO's forecasts. DFO also had the daily catch, which is not public."""
    evidence = counted(
        folder, Site("index", "zero"), *(by_year(folder, name) for name in ("returns", "issued", "ages"))
    )
    issued = pd.read_csv(folder / "issued-in-season.csv", parse_dates=["date"])
    medians = [forecast(evidence, as_of=day.date() - timedelta(1)).distribution.median for day in issued["date"]]
    errors = pd.DataFrame({"runcast": medians, "issued": issued["forecast"]}).div(issued["run"], axis=0) - 1
    return dict(100 * errors.abs().mean())


def bonneville_sockeye(folder: Path) -> pd.Series:
    """The error by date in 2010 to 2024, given the agencies' pre-season forecast."""
    replay = Backtest(counted(folder, Site(absent_days="zero"), by_year(folder, "issued")), ALL, SOCKEYE_DATES, 2010)
    scores = score_table(quantile_table(list(replay))).query("model == 'ensemble' and season <= 2024")
    return scores.groupby("day")["mape"].mean()


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    districts = sorted(folder.glob("bristol-*"))
    before = pd.DataFrame({river.name: before_the_season(river) for river in [*districts, folder / "somass"]})
    click.echo(before.assign(bristol=before.iloc[:, :-1].mean(axis=1)).round(3).to_string())
    for late_by in (timedelta(0), LATE_BY):
        rivers = pd.DataFrame(with_catch(district, late_by) for district in districts)
        click.echo(rivers[["river", "late_by", "ratio", "mape", "coverage_80"]].round(3).to_string())
        click.echo(f"Geometric mean ratio: {np.exp(np.log(rivers['ratio']).mean()):.3f}")
    click.echo(pd.Series(somass_in_season(folder / "somass"), name="Somass, error %").round(1))
    sockeye = bonneville_sockeye(folder / "bonneville-sockeye")
    click.echo(f"{sockeye.round(1).to_string()}\nBonneville sockeye, mean error: {sockeye.mean():.1f}%")


if __name__ == "__main__":
    main()
