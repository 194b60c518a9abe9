"""Find the settings for a command. `--config` may come before or after the subcommand."""

import getpass
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from jobs.project import Project

# These commands only read, so they never make or migrate a database. `assess` only reads unless it saves.
ONLY_LOOK = {
    *("advise", "alerts list", "alerts test", "check", "export", "imports", "jobs", "questions", "replay", "status"),
    *("targets", "token list"),
}


def _remember(ctx: click.Context, param: click.Parameter, value: str | None) -> None:
    if value:
        ctx.meta["config"] = value


config_option = click.option(
    "--config",
    type=click.Path(dir_okay=False),
    callback=_remember,
    expose_value=False,
    help="The settings file.  [default: runcast.toml]",
)


def settings_path() -> Path:
    return Path(click.get_current_context().meta.get("config", "runcast.toml"))


def start_if_new() -> None:
    """Write a settings file with no stocks, if there is no settings file.

    Nothing is written beside an existing database, whose settings must have been lost. Nor is anything written if
    --config names a missing file in a folder that has other files, because that may be a typing mistake.
    """
    from jobs.project.loss import refuse_if_lost
    from jobs.settings import Settings, parse_settings
    from jobs.settings.saving import write_first_settings

    path, is_named = settings_path(), "config" in click.get_current_context().meta
    if path.exists() or not path.parent.is_dir() or (path.parent / Settings.database).exists():
        return
    has_other_files = any(path.parent.iterdir())
    if is_named and has_other_files:
        return
    refuse_if_lost(parse_settings("", path))
    write_first_settings(path, with_example=False)
    folder = path.resolve().parent
    click.echo(f"Starting a NEW, EMPTY service in {folder}. Wrote {path.name} there, with no rivers.", err=True)
    if has_other_files:
        click.echo(
            "That folder has other files, but had no runcast settings. If you meant to start an existing service, "
            f"press Ctrl+C. Then run this command in that service's folder, or give its {path.name} with --config.",
            err=True,
        )


def open_project() -> "Project":
    from jobs.project import Project
    from jobs.settings import load_settings

    context = click.get_current_context()
    project = Project(load_settings(settings_path()), _only_looks(context))
    context.call_on_close(project.close)
    return project


def _only_looks(context: click.Context) -> bool:
    command = context.command_path.removeprefix(context.find_root().command_path).strip()
    return command in ONLY_LOOK or (command.startswith("assess") and not context.params.get("save"))


def local_user() -> str:
    """Return the name to record for a change that is made at the command line."""
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "command line"
