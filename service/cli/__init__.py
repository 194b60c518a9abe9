"""The `runcast` command. Each subcommand's module is imported only when it runs, to keep start-up short."""

import gc
import io
import sqlite3
import sys
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

import click

from forecasts.core.messages import RuncastError
from forecasts.version import __version__
from service.cli.base.project import config_option

__all__ = ["main"]

# Each module defines a click command called `command`.
COMMANDS = {
    "advise": "harvest.advise",
    "alerts": "operate.alerts",
    "answer": "data.answer",
    "assess": "assess.methods",
    "backtest": "one_shot.backtest",
    "backup": "operate.backup",
    "check": "operate.check",
    "decide": "harvest.decide",
    "demo": "operate.demo",
    "export": "data.export",
    "forecast": "one_shot.forecast",
    "import": "data.import_file",
    "imports": "data.imports",
    "ingest": "data.ingest",
    "init": "operate.init",
    "invite": "operate.invite",
    "jobs": "operate.job_runs",
    "questions": "data.questions",
    "read": "one_shot.read",
    "rename": "operate.rename",
    "replay": "harvest.replay",
    "restore": "operate.restore",
    "sample": "one_shot.sample",
    "serve": "operate.serve",
    "status": "operate.status",
    "targets": "harvest.targets",
    "token": "operate.token",
    "undo": "data.undo",
    "update": "operate.update",
}


@cache
def _imported(name: str) -> ModuleType:
    """Import a command with the garbage collector paused. Imported objects last, so scanning them wastes time."""
    gc.disable()
    try:
        return import_module(name)
    finally:
        gc.freeze()
        gc.enable()


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _imported(f"{__name__}.{COMMANDS[cmd_name]}").command if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except RuncastError as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            raise  # click ends quietly when the reader of a pipe has left
        except OSError as error:
            raise click.ClickException(f"{error}. Check the path, its permissions and the free space.") from error
        except sqlite3.OperationalError as error:
            raise click.ClickException(f"The database failed: {error}. Check its disk, then try again.") from error


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="runcast")
@config_option
def main() -> None:
    """In-season salmon run forecasts. Start with `runcast serve`, `runcast demo` or `runcast forecast FILE`."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Like click, treat ASCII as a locale that was never set. A letter that the encoding lacks prints as "?".
        sys.stdout.reconfigure(encoding="utf-8" if sys.stdout.encoding == "ascii" else None, errors="replace")
