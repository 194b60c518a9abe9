"""An assessment as tables to read in a terminal."""

import textwrap
from collections.abc import Iterator, Sequence

import pandas as pd
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table

from forecasts.assessment.base.result import VALUES, Assessment, Section, as_frame
from forecasts.core.evidence import ALL
from service.cli.base.terminal import CONTROLS

Column = tuple[str, list[str]]  # a heading, and the cells below it
WORDS = {
    "percent": "%",
    "m2": "m²",
    "msy": "MSY",
    "cpue": "CPUE",
    "ricker": "Ricker",
    "r hat": "R-hat",
    "r squared": "R²",
    "beverton holt": "Beverton-Holt",
}
GAP = 2


def _printable(text: str) -> str:
    return CONTROLS.sub("?", text)


def print_assessment(result: Assessment, notes: Sequence[str]) -> None:
    console = Console(markup=False, emoji=False, highlight=False)
    console.print(_printable(f"{result.river}: {result.method}"), style="bold")
    if not result.sound:
        console.print(_printable(result.warnings[0]), style="bold red")
    for section in result.sections:
        if section.rows:
            console.print(f"\n{section.title}", style="bold")
            for page, table in enumerate(_tables(section, console.width)):
                console.print(*[""] * bool(page), table)
    if notes:
        console.print("", *map(_printable, notes), sep="\n")


def _tables(section: Section, width: int) -> Iterator[Table]:
    """Split a section into as many tables as fit the width. Each repeats the labels, and keeps a quantity whole."""
    rows = as_frame(section.rows)
    parts = rows.quantity.str.partition(":")
    rows = rows.assign(name=parts[0].map(_words), of=parts[2].map(_printable), year=rows.year.astype("str").fillna(""))
    labels, groups = _list(rows) if section.layout == "list" else _grid(rows)
    labels = [column for column in labels if any(column[1])]
    pages: list[list[Column]] = [[]]
    for group in groups:
        for piece in [group] if _width(labels + group) <= width else [[column] for column in group]:
            if pages[-1] and _width(labels + pages[-1] + piece) > width:
                pages.append([])
            pages[-1] += piece
    for page in pages:
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, padding=(0, 0, 0, GAP - 1), show_edge=False)
        for position, (heading, _) in enumerate(labels + page):
            table.add_column(heading, justify="left" if position < len(labels) else "right", overflow="fold")
        for cells in zip(*(cells for _, cells in labels + page), strict=True):
            if any(cells[len(labels) :]):
                table.add_row(*cells)
        yield table


def _list(rows: pd.DataFrame) -> tuple[list[Column], list[list[Column]]]:
    sizes = rows.size_class if (rows.size_class != ALL).any() else []
    labels = [("", list(rows.name)), ("", list(rows.of)), ("year", list(rows.year)), ("class", list(sizes))]
    decimals = [_decimals(rows.estimate[[line]]) for line in rows.index]
    values = [(name, list(map(_number, rows[name], decimals))) for name in VALUES if rows[name].notna().any()]
    return labels, [values]


def _grid(rows: pd.DataFrame) -> tuple[list[Column], list[list[Column]]]:
    lines = sorted(dict.fromkeys(zip(rows.year, rows.of, strict=True)), key=lambda line: line[0])
    groups = []
    for name, quantity in rows.groupby("name", sort=False):
        sized, decimals, group = (quantity.size_class != ALL).any(), _decimals(quantity.estimate), []
        for size, of_size in sorted(quantity.groupby("size_class", sort=False), key=lambda pair: _order(pair[0])):
            cells = {
                (row.year, row.of): _cell(row.estimate, row.se, row.lower, row.upper, decimals)
                for row in of_size.itertuples()
            }
            heading = _wrap(name) + (f"\n{size}" if sized else "")
            group.append((heading, [cells.get(line, "") for line in lines]))
        groups.append(group)
    return [("year", [year for year, _ in lines]), ("", [of for _, of in lines])], groups


def _order(size: str) -> tuple[bool, bool, str]:
    return size == ALL, size != "small", size


def _cell(estimate: float, se: float, lower: float, upper: float, decimals: int) -> str:
    shown = _number(estimate, decimals)
    if pd.notna(lower) or pd.notna(upper):
        return f"{shown} ({_number(lower, decimals)}{'-' if lower >= 0 else ' to '}{_number(upper, decimals)})"
    return f"{shown} (se {_number(se, decimals)})" if pd.notna(se) else shown


def _decimals(values: pd.Series) -> int:
    whole = (values % 1 == 0).all()
    return 0 if whole else sum(values.abs().quantile(0.75) < bound for bound in (100, 10, 2))


def _number(value: float, decimals: int) -> str:
    return "" if pd.isna(value) else f"{value:z,.{decimals}f}"


def _words(quantity: str) -> str:
    words = quantity.replace("_", " ")
    for plain, written in WORDS.items():
        words = words.replace(plain, written)
    return words


def _wrap(name: str) -> str:
    return "\n".join(textwrap.wrap(name, 12, break_long_words=False))


def _width(columns: list[Column]) -> int:
    return sum(GAP + max(map(cell_len, [*heading.split("\n"), *cells])) for heading, cells in columns)
