"""How large a file may be. Each limit is a judgement, and is checked before the work that it guards."""

from forecasts.core.messages import InputError, Message

MEGABYTE = 1_000_000

MAX_FILE_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 20_000_000
MAX_TABLES = 500


def check_bytes(size: int, name: str) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            Message(
                "{name} is larger than the limit of {limit:,} MB. Split it into smaller files.",
                name=name,
                limit=MAX_FILE_BYTES // MEGABYTE,
            ).coded("too_large")
        )


def check_unpacked(size: int, name: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            Message(
                "{name} unpacks to more than the limit of {limit:,} MB. Save the sheet of counts as CSV.",
                name=name,
                limit=MAX_UNPACKED_BYTES // MEGABYTE,
            ).coded("too_large")
        )


def check_shape(rows: int, columns: int, name: str) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS:
        raise _too_many_cells(name)
    check_cells(rows * columns, name)


def check_cells(cells: int, name: str) -> None:
    if cells > MAX_CELLS:
        raise _too_many_cells(name)


def _too_many_cells(name: str) -> InputError:
    return InputError(
        Message(
            "{name} is over the limit of {rows:,} rows, {columns:,} columns or {cells:,} cells. "
            "Delete stray cells far from the table, or split the file.",
            name=name,
            rows=MAX_ROWS,
            columns=MAX_COLUMNS,
            cells=MAX_CELLS,
        ).coded("too_large")
    )


def check_tables(tables: int, name: str) -> None:
    if tables > MAX_TABLES:
        raise InputError(
            Message(
                "{name} holds more than the limit of {limit:,} sheets or separate tables. Split the file.",
                name=name,
                limit=MAX_TABLES,
            ).coded("too_large")
        )
