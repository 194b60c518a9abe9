"""The ratio of the scores with and without flow and temperature, for each file of date,count,flow,temperature.

python -m benchmarks.accuracy.covariates FOLDER
"""

from dataclasses import replace
from pathlib import Path

import click
import pandas as pd

from benchmarks.accuracy.cases import LEAD_IN, Case, adults
from benchmarks.accuracy.peers import measure
from forecasts.core.evidence import COVARIATE_COLUMNS, Evidence

SCORED = 30  # the latest seasons


def compare(path: Path) -> dict[str, float]:
    rows = pd.read_csv(path)
    case = Case(path.stem, "daily", adults(Evidence.from_counts(rows).counts))
    water = rows.drop(columns="count").melt("date", var_name="name").dropna().astype(COVARIATE_COLUMNS)
    first = case.totals.index[LEAD_IN:][-SCORED:][0]
    with_water, without_water = (
        measure(evidence, case.dates(), first) for evidence in (replace(case.evidence, covariates=water), case.evidence)
    )
    return {
        "ratio": with_water["quantile_score"] / without_water["quantile_score"],
        "coverage_80": with_water["coverage_80"],
    }


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    rows = {path.stem: compare(path) for path in sorted(folder.glob("*.csv"))}
    click.echo(pd.DataFrame(rows).T.round(3).to_string())


if __name__ == "__main__":
    main()
