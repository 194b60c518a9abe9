"""Detect a file's format from its bytes, and open it."""

import re

from forecasts.core.messages import InputError, Message
from jobs.reading.base import limits
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import Sheet
from jobs.reading.formats.decoding import decode
from jobs.reading.formats.delimited import delimited_sheet
from jobs.reading.formats.json_rows import json_sheet
from jobs.reading.formats.workbook import COMPOUND_FILE, ZIP, workbook_sheets

OTHER_FORMATS = (b"%PDF", b"\x1f\x8b", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"SQLite format", b"{\\rtf")
CONTROLS = re.compile("[\x01-\x08\x0e-\x19]")
MARKUP = re.compile(r"<(!doctype|!--|!\[|\?xml|[a-z][a-z0-9]*[\s>])", re.IGNORECASE)
JSON = re.compile(r'\{|\[\s*($|[\[\]{"\d])')


def open_sheets(data: bytes, name: str, options: ReadOptions, log: ReadLog) -> list[Sheet]:
    limits.check_bytes(len(data), name)
    if data.startswith((ZIP, COMPOUND_FILE)):
        return workbook_sheets(data, name)
    text = "" if data.startswith(OTHER_FORMATS) else decode(data, name, options.encoding, log)
    head = text.lstrip()[:2000]
    if data.startswith(OTHER_FORMATS) or len(CONTROLS.findall(head)) > len(head) / 50:
        raise InputError(
            Message("{name} is not a table. Give a CSV, xlsx, xls, ODS or JSON file.", name=name).coded("not_a_table")
        )
    if not head.strip("\x00"):
        raise InputError(
            Message("{name} is empty. Check that it was saved or sent in full.", name=name).coded("empty_file")
        )
    if MARKUP.match(head):
        from jobs.reading.formats.web_page import page_sheets  # few files need an HTML parser

        return page_sheets(text, name)
    return [json_sheet(text, name) if JSON.match(head) else delimited_sheet(text, name)]
