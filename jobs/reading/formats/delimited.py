"""Read CSV and similar text, separated by commas, semicolons, tabs, bars or aligned spaces."""

import csv
import io
import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.reading.base import limits
from jobs.reading.base.date_text import looks_like_date
from jobs.reading.base.numbers import looks_like_number
from jobs.reading.base.sheet import Cells, Sheet, clean, line_of

SEPARATORS = "\t;|,"
SAMPLE_LINES, SAMPLE_CHARACTERS = 60, 100_000  # judgements: enough to tell the separator


class OpenQuote(InputError):
    """An unclosed quotation mark has swallowed the cells or rows that follow it."""


def delimited_sheet(text: str, name: str) -> Sheet:
    if "\r" in text:  # a carriage return after the apostrophe that an export adds is part of its cell
        text = re.sub("\r(?<![,\"']'\r)", "\n", text.replace("\r\n", "\n"))
    text = text.replace("\x00", "").rstrip("\n\x1a") + "\n"
    limits.check_shape(text.count("\n"), 1, name)
    lines = text[:SAMPLE_CHARACTERS].lstrip("\n").split("\n")
    uncommented = [line for line in lines if not line.startswith("#")]
    sample = (uncommented if any(uncommented) else lines)[:SAMPLE_LINES]
    separator = _separator(sample)
    if separator is None:
        return _aligned(text, name)
    width = max(line.count(separator) for line in sample) + 1
    try:
        return _separated(text, name, separator, width)
    except OpenQuote:
        # A quotation mark alone in its cell is a ditto mark, which a spreadsheet would have written as four.
        edge = re.escape(separator) + "\n"
        return _separated(re.sub(f'(?<![^{edge}]) *" *(?=[{edge}])', '""""', text), name, separator, width)


def _separated(text: str, name: str, separator: str, width: int) -> Sheet:
    try:
        frame = _parse(text, name, separator, width)
    except pd.errors.ParserError:
        frame = _parse_ragged(text, name, separator)
    raw = [Cells(frame[at].cat.categories.tolist(), frame[at].cat.codes.to_numpy()) for at in frame]
    lines, quoted = _lines(raw, text.count("\n")), 0
    if '"' in text:
        _check_quotes(raw, lines, name, separator)
        quoted = sum(int(cells.map(lambda text: text.count(separator), int).sum()) for cells in raw)
    ragged = text.count(separator) - quoted < (len(raw) - 1) * len(frame)
    columns = [Cells([clean(text) for text in cells.texts], cells.codes) for cells in raw]
    return Sheet(name, columns, lines, separator, ragged, decimal="point" if separator == "," else None)


def _separator(sample: list[str]) -> str | None:
    """Return the separator that gives the most whole dates and numbers, with ties going to the most lines split."""
    if stated := re.fullmatch(r'"?sep=([ -~\t])"?', sample[0], re.IGNORECASE):
        return stated[1] if stated[1] in SEPARATORS else None

    def score(separator: str) -> tuple[int, int]:
        rows = [row for row in _rows(sample, separator) if len(row) > 1]
        return sum(looks_like_number(cell) or looks_like_date(cell) for row in rows for cell in row), len(rows)

    scores = {separator: score(separator) for separator in SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best][0] or 2 * scores[best][1] >= len(sample) else None


def _rows(sample: list[str], separator: str) -> Iterator[list[str]]:
    for line in sample:
        cells = next(csv.reader([line.replace("\r", "")], delimiter=separator, skipinitialspace=True))
        yield [cell.strip() for cell in cells[:50]]


def _parse(text: str, name: str, separator: str, width: int) -> pd.DataFrame:
    limits.check_shape(text.count("\n"), width, name)
    # A first row of the full width stops pandas from mistaking a wider row's first cells for an index.
    data = io.BytesIO((separator * (width - 1) + "\n" + text).encode(errors="replace"))
    frame = pd.read_csv(
        data,
        sep=separator,
        lineterminator="\n",
        header=None,
        dtype="category",
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        low_memory=False,
    )
    return frame.iloc[1:]


def _parse_ragged(text: str, name: str, separator: str) -> pd.DataFrame:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    width = line = end = 1
    try:
        for row in reader:
            width, line, end = max(width, len(row)), end, reader.line_num + 1
        return _parse(text, name, separator, max(width, 2))
    except (csv.Error, pd.errors.ParserError) as error:
        raise _open_quote(name, end if isinstance(error, csv.Error) else line) from error


def _lines(columns: list[Cells], lines: int) -> np.ndarray:
    """Return the line on which each row starts, allowing for line breaks inside quoted cells."""
    rows = np.arange(len(columns[0].codes)) + 1
    if len(rows) == lines:
        return rows
    breaks = np.sum([cells.map(lambda text: text.count("\n"), int) for cells in columns], axis=0)
    return rows + np.cumsum(breaks) - breaks


def _check_quotes(columns: list[Cells], lines: np.ndarray, name: str, separator: str) -> None:
    """Refuse a file in which two stray quotation marks have turned everything between them into one cell."""

    def holds_cells(text: str) -> bool:
        first, *later = (line.split(separator) for line in text.split("\n"))
        if not later:
            return not (first[0].strip() or first[-1].strip())
        inner = [cell for row in later for cell in row[:-1]]
        if text.count(separator) >= len(columns) - 1 or not first[0].strip():
            inner += first + [row[-1] for row in later]
        return any(looks_like_date(cell.strip()) or looks_like_number(cell.strip()) for cell in inner)

    for cells in columns:
        for text in cells.texts:
            if separator in text and holds_cells(text):
                raise _open_quote(name, int(lines[cells.first_row(text)]))


def _open_quote(name: str, line: int) -> OpenQuote:
    return OpenQuote(
        Message("{place}: a quotation mark is not closed. Close it or remove it.", place=line_of(name, line)).coded(
            "open_quote"
        )
    )


def _aligned(text: str, name: str) -> Sheet:
    lines = [line.strip() for line in text.split("\n")]
    wide_gaps = 2 * sum("  " in line for line in lines) > sum(map(bool, lines))
    rows = [re.split(r"\s{2,}" if wide_gaps else r"\s+", line, maxsplit=limits.MAX_COLUMNS) for line in lines]
    limits.check_shape(len(rows), max(map(len, rows)), name)
    dated = {line: len(row) for line, row in enumerate(rows, 1) if len(row) > 1 and row[0][:1].isdigit()}
    for line, width in dated.items():
        if width != next(iter(dated.values())):
            raise InputError(
                Message(
                    "{place}: the columns are separated by spaces, and this row has more or fewer cells than the "
                    "others. Write NA in empty cells, or save the file as CSV.",
                    place=line_of(name, line),
                ).coded("uneven_spaces")
            )
    return Sheet.of(name, [[clean(cell.strip('"')) for cell in row] for row in rows], separator=" ")
