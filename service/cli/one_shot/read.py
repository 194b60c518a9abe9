"""`runcast read`: show a file as runcast understands it."""

from collections.abc import Iterator
from pathlib import Path

import click
import pandas as pd

from forecasts.core.messages import Message
from jobs.reading import ReadOptions
from jobs.reading.base.formula_escape import write_csv
from service.cli.base.reading_options import reading_options
from service.library.questions import notes_on_counts
from service.library.tables import read_table


@click.command("read")
@click.argument("file", type=click.Path(path_type=Path))
@reading_options
def command(file: Path, read_options: ReadOptions) -> None:
    """Print a file as runcast reads it, as CSV. Nothing is stored.

    FILE is CSV or other delimited text, xlsx, xls, ODS, HTML or JSON. Warnings and whatever was skipped go to
    standard error.
    """
    reading = read_table(file, read_options)
    rows, notes = reading.rows, [*reading.skipped]
    warnings: list[str] = [*reading.warnings]
    if reading.kind == "counts":
        warnings += notes_on_counts(rows)
        notes += _blanks(rows)
        rows = rows[rows["count"].notna()]
    click.echo(write_csv(rows.drop(columns="line")).encode(), nl=False)
    for note in notes:
        click.echo(note, err=True)
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def _blanks(rows: pd.DataFrame) -> Iterator[Message]:
    blank = rows[rows["count"].isna()]
    if len(blank):
        yield Message(
            "Skipped blank counts, which are not counted and not zero: {n:,}, the first on line {line} ({day}).",
            n=len(blank),
            line=int(blank["line"].iloc[0]),
            day=blank["end"].iloc[0].date(),
        )
