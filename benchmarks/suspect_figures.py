"""How often real catch reports and annual returns raise a question, and how many mistyped ones are caught.

python -m benchmarks.suspect_figures FOLDER    (its folders may each have catch.csv, counts.csv and returns.csv)

Catches are added up by standard week, as fisheries report them, and arrive a week at a time after up to ten earlier
seasons. A report is multiplied by ten wherever that would add a fifth to the season's catch. Each year's returns are
replaced by zero in turn, and judged without the counts.
"""

from collections import Counter
from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks.accuracy.cases import adults, read_counts
from benchmarks.suspect_counts import LEAST_ADDED, seasons
from forecasts.core.calendar import Window
from forecasts.core.evidence import ALL, COUNT_COLUMNS, Evidence, empty
from forecasts.screening.annual_figures import low_figures
from forecasts.screening.removals import suspect_removals


def is_questioned(weeks: pd.DataFrame, last_catch: float) -> bool:
    """Whether the last week's report is asked about, if it gives this catch."""
    kept = np.r_[weeks["count"].iloc[:-1], last_catch]
    reports = weeks.assign(date=weeks["end"], fishery="nets", kept=kept, released=0.0)
    nothing = np.zeros(len(weeks), bool)
    return len(weeks) - 1 in suspect_removals(reports, Window(), 0, {}, nothing, nothing)


def measure_catches(path: Path) -> Counter[str]:
    daily = Evidence.from_counts(pd.read_csv(path).rename(columns={"kept": "count"})).counts
    totals = Counter[str]()
    for season in seasons(adults(daily, weekly=True)):
        catches = season.own["count"]
        arrivals = [(season.counts.loc[:row], catches[row]) for row in catches.index]
        slips = [(weeks, 10 * catch) for weeks, catch in arrivals if 9 * catch >= LEAST_ADDED * catches.sum()]
        totals["seasons of catches"] += 1
        totals["seasons questioned"] += any(is_questioned(*arrival) for arrival in arrivals)
        totals["reports multiplied by ten"] += len(slips)
        totals["such reports caught"] += sum(is_questioned(*slip) for slip in slips)
    return totals


def measure_returns(path: Path) -> Counter[str]:
    table = pd.read_csv(path).dropna(subset="returns").reset_index(drop=True)
    annual = table[["year"]].assign(size_class=ALL, quantity="returns", value=table["returns"].astype(float))
    no_counts, census = empty(COUNT_COLUMNS), path.with_name("counts.csv")
    totals = Counter({"years of returns": len(annual)})
    totals["years questioned"] = len(
        low_figures(Evidence(read_counts(census) if census.exists() else no_counts, annual))
    )
    for row in annual.index:
        slipped = Evidence(no_counts, annual.assign(value=annual["value"].mask(annual.index == row, 0)))
        totals["zeros caught"] += any(figure.row == row for figure in low_figures(slipped))
    return totals


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    totals = Counter[str]()
    for name, measure in (("catch", measure_catches), ("returns", measure_returns)):
        for path in sorted(folder.glob(f"*/{name}.csv")):
            totals.update(measure(path))
    print(pd.Series(totals).to_string())


if __name__ == "__main__":
    main()
