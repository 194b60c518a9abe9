"""Decode a file's bytes as text."""

import codecs
import re

from forecasts.core.messages import InputError, Message
from jobs.reading.base.doubts import option
from jobs.reading.base.log import ReadLog

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# The encodings that Excel writes on Windows, on an old Mac and for MS-DOS. The first that makes the text look like
# French or English is used.
CODE_PAGES = ("cp1252", "mac-roman", "cp850")
FOREIGN = re.compile("[^\x00-\x7fàâçéèêëîïôùûüœÀÂÇÉÈÊËÎÏÔÙÛÜŒ°º«»–—’“”…µ²³±½\u00a0]|[a-z][À-Ü]|[a-z]…[a-z]")
SAMPLE = 1_000_000  # a judgement: enough bytes to tell the code page


def decode(data: bytes, name: str, encoding: str | None, log: ReadLog) -> str:
    stated = next((known for mark, known in MARKS if data.startswith(mark)), None) or encoding or _wide(data)
    try:
        return data.decode(stated or "utf-8")
    except UnicodeError as error:
        if stated:
            raise InputError(
                Message(
                    "{name} is not all {encoding} text. Save it again as UTF-8, or give the right encoding with "
                    "{use_encoding}.",
                    name=name,
                    encoding=stated,
                    use_encoding=option("encoding"),
                ).coded("wrong_encoding")
            ) from error
    return _in_code_page(data, name, log)


def utf8_with_windows_bytes(data: bytes) -> str:
    """Decode a UTF-8 file to which another program has added Windows-1252 text."""
    windows = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return data.decode("utf-8", "surrogateescape").translate(windows)


def _wide(data: bytes) -> str | None:
    """Detect UTF-16 that has no byte order mark, by the zero in every other byte."""
    head = data[:200]
    for encoding, high in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high.count(0) > 0.8 * len(high) > 0:
            return encoding
    return None


def _in_code_page(data: bytes, name: str, log: ReadLog) -> str:
    if re.search("[à-ÿ]", data.decode("utf-8", "replace")):
        return utf8_with_windows_bytes(data)
    oddities = {page: len(FOREIGN.findall(data[:SAMPLE].decode(page, "replace"))) for page in CODE_PAGES}
    page = next((page for page in CODE_PAGES if not oddities[page]), CODE_PAGES[0])
    if oddities[page] or page != CODE_PAGES[0]:
        log.warn(
            Message(
                "{name} is not UTF-8, and was read as {encoding}. If names look wrong, use {use_encoding}.",
                name=name,
                encoding=page,
                use_encoding=option("encoding"),
            ).coded("encoding_guessed", "minor")
        )
    return data.decode(page, "replace")
