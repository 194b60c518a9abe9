"""Find the settings for a command. `--config` may come before or after the subcommand."""

import getpass
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from jobs.project import Project


def _remember(ctx: click.Context, param: click.Parameter, value: str | None) -> None:
    if value:
        ctx.meta["config"] = value


config_option = click.option(
    "--config",
    type=click.Path(dir_okay=False),
    callback=_remember,
    expose_value=False,
    help="Settings file.  [default: runcast.toml]",
)


def settings_path() -> Path:
    return Path(click.get_current_context().meta.get("config", "runcast.toml"))


def start_if_new() -> None:
    """Write settings with no stock, where there are none.

    Not beside a database, whose settings must have been lost, nor for a --config among other files: it may be a slip.
    """
    from jobs.settings import Settings
    from jobs.settings.saving import write_first_settings

    path, is_named = settings_path(), "config" in click.get_current_context().meta
    if path.exists() or not path.parent.is_dir() or (path.parent / Settings.database).exists():
        return
    if not (is_named and any(path.parent.iterdir())):
        write_first_settings(path, with_example=False)
        click.echo(f"Wrote {path.resolve()}. The settings and the data are kept in that folder.", err=True)


def open_project() -> "Project":
    from jobs.project import Project
    from jobs.settings import load_settings

    project = Project(load_settings(settings_path()))
    click.get_current_context().call_on_close(project.close)
    return project


def local_user() -> str:
    """Who to record for a change made at the command line."""
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "command line"
