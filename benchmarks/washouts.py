"""Hide 3, 7 and 14 days of complete seasons, and estimate them through `forecast`, against straight-line filling.

python -m benchmarks.washouts FOLDER
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path

import click
import pandas as pd

from benchmarks.accuracy.cases import Case, cases
from forecasts.core.evidence import Options
from forecasts.engine import forecast

LENGTHS = (3, 7, 14)
CENTRES = (0.25, 0.5, 0.75)  # usual shares of the run on which a gap is centred
SEASONS = 12


def trials(case: Case) -> Iterator[dict[str, float]]:
    """Hide and estimate gaps, wherever the site reported every day of the gap and the day on either side."""
    counts = case.counts.set_index("end", drop=False).rename_axis(None)
    for season in case.seasons[-SEASONS:]:
        total, as_of = case.totals[season], date(season, 12, 31)
        for month, day in case.dates(CENTRES):
            for length in LENGTHS:
                first = pd.Timestamp(season, month, day) - pd.Timedelta(days=length // 2 + 1)
                days = pd.date_range(first, periods=length + 2)
                if not days.isin(counts.index).all():
                    continue
                fish = counts.loc[days, "count"].to_numpy()
                blanked = counts.assign(count=counts["count"].mask(counts.index.isin(days[1:-1])))
                evidence = replace(case.evidence, counts=blanked, options=Options(zero_through=as_of))
                answer = forecast(evidence, as_of=as_of).distribution
                yield {
                    "days hidden": length,
                    "error, % of run": 100 * abs(answer.median - total) / total,
                    "straight line": 100 * abs((fish[0] + fish[-1]) / 2 * length - fish[1:-1].sum()) / total,
                    "coverage_80": float(answer.quantile(0.1) - 0.5 <= total <= answer.quantile(0.9) + 0.5),
                }


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    results = pd.DataFrame([trial for case in cases(folder, ("daily",)) for trial in trials(case)])
    if results.empty:
        raise click.ClickException(f"{folder} has no daily count file with enough complete seasons.")
    lengths = results.groupby("days hidden")
    click.echo(lengths.mean().assign(gaps=lengths.size()).round(3).to_string())


if __name__ == "__main__":
    main()
