"""Find what calamine does not report about an xls workbook: its extent, date origin and uncalculated formulas."""

import struct
from collections.abc import Iterator

from jobs.reading.base import limits
from jobs.reading.base.sheet import UNSAVED_FORMULA
from jobs.reading.formats.workbook_xml import Marks, Survey

WORKBOOK_START = b"\x09\x08\x10\x00\x00\x06\x05\x00"
START, END, DATE_1904, DIMENSIONS, FORMULA = 0x0809, 0x000A, 0x0022, 0x0200, 0x0006
CELLS = {FORMULA, 0x00BD, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E}  # records of numbers, text and errors
EMPTY_RESULT = b"\x03\x00\x00\x00\x00\x00\xff\xff"


def check_extent(data: bytes, name: str) -> None:
    """Refuse an oversized sheet before loading it, because calamine allocates the whole rectangle that it claims."""
    height = width = 0
    for kind, body in _records(data):
        if kind == START:
            height = width = 0
        elif kind == DIMENSIONS and len(body) >= 12:
            _, rows, _, columns = struct.unpack_from("<IIHH", body)
            limits.check_shape(rows, columns, name)
        elif kind in CELLS and len(body) >= 4:
            row, column = struct.unpack_from("<HH", body)
            height, width = max(height, row + 1), max(width, column + 1)
            limits.check_shape(height, width, name)


def survey_records(data: bytes, sheets: list[str]) -> Survey:
    """Find the date origin and the uncalculated formulas.

    An uncalculated formula is stored as if its result were empty text, so it can be detected only if every formula is
    stored that way.
    """
    survey, calculated, depth = Survey(), False, 0
    parts: list[Marks] = []
    for kind, body in _records(data):
        if kind == START and not depth:
            parts.append({})
        depth += (kind == START) - (kind == END)
        if kind == DATE_1904 and len(parts) == 1 and body == b"\x01\x00":
            survey.origin = 1904
        elif kind == FORMULA:
            calculated |= body[6:14] != EMPTY_RESULT
            parts[-1][struct.unpack_from("<HH", body.ljust(4))] = UNSAVED_FORMULA
    if not calculated and len(parts) == len(sheets) + 1:
        survey.marks = dict(zip(sheets, parts[1:], strict=True))
    return survey


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the workbook's records, as far as they are contiguous in the file."""
    at = data.find(WORKBOOK_START)
    while 0 <= at <= len(data) - 4:
        kind, size = struct.unpack_from("<HH", data, at)
        if not kind:
            return
        yield kind, data[at + 4 : at + 4 + size]
        at += 4 + size
