import csv
import io
import re
import shlex
import zipfile
from datetime import datetime, time

import openpyxl
import pytest

from forecasts.core.messages import InputError
from jobs.reading import ReadOptions, read


def reading(data, **options):
    return read(data.encode() if isinstance(data, str) else data, "f", ReadOptions.from_mapping(options))


def counts(data, **options):
    """Return the counts as 'start[..end] [site] [class] count', joined by semicolons."""
    result = reading(data, **options)
    assert result.kind == "counts"
    lines = []
    for row in result.rows.to_dict("records"):
        span = f"{row['start']:%Y-%m-%d}" + (f"..{row['end']:%Y-%m-%d}" if row["end"] != row["start"] else "")
        labels = [row["site"], "" if row["size_class"] == "all" else row["size_class"]]
        lines.append(" ".join(filter(None, [span, *labels, f"{row['count']:.10g}"])))
    return "; ".join(lines)


def refusal(data, **options):
    with pytest.raises(InputError) as caught:
        reading(data, **options)
    return str(caught.value)


def warnings(data, **options):
    return " ".join(reading(data, **options).warnings)


def said(data, **options):
    """Return a file's refusal, or else its warnings."""
    try:
        return warnings(data, **options)
    except InputError as error:
        return str(error)


def figures(data, **options):
    """Return rows of any kind in brief, by day of the month or by year: '14 north small 5; 15 north small nan'."""
    result = reading(data, **options)
    rows = result.rows.drop(columns=["line", "start", "wild", "hatchery"], errors="ignore")
    rows = rows.drop(columns="effort") if result.kind == "counts" and rows["effort"].isna().all() else rows
    cells = [[_short(cell) for cell in row if cell not in ("", "all")] for row in rows.itertuples(index=False)]
    return "; ".join(map(" ".join, cells))


def _short(cell):
    return f"{cell:.10g}" if isinstance(cell, float) else str(getattr(cell, "day", cell))


def advised(message, choice):
    """Return the reading option that `message` advises and that contains `choice`, exactly as it is written."""
    pieces = re.findall(r"""--[a-z-]+ (?:"[^"]*"|[a-z]+)""", message)
    flag, value = shlex.split(next(piece for piece in pieces if choice in piece))
    return {flag[2:].replace("-", "_"): value}


def following(data, *choices, **options):
    """Return a file's figures after following each of these pieces of advice as it is offered."""
    for choice in choices:
        for key, value in advised(said(data, **options), choice).items():
            options[key] = [*options.get(key, ()), value] if key in ("column", "where") else value
    return figures(data, **options)


def as_workbook(text):
    """Convert delimited text to a workbook, with its numbers, dates and times in typed cells."""
    separator = max(",;\t", key=text.count)

    def value(cell):
        if re.fullmatch(r"\d{4}-\d\d-\d\d( \d\d:\d\d)?", cell):
            return datetime.fromisoformat(cell)
        if re.fullmatch(r"\d\d:\d\d", cell):
            return time.fromisoformat(cell)
        return float(cell.replace(",", ".")) if re.fullmatch(r"-?(0|[1-9]\d*)([.,]\d+)?", cell) else cell or None

    return xlsx([list(map(value, row)) for row in csv.reader(text.splitlines(), delimiter=separator)])


def mirrored(text):
    """Return a plain table with its columns in the opposite order."""
    separator = max(",;\t", key=text.count)
    return "\n".join(separator.join(line.split(separator)[::-1]) for line in text.splitlines())


in_both_formats = pytest.mark.parametrize("saved_as", [str, as_workbook], ids=["csv", "xlsx"])
in_every_form = pytest.mark.parametrize("saved_as", [str, as_workbook, mirrored], ids=["csv", "xlsx", "mirrored"])


def xlsx(sheets, adjust=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (sheets if isinstance(sheets, dict) else {"Sheet1": sheets}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if adjust:
        adjust(book)
    return saved(book)


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def edited(data, old, new):
    """Return a zipped workbook with some of its XML replaced."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target:
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return file.getvalue()
