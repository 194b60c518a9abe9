"""Fill the generated blocks of the manual from the source: `python -m tools.reference`.

A page marks a block with `<!-- generated: NAME ARGUMENTS -->` and `<!-- end generated -->`. What lies between them
becomes `BLOCKS[NAME](*ARGUMENTS)`. To change that text, change the flag's help or the field's description.
"""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import starmap, takewhile
from pathlib import Path
from typing import Any

import click
from flask import Flask

from forecasts.core.keys import keys_of
from service.api import register_api
from service.cli import COMMANDS, main
from tools.keys import TABLES, describe

DOCS = Path(__file__).parents[1] / "docs"
BLOCK = re.compile(r"(?P<opening><!-- generated: (?P<call>[^>]+?) -->\n).*?(?=<!-- end generated -->)", re.S)
# Flags that several commands have are listed once, in groups. Each group has a link, and the commands that share it.
SHARED_OPTIONS = {
    "reading": ("the [reading options](files.md#reading-options)", ["read", "import", "forecast"]),
    "forecasting": ("the [forecasting options](#forecasting-options)", ["forecast", "backtest"]),
    "assessment": ("the [assessment options](#assessment-options)", ["assess fence", "assess trend"]),
    "saving": ("the [saving options](#saving-options)", ["assess fence", "assess angling"]),
}


def paragraph(text: str, indent: str = "") -> str:
    return textwrap.fill(
        " ".join(text.split()), 120, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def bullets(items: Iterable[str]) -> str:
    return "\n".join(paragraph(f"- {item}", "  ") for item in items)


def _joined(parts: Iterable[str]) -> str:
    return "\n\n".join(filter(None, parts))


# The command line


@cache
def all_commands(group: click.Group = main, prefix: str = "") -> dict[str, click.Command]:
    """Every command that can be run, under the words that run it, such as "token create"."""
    by_name, context = {}, click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            by_name |= all_commands(command, f"{prefix}{name} ")
        elif command is not None:
            by_name[prefix + name] = command
    return by_name


def _flags(command: click.Command) -> list[str]:
    """A line for each flag. The page explains --config once, in its own words."""
    return [_option(flag) for flag in command.params if isinstance(flag, click.Option) and flag.name != "config"]


def _shared(group: str) -> list[str]:
    """The lines of a group's flags, without those of any earlier group that it contains whole."""
    first, *others = (_flags(all_commands()[name]) for name in SHARED_OPTIONS[group][1])
    lines = [line for line in first if all(line in other for other in others)]
    for earlier in takewhile(group.__ne__, SHARED_OPTIONS):
        if (contained := set(_shared(earlier))) <= set(lines):
            lines = [line for line in lines if line not in contained]
    return lines


def _option(option: click.Option) -> str:
    usage = ", ".join(option.opts + option.secondary_opts)
    if not option.is_flag:
        metavar = re.sub(r"^\[([^][]*)\]$", r"\1", option.make_metavar(click.Context(main)))
        usage += " " + re.sub(r"\w+ RANGE", "N", metavar)
    text = re.sub(r"\[(?:default: )?(.+)\]$", r"Default: \1.", option.help or "")
    default = f" Default: {option.default}." if option.show_default else ""
    return f"`{usage}`: {text}{default}{' Required.' if option.required else ''}"


def _command(name: str, command: click.Command) -> str:
    flags, links = _flags(command), []
    for group, (link, _) in SHARED_OPTIONS.items():
        shared = set(_shared(group))
        if shared <= set(flags):
            flags = [line for line in flags if line not in shared]
            links.append(link)
    context = click.Context(command)
    arguments = [param.make_metavar(context) for param in command.params if isinstance(param, click.Argument)]
    usage = f"`runcast {name} {' '.join(arguments)}`. " if arguments else ""
    usage = re.sub(r"\[(\[.*?\])\]", r"\1", usage)  # older clicks bracket an optional choice twice
    takes = f" Takes {' and '.join(links)}." if links else ""
    return _joined([f"### runcast {name}", paragraph(f"{usage}{command.help}{takes}"), bullets(flags)])


def commands(folder: str) -> str:
    """The commands whose modules are in this folder of service/cli."""
    return _joined(
        _command(name, command)
        for name, command in all_commands().items()
        if COMMANDS[name.split()[0]].startswith(f"{folder}.")
    )


def options(group: str) -> str:
    """One group of SHARED_OPTIONS."""
    return bullets(_shared(group))


# The HTTP API


@cache
def openapi() -> dict[str, Any]:
    app = Flask("reference")
    app.json.sort_keys = False  # type: ignore[attr-defined]
    register_api(app)
    return app.test_client().get("/api/v1/openapi.json").get_json()


def operations() -> Iterator[tuple[str, dict[str, Any]]]:
    """Each route, as "GET /healthz", with its OpenAPI operation."""
    for path, item in openapi()["paths"].items():
        for method, operation in item.items():
            if method != "parameters":
                yield f"{method.upper()} {path}", operation


def _properties(body: dict[str, Any]) -> dict[str, Any]:
    """The fields of a request's or a response's JSON object."""
    reference = body.get("content", {}).get("application/json", {}).get("schema", {}).get("$ref")
    return openapi()["components"]["schemas"][reference.rpartition("/")[2]]["properties"] if reference else {}


def _field(name: str, schema: dict[str, Any]) -> str:
    choices = f" Choices: {', '.join(filter(None, schema['enum']))}." if "enum" in schema else ""
    default = f" Default: {schema['default']}." if schema.get("default") is not None else ""
    return f"`{name}`: {schema.get('description', '')}{choices}{default}"


def _route(route: str, operation: dict[str, Any]) -> str:
    query = [argument for argument in operation.get("parameters", []) if argument["in"] == "query"]
    given = {argument["name"]: argument["schema"] | argument for argument in query}
    given |= _properties(operation.get("requestBody", {}))
    reading = {re.split("[ ,`]", line.removeprefix("`--"))[0].replace("-", "_") for line in _shared("reading")}
    about = operation["summary"]
    if reading <= given.keys():
        given = {name: schema for name, schema in given.items() if name not in reading}
        about += f" Takes {SHARED_OPTIONS['reading'][0]}."
    answer = _properties(operation["responses"].get("200") or operation["responses"]["201"])
    if answer == openapi()["components"]["schemas"]["Forecast"]["properties"]:
        about += " Answers with [a forecast](#the-fields-of-a-forecast)."
    return _joined([f"### {route}", paragraph(about), bullets(starmap(_field, given.items()))])


def routes(*tags: str) -> str:
    """The routes of these blueprints."""
    return _joined(_route(route, operation) for route, operation in operations() if operation["tags"][0] in tags)


def fields(schema: str) -> str:
    """The fields of one of the API's answers."""
    return bullets(starmap(_field, openapi()["components"]["schemas"][schema]["properties"].items()))


# The settings files


def keys(table: str, base: str | None = None) -> str:
    """The keys of a table's class, less those of a base class that the page lists apart."""
    return bullets(describe(TABLES[table], keys_of(TABLES[base]) if base else ()))


BLOCKS: dict[str, Callable[..., str]] = {block.__name__: block for block in (commands, options, routes, fields, keys)}


def filled(page: str) -> str:
    """A page's text, with each block as the source now has it."""

    def fill(block: re.Match[str]) -> str:
        name, *arguments = block["call"].split()
        return f"{block['opening']}\n{BLOCKS[name](*arguments)}\n\n"

    return BLOCK.sub(fill, page)


if __name__ == "__main__":
    for path in sorted(DOCS.rglob("*.md")):
        old = path.read_text(encoding="utf-8")
        if (new := filled(old)) != old:
            path.write_text(new, encoding="utf-8", newline="\n")
            print(f"Rewrote {path.relative_to(DOCS.parent)}")
