"""`runcast import`"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import click

from forecasts.core.messages import InputError
from jobs.ingest import Receipt, import_file
from jobs.project import Project
from jobs.reading import read
from jobs.reading.base.limits import check_bytes
from jobs.reading.base.options import OPTIONS, ReadOptions
from jobs.reading.recipe import Recipe
from jobs.settings.names import UnknownName
from jobs.settings.written import Written
from jobs.setup.editing import changing_settings, settings_after
from jobs.text.file_names import legible
from service.cli.base.project import config_option, local_user, open_project, start_if_new
from service.cli.base.questions import say_questions
from service.cli.base.reading_options import reading_flags, recipe_option
from service.cli.base.terminal import has_terminal, print_json, say
from service.cli.data.new_sites import additions_for, is_agreed

NOUNS = {"counts": "count", "annual": "annual figure", "removals": "removal", "covariates": "covariate value"}


@click.command("import")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--stock", required=True, metavar="ID", help="The stock that the file is about.")
@click.option("--site", metavar="ID", help="The site that the file is about, if the file does not name one.")
@click.option("--create", is_flag=True, help="Add any stock or site that is not in the settings, without asking.")
@click.option(
    "--again", is_flag=True, help="Import a file again, replacing any corrections made since it was first imported."
)
@click.option("--dry-run", is_flag=True, help="Say what would change, and store nothing.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@recipe_option
@reading_flags(*OPTIONS)
@config_option
def command(
    file: Path,
    stock: str,
    site: str | None,
    create: bool,
    again: bool,
    dry_run: bool,
    as_json: bool,
    recipe: Recipe | None,
    read_options: ReadOptions,
) -> None:
    """Import a file of counts, annual figures, removals or covariates. If any of it is refused, none is stored."""
    check_bytes(file.stat().st_size, file.name)
    if create and not dry_run:
        start_if_new()
    project, data, source = open_project(), file.read_bytes(), legible(file.name)

    def store(project: Project) -> Receipt:
        return import_file(
            project,
            stock,
            data,
            source=source,
            actor=local_user(),
            site=site,
            options=read_options,
            recipe=recipe,
            again=again,
            preview=dry_run,
        )

    try:
        receipt = store(project)
    except UnknownName as unknown:
        additions = additions_for(project, stock, site, read(data, source, read_options, recipe=recipe))
        if not additions.sites:
            raise
        if not create and not (has_terminal() and is_agreed(additions)):
            raise InputError(f"{unknown} To create {additions}, add --create.") from None
        change = partial(additions.write, source=source, options=read_options)
        receipt = _with_change(project, change, store, dry_run)
        additions.report(dry_run)
    if as_json:
        print_json(receipt.document())
        return
    say(_outcome(receipt, dry_run))  # scripts read this line, so it stands alone on standard output
    say_questions(receipt.questions, err=True)
    for warning in receipt.warnings:
        say(f"Warning: {warning}", err=True)
    for note in receipt.skipped:
        say(f"Note: {note}", err=True)


def _with_change(
    project: Project, change: Callable[[Written], None], store: Callable[[Project], Receipt], dry_run: bool
) -> Receipt:
    """Change the settings and import the file together. If the file is refused, the settings stay as they were."""
    if dry_run:
        return store(project.under(settings_after(project, change)))
    with changing_settings(project, local_user(), change) as changed:
        return store(changed)


def _outcome(receipt: Receipt, dry_run: bool) -> str:
    effect = receipt.effect
    added = f"{NOUNS[receipt.kind]}{'' if effect.added == 1 else 's'} added"
    totals = {added: effect.added, "corrected": effect.corrected, "unchanged": effect.unchanged}
    changes = ", ".join(f"{total:,} {words}" for words, total in totals.items() if total) or "no figures changed"
    if dry_run:
        return f"Nothing was stored. The import would give: {changes}."
    return f"Import {receipt.import_id}: {changes}." if receipt.import_id else f"Nothing new: {changes}."
