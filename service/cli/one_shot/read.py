"""`runcast read`: show a file as runcast understands it."""

from collections.abc import Iterator
from pathlib import Path

import click
import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.reading import Document, Reading, ReadOptions, Recipe
from jobs.reading.base.doubts import in_words
from jobs.reading.base.formula_escape import write_csv
from jobs.reading.base.options import KINDS
from jobs.reading.explain import explain
from service.cli.base.reading_options import reading_options, recipe_option
from service.cli.base.terminal import say
from service.library.questions import notes_on_counts
from service.library.tables import shown_rows


@click.command("read")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--explain", "explains", is_flag=True, help="Print how each column was read, and why, in place of the rows."
)
@click.option(
    "--save-recipe",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Save how the file was read, as a recipe that --recipe can reuse.",
)
@recipe_option
@reading_options
def command(
    file: Path, explains: bool, save_recipe: Path | None, recipe: Recipe | None, read_options: ReadOptions
) -> None:
    """Print a file as runcast reads it, as CSV. Nothing is stored.

    FILE is CSV or other delimited text, xlsx, xls, ODS, HTML or JSON. Warnings and whatever was skipped go to
    standard error.
    """
    document, reading = Document.at(file.expanduser()), None
    try:
        reading = document.read(read_options, recipe=recipe)
    finally:
        if explains:  # a refused file is explained as far as it was understood
            for line in _explanation(document, reading, read_options):
                say(line)
    if save_recipe:
        _save(reading.recipe, save_recipe, file)
    rows, notes = shown_rows(reading), [*reading.skipped]
    warnings: list[str] = [*reading.warnings]
    if reading.kind == "counts":
        warnings += notes_on_counts(reading.rows)
        notes += _blanks(reading.rows)
        rows = rows[rows["count"].notna()]
    if not explains:
        click.echo(write_csv(rows).encode(), nl=False)
    for note in notes:
        say(note, err=True)
    for warning in warnings:
        say(f"Warning: {warning}", err=True)


def _explanation(document: Document, reading: Reading | None, options: ReadOptions) -> Iterator[str]:
    recipe, log = reading and reading.recipe, document.log
    if reading:
        rows = Message("{n:,} {n:row|rows}", n=len(reading.rows))
        yield f"{document.name} was read as {KINDS[reading.kind]}, and gave {rows}."
    shown = set()
    for table in log.headed if recipe or not reading else ():
        columns = explain(table, recipe.options if recipe else options, log)
        if len(table) and (layout := tuple(columns)) not in shown:
            shown.add(layout)
            yield f"\nThe table starts at {table.sheet.place(table.lines[0])}."
            names, uses = (max(len(getattr(column, key)) for column in columns) for key in ("name", "words"))
            for column in columns:
                yield f"  #{column.position + 1:<3}{column.name:{names}}  {column.words:{uses}}  {column.why}"
    for title, settled in (("Options", recipe.options), ("Worked out from the cells", recipe.found)) if recipe else ():
        if settled.given():
            yield f"\n{title}: {in_words(settled)}"


def _save(recipe: Recipe | None, path: Path, file: Path) -> None:
    if recipe is None:
        raise InputError("A table of returns by age is read without a recipe, so there is none to save.")
    if path.exists() and path.samefile(file.expanduser()):
        raise InputError(f"{path} is the file being read. Give the recipe another name.")
    try:
        path.write_text(recipe.to_toml(), encoding="utf-8")
    except OSError as error:
        raise InputError(f"The recipe cannot be written to {path}: {error.strerror}.") from error


def _blanks(rows: pd.DataFrame) -> Iterator[Message]:
    blank = rows[rows["count"].isna()]
    if len(blank):
        yield Message(
            "Skipped {n:,} blank {n:count|counts}, {n:on|starting on} line {line} ({day}). A blank means not counted, "
            "not zero.",
            n=len(blank),
            line=int(blank["line"].iloc[0]),
            day=blank["end"].iloc[0].date(),
        )
