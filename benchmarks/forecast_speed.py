"""The processor time of a forecast and of a backtest, against that of importing pandas, scipy.stats and statsmodels.

python -m benchmarks.forecast_speed FOLDER
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

import click
import pandas as pd

from benchmarks.accuracy.cases import read_counts
from benchmarks.accuracy.peers import KUSKOKWIM_DATES, kuskokwim
from forecasts.core.evidence import Evidence
from forecasts.engine import forecast

ROUNDS = 5
FLOOR = ["-c", "import pandas, scipy.stats, statsmodels.api"]


def processor_seconds() -> float:
    """Return the processor time of this process and its finished children, as it varies less than the clock."""
    used = os.times()
    return time.process_time() + used.children_user + used.children_system


def fastest(work: Callable[[], object], rounds: int = ROUNDS) -> float:
    times = []
    for _ in range(rounds):
        start = processor_seconds()
        work()
        times.append(processor_seconds() - start)
    return min(times)


def python(*arguments: object) -> float:
    return fastest(partial(subprocess.run, [sys.executable, *map(str, arguments)], check=True, capture_output=True))


def kuskokwim_backtest(folder: Path, work: Path) -> list[object]:
    evidence = kuskokwim(folder)
    index = pd.DataFrame({"date": evidence.counts["end"], "count": evidence.counts["count"]})
    index.to_csv(work / "index.csv", index=False)
    evidence.annual[["year", "value"]].dropna().to_csv(work / "totals.csv", index=False, header=["year", "returns"])
    dates = ",".join(f"{month:02}-{day:02}" for month, day in KUSKOKWIM_DATES)
    flags = f"--break 2008 --from-season 1995 --absent-days zero --dates {dates} --csv".split()
    return ["backtest", work / "index.csv", "--totals", work / "totals.csv", *flags]


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    floor, dam = python(*FLOOR), folder / "bonneville-spring-chinook.csv"
    click.echo(f"imports: {floor:.2f} s")
    with tempfile.TemporaryDirectory() as work:
        commands = {
            "forecast, 45 seasons": ["forecast", dam, "--size-class", "adult", "--as-of", "2024-05-01"],
            "backtest, 138 forecasts": kuskokwim_backtest(folder, Path(work)),
        }
        for name, arguments in commands.items():
            seconds = python("-m", "service", *arguments)
            click.echo(f"{name}: {seconds:.2f} s, {seconds / floor:.2f} times the imports")
    evidence = Evidence(read_counts(folder / "deshka-chinook.csv"))
    seconds = fastest(partial(forecast, evidence, as_of=date(2025, 6, 20)), 30)
    click.echo(f"one forecast() on 30 seasons, with its track record: {1000 * seconds:.0f} ms")


if __name__ == "__main__":
    main()
