"""CSV and its relatives: commas, semicolons, tabs, bars or aligned spaces."""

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
from jobs.reading.base.sheet import Cells, Sheet, clean

SEPARATORS = "\t;|,"
SAMPLE_LINES, SAMPLE_CHARACTERS = 60, 100_000  # judgements: enough to tell the separator


def delimited_sheet(text: str, name: str) -> Sheet:
    if "\r" in text:  # one that follows an export's guarding apostrophe is part of its cell
        text = re.sub("\r(?<![,\"']'\r)", "\n", text.replace("\r\n", "\n"))
    text = text.replace("\x00", "").rstrip("\n\x1a") + "\n"
    lines = text.count("\n")
    limits.check_shape(lines, 1, name)
    sample = text[:SAMPLE_CHARACTERS].lstrip("\n").split("\n")[:SAMPLE_LINES]
    separator = _separator(sample)
    if separator is None:
        return _aligned(text, name)
    try:
        frame = _parse(text, name, separator, max(line.count(separator) for line in sample) + 1)
    except pd.errors.ParserError:
        frame = _parse_ragged(text, name, separator)
    raw = [Cells(frame[at].cat.categories.tolist(), frame[at].cat.codes.to_numpy()) for at in frame]
    columns = [Cells([clean(text) for text in cells.texts], cells.codes) for cells in raw]
    quoted = sum(int(cells.map(lambda text: text.count(separator), int).sum()) for cells in raw) if '"' in text else 0
    ragged = text.count(separator) - quoted < (len(raw) - 1) * len(frame)
    sheet = Sheet(name, columns, _lines(raw, lines), separator, ragged)
    if len(frame) != lines:
        _check_quotes(sheet)
    return sheet


def _separator(sample: list[str]) -> str | None:
    """The one that cuts out the most whole dates and numbers, and then the most lines."""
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
    # A first row of the full width stops pandas from taking a wider row's first cells for an index.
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
    """The line on which each row starts, where quoted cells may hold line breaks."""
    rows = np.arange(len(columns[0].codes)) + 1
    if len(rows) == lines:
        return rows
    breaks = np.sum([cells.map(lambda text: text.count("\n"), int) for cells in columns], axis=0)
    return rows + np.cumsum(breaks) - breaks


def _check_quotes(sheet: Sheet) -> None:
    """Two stray quotation marks turn the rows between them into one cell."""
    for cells in sheet.columns:
        for text in cells.texts:
            inner = [line.split(sheet.separator) for line in text.split("\n")[1:] if sheet.separator in line]
            if any(looks_like_date(cell) or looks_like_number(cell) for row in inner for cell in row[:-1]):
                raise _open_quote(sheet.name, int(sheet.lines[cells.first_row(text)]))


def _open_quote(name: str, line: int) -> InputError:
    return InputError(
        Message("{name}, line {line}: a quotation mark is not closed. Close it or remove it.", name=name, line=line)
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
                    "{name}, line {line}: spaces part the columns, and this row has more or fewer than the others. "
                    "Write NA in empty cells, or save the file as CSV.",
                    name=name,
                    line=line,
                )
            )
    return Sheet.of(name, [[clean(cell.strip('"')) for cell in row] for row in rows], separator=" ")
