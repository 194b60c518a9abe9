"""Parse cells as numbers, with either decimal mark and any thousands separator."""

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
LONGEST, LARGEST = 40, 1e15  # judgements: the most characters in a number, and its largest value


def readings(text: str) -> dict[str, float]:
    """Return the cell's value under each decimal mark that fits it: 1,5 has one value, and 1,234 has two."""
    if PLAIN.fullmatch(text):
        return dict.fromkeys(SHAPES, float(text))
    if len(text) > LONGEST:
        return {}
    if not text.isascii() and not re.search("[²³¹⁰-₟]", text):  # a footnote's mark is not a digit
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
    """Return the cell's larger possible value, or NaN. This is for comparing columns, so nothing is refused."""
    return max(readings(text).values(), default=math.nan)


def decimal_marks(columns: Iterable[Sequence[str]]) -> set[str]:
    """Return the decimal marks that are proved by cells that fit only one mark."""
    parsed = (readings(text) for texts in columns for text in texts if "," in text or "." in text)
    return {mark for values in parsed if len(values) == 1 for mark in values}
