"""Read Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from datetime import date, datetime
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from forecasts.core.messages import InputError, Message
from jobs.reading.base import limits
from jobs.reading.base.sheet import Sheet, clean, number_text
from jobs.reading.formats.workbook_records import check_extent, survey_records
from jobs.reading.formats.workbook_xml import Survey, survey

ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def workbook_sheets(data: bytes, name: str) -> list[Sheet]:
    try:
        return _sheets(data, name)
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # damage shows as any zip, XML or calamine error, or as a Rust panic
        raise InputError(
            Message(
                "{name} cannot be opened as a workbook. It may be damaged, cut short, locked by a password, or another "
                "kind of file. Save it again as xlsx or CSV.",
                name=name,
            ).coded("bad_workbook")
        ) from error


def _sheets(data: bytes, name: str) -> list[Sheet]:
    surveyed = _zipped_survey(data, name) if data.startswith(ZIP) else None
    if not surveyed:
        check_extent(data, name)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    surveyed = surveyed or survey_records(data, book.sheet_names)
    limits.check_tables(len(book.sheets_metadata), name)
    sheets, cells = [], 0
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            cells += sheet.height * sheet.width
            limits.check_cells(cells, name)
            rows = [[_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
            _mark(rows, surveyed.marks.get(about.name, {}), name)
            merges = unmerge(rows, sheet.merged_cell_ranges or [])
            hidden = about.visible != SheetVisibleEnum.Visible
            sheets.append(
                Sheet.of(name, rows, tab=clean(about.name), origin=surveyed.origin, hidden=hidden, merges=merges)
            )
    return sheets


def _zipped_survey(data: bytes, name: str) -> Survey:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(sum(member.file_size for member in archive.infolist()), name)
        return survey(archive, name)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return clean(value)
    if isinstance(value, float):
        return number_text(value)
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    return value.isoformat() if isinstance(value, date) else str(value)


def _mark(rows: list[list[str]], marks: dict[tuple[int, int], str], name: str) -> None:
    for (row, column), mark in marks.items():
        limits.check_shape(row + 1, column + 1, name)
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = mark


def unmerge(rows: list[list[str]], ranges: list[tuple[tuple[int, int], tuple[int, int]]]) -> list[tuple[range, range]]:
    """Repeat each merged label down its rows, and return the ranges of the merged numbers.

    A merged number is not repeated, because it would be counted again.
    """
    numbers = []
    for (top, column), (bottom, right) in ranges:
        label = rows[top][column] if top < len(rows) and column < len(rows[top]) else ""
        if re.search(r"[^\d., -]|\d-", label):
            for row in rows[top + 1 : bottom + 1]:
                row[column : column + 1] = [label] * (column < len(row))
        elif label:
            numbers.append((range(top + 1, bottom + 2), range(column, min(right + 1, len(rows[top])))))
    return numbers
