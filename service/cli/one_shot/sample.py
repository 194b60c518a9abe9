"""`runcast sample`

The file holds simulated daily counts at a fence on no real river. A season's total is lognormal around 1,500 fish (SD
0.3), and its timing is a normal curve whose peak varies around 15 July (SD 4 days). Each day has lognormal and Poisson
noise.
"""

from importlib.resources import files
from pathlib import Path

import click

from forecasts.core.messages import InputError

NAME = "simulated-counts.csv"


@click.command("sample")
def command() -> None:
    """Write simulated-counts.csv, to try runcast on. Its counts are simulated."""
    if Path(NAME).exists():
        raise InputError(f"{NAME} already exists in this folder, so it was not written again.")
    Path(NAME).write_bytes(files("service.cli.one_shot").joinpath(NAME).read_bytes())
    click.echo(f"Wrote {NAME}: simulated daily counts at one fence, from 2010 to 15 July 2024.")
