"""The reading options as flags."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from jobs.reading.base.options import OPTIONS, ReadOptions
from jobs.reading.recipe import Recipe

Command = Callable[..., Any]


def reading_flags(*keys: str) -> Callable[[Command], Command]:
    """Add these options' flags to a command, which receives them as one argument, `read_options`."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_options(*arguments: Any, **named: Any) -> Any:
            given = {key: named.pop(f"read_{key}") for key in keys}
            return command(*arguments, read_options=ReadOptions.from_mapping(given), **named)

        for option in (OPTIONS[key] for key in reversed(keys)):
            is_switch = set(option.choices) == {"true", "false"}
            flag = f"{option.flag}/--no-{option.flag[2:]}" if is_switch else option.flag
            shown = None if is_switch else "|".join(option.choices) or option.placeholder
            about: dict[str, Any] = {"default": None, "metavar": shown, "multiple": option.is_list, "help": option.help}
            click.option(flag, f"read_{option.key}", **about)(with_options)
        return with_options

    return decorate


# To `forecast` and `backtest`, --size-class is the class to forecast.
reading_options = reading_flags(*(key for key in OPTIONS if key not in ("size_class", "left_out_days")))


def _load_recipe(_context: click.Context, _parameter: click.Parameter, path: Path | None) -> Recipe | None:
    return Recipe.from_toml(path.read_bytes().decode("utf-8-sig", "replace"), path.name) if path else None


recipe_option = click.option(
    "--recipe",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    callback=_load_recipe,
    help="Read the file with this saved recipe. A file that does not match it is refused.",
)
