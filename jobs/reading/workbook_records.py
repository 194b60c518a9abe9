"""What calamine does not tell of an xls workbook: its date origin, and formulas that were never calculated."""

import struct
from collections.abc import Iterator

from jobs.reading.grid import UNSAVED_FORMULA
from jobs.reading.workbook_xml import Marks, Survey

WORKBOOK_START = b"\x09\x08\x10\x00\x00\x06\x05\x00"
START, END, DATE_1904, FORMULA = 0x0809, 0x000A, 0x0022, 0x0006
EMPTY_RESULT = b"\x03\x00\x00\x00\x00\x00\xff\xff"


def survey_records(data: bytes, sheets: list[str]) -> Survey:
    """An uncalculated formula is stored as if it gave empty text, so it shows only where every formula does."""
    found, calculated, depth = Survey(), False, 0
    parts: list[Marks] = []
    for kind, body in _records(data):
        if kind == START and not depth:
            parts.append({})
        depth += (kind == START) - (kind == END)
        if kind == DATE_1904 and len(parts) == 1 and body == b"\x01\x00":
            found.origin = 1904
        elif kind == FORMULA:
            calculated |= body[6:14] != EMPTY_RESULT
            parts[-1][struct.unpack_from("<HH", body.ljust(4))] = UNSAVED_FORMULA
    if not calculated and len(parts) == len(sheets) + 1:
        found.marks = dict(zip(sheets, parts[1:], strict=True))
    return found


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """The workbook's records, as far as they lie in one piece in the file."""
    at = data.find(WORKBOOK_START)
    while 0 <= at <= len(data) - 4:
        kind, size = struct.unpack_from("<HH", data, at)
        if not kind:
            return
        yield kind, data[at + 4 : at + 4 + size]
        at += 4 + size
