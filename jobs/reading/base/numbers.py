"""Cells as numbers, with either decimal mark and any thousands separator."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

PLAIN = re.compile(r"[+-]?[0-9]{1,15}")
SPACED = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
SHAPES = {
    "point": re.compile(r"[+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?|[1-9]\d{0,2}(,\d{3})+(\.\d*)?)", re.ASCII),
    "comma": re.compile(r"[+-]?((\d+(,\d+)?|,\d+)([eE][+-]?\d{1,3})?|[1-9]\d{0,2}(\.\d{3})+(,\d+)?)", re.ASCII),
}
LONGEST, LARGEST = 40, 1e15  # judgements: a number's characters, and its size


def readings(text: str) -> dict[str, float]:
    """The cell's value under each decimal mark that can read it: 1,5 has one, and 1,234 two that differ."""
    if PLAIN.fullmatch(text):
        return dict.fromkeys(SHAPES, float(text))
    if len(text) > LONGEST:
        return {}
    if not text.isascii() and not re.search("[²³¹⁰-₟]", text):  # a footnote's mark is no digit
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    text = SPACED.sub("", text)
    by_mark = {}
    if SHAPES["point"].fullmatch(text):
        by_mark["point"] = float(text.replace(",", ""))
    if SHAPES["comma"].fullmatch(text):
        by_mark["comma"] = float(text.replace(".", "").replace(",", "."))
    return {mark: value for mark, value in by_mark.items() if math.isfinite(value) and abs(value) < LARGEST}


def looks_like_number(text: str) -> bool:
    return bool(readings(text))


def rough_value(text: str) -> float:
    """For comparing columns, where a doubtful cell need not be refused: its larger reading, or NaN."""
    return max(readings(text).values(), default=math.nan)


def decimal_marks(columns: Iterable[Sequence[str]]) -> set[str]:
    """The marks shown by cells that only one of them can read."""
    parsed = (readings(text) for texts in columns for text in texts if "," in text or "." in text)
    return {mark for values in parsed if len(values) == 1 for mark in values}
