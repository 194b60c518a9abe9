"""`runcast import`"""

from pathlib import Path

import click

from jobs.ingest import Receipt, import_file
from jobs.reading.base.limits import check_bytes
from jobs.reading.base.options import OPTIONS, ReadOptions
from jobs.text.file_names import legible
from service.cli.base.project import config_option, local_user, open_project
from service.cli.base.questions import say_questions
from service.cli.base.reading_options import reading_flags
from service.cli.base.terminal import print_json, say

NOUNS = {"counts": "counts", "annual": "annual figures", "removals": "removals", "covariates": "covariate values"}


@click.command("import")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--stock", required=True, metavar="ID", help="The stock that the file is about.")
@click.option("--site", metavar="ID", help="The site, where the file names none.")
@click.option("--again", is_flag=True, help="Apply a file imported before, over any corrections made since.")
@click.option("--dry-run", is_flag=True, help="Say what would change, and store nothing.")
@click.option("--json", "as_json", is_flag=True, help="Print the receipt as JSON.")
@reading_flags(*OPTIONS)
@config_option
def command(
    file: Path,
    stock: str,
    site: str | None,
    again: bool,
    dry_run: bool,
    as_json: bool,
    read_options: ReadOptions,
) -> None:
    """Store a file of counts, annual figures, removals or covariates: all of it, or nothing."""
    project = open_project()
    check_bytes(file.stat().st_size, file.name)
    receipt = import_file(
        project,
        stock,
        file.read_bytes(),
        source=legible(file.name),
        actor=local_user(),
        site=site,
        options=read_options,
        again=again,
        preview=dry_run,
    )
    if as_json:
        print_json(receipt.document())
        return
    say_questions(receipt.questions)
    say(_outcome(receipt, dry_run))
    for warning in receipt.warnings:
        say(f"Warning: {warning}", err=True)
    for note in receipt.skipped:
        say(f"Note: {note}", err=True)


def _outcome(receipt: Receipt, dry_run: bool) -> str:
    effect = receipt.effect
    changes = (
        f"{effect.added:,} {NOUNS[receipt.kind]} added, {effect.corrected:,} corrected, {effect.unchanged:,} unchanged"
    )
    if dry_run:
        return f"Nothing was stored. The import would give: {changes}."
    return f"Import {receipt.import_id}: {changes}." if receipt.import_id else f"Nothing new: {changes}."
