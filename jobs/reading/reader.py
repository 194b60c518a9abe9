"""Read a file into the rows of its kind."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.reading.base import limits
from jobs.reading.base.log import FirstCumulativeTotal, ReadLog
from jobs.reading.base.options import NO_OPTIONS, ReadOptions
from jobs.reading.columns.combining import by_fate, combined
from jobs.reading.columns.kind import detect_kind
from jobs.reading.columns.long_table import long_frame
from jobs.reading.columns.series import LongTable
from jobs.reading.dates.order import date_order
from jobs.reading.dates.undated import filled_down
from jobs.reading.formats.detect import open_sheets
from jobs.reading.layouts.fish_lists import as_fish_list, sized
from jobs.reading.layouts.one_run import matching
from jobs.reading.layouts.selection import choose_tables
from jobs.reading.layouts.stated_units import with_stated_units
from jobs.reading.rows.crew_columns import set_aside_crew_columns, with_crew_columns
from jobs.reading.rows.kinds import ROWS


@dataclass(frozen=True, eq=False)
class Reading:
    """What a file holds. `rows` has the columns that `forecasts.core.evidence` gives its kind, and `line`.

    Counts also have the three `CREW_COLUMNS`, where the file says anything in them.
    """

    kind: str
    rows: pd.DataFrame
    warnings: tuple[Message, ...] = ()
    skipped: tuple[Message, ...] = ()
    first_totals: tuple[FirstCumulativeTotal, ...] = ()


def read(data: bytes, name: str, options: ReadOptions = NO_OPTIONS, *, prefer: str | None = None) -> Reading:
    """The format is told from the bytes; `name` is for messages. A file is read whole or refused whole.

    `prefer="counts"` reads a table of fish kept or released as a catch, unless `options` give a kind. It has no
    effect on any other table.
    """
    log = ReadLog()
    tables = choose_tables(open_sheets(data, name, options, log), name, options, log)
    tables, crew_cells = set_aside_crew_columns(tables)
    tables = matching([filled_down(as_fish_list(table, options), log) for table in tables], options, log)
    tables = [sized(with_stated_units(table, log), options, log) for table in tables]
    kind = options.kind or detect_kind(max(tables, key=len), options, prefer)
    if kind == "counts":
        tables = [combined(table, options) for table in tables]
    elif kind == "removals":
        tables = [by_fate(table) for table in tables]
    order = options.date_order or date_order(tables)
    long = LongTable.gather([long_frame(table, kind, order, options, log) for table in tables])
    rows = ROWS[kind](long, options, log) if len(long) else ()
    if not len(rows):
        raise InputError(
            Message("{name} has a header but no dated figures. Check that it is complete.", name=name).coded("no_rows")
        )
    if kind == "counts" and crew_cells:
        rows = with_crew_columns(rows, long, crew_cells)
    return Reading(kind, rows, tuple(log.warnings), tuple(log.skipped), tuple(log.first_totals))


def read_path(path: Path | str, options: ReadOptions = NO_OPTIONS) -> Reading:
    path = Path(path)
    try:
        with path.open("rb") as file:
            limits.check_bytes(path.stat().st_size, path.name)
            data = file.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(
            Message("{name} cannot be opened: {cause}. Check the path.", name=str(path), cause=error.strerror).coded(
                "cannot_open"
            )
        ) from error
    return read(data, path.name, options)
