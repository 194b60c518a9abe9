"""Parse one cell as a date, a range of dates or a week."""

import re
import unicodedata
from datetime import date, timedelta
from typing import NamedTuple

from jobs.reading.base.vocabulary import MONTHS, WEEKDAY, fold

ISO = re.compile(r"([12][0-9]{3})-([0-9]{2})-([0-9]{2})")
STAMP = re.compile(ISO.pattern + r"[T ]\d\d:\d\d(:\d\d)?(Z|[+-]\d\d:\d\d)?", re.ASCII)  # as loggers write it
TIME = re.compile(
    r"(?:T|,? +(?:at |à )?)\d{1,2}(?::\d\d| ?h ?\d{0,2})(?::\d\d(?:\.\d+)?)?"
    r" ?(?:[ap]\.?m\.?)? ?(?:Z|[A-Z]{3,4}|[+-]\d\d:?\d*)?$",
    re.IGNORECASE,
)
NUMERIC = re.compile(r"(\d{1,4}) ?([-/. ]) ?(\d{1,2})(?: ?\2 ?(\d{4}|\d{1,2}))?\.?", re.ASCII)
COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)", re.ASCII)
SERIAL = re.compile(r"([1-7]\d{4})(?:[.,]\d+)?", re.ASCII)
WEEK = re.compile(r"(?:(\d{4}) ?)?(w|s|sw|sem|semaine|(?:(?:stat|std|standard) ?)?(?:wk|week))? ?(\d{1,2})", re.ASCII)
RANGE = re.compile(r" ?[–—] ?| (?:-|to|au|à|through) |(?<=\d\d)/(?=\d{4}-)")
SMALL_WORDS = {"st", "nd", "rd", "th", "er", "of", "le", "the", "du", "de", "from"}
FIRST_SERIAL_DAYS = {1900: date(1899, 12, 30), 1904: date(1904, 1, 1)}
LONGEST = 70  # a judgement: no date has more characters
# Two-digit years below this are in the 2000s.
PIVOT = 50  # a judgement


class WrittenDate(NamedTuple):
    """A date as written, which may have no year, and may not exist."""

    year: int | None
    month: int
    day: int


def parse_day(text: str, order: str) -> WrittenDate | None:
    """Parse a cell as one date. `order` (dmy, mdy or ymd) matters only if the cell is ambiguous."""
    if match := ISO.fullmatch(text) or STAMP.fullmatch(text) or COMPACT.fullmatch(text):
        return WrittenDate(int(match[1]), int(match[2]), int(match[3]))
    if len(text) > LONGEST:
        return None
    text = _date_part(text)
    if match := NUMERIC.fullmatch(text):
        return _numeric(match[1], match[3], match[4], order)
    return _worded(_tokens(text), order)


def _date_part(text: str) -> str:
    text = TIME.sub("", unicodedata.normalize("NFKC", text).rstrip("*")).strip()
    first, _, rest = text.partition(" ")
    return rest if rest and WEEKDAY.fullmatch(fold(first)) else text


def _numeric(first: str, second: str, third: str | None, order: str) -> WrittenDate | None:
    if len(first) > 2:
        return (
            WrittenDate(int(first), int(second), int(third)) if third and len(first) == 4 and len(third) <= 2 else None
        )
    if third is None:
        return (
            WrittenDate(None, int(second), int(first)) if order == "dmy" else WrittenDate(None, int(first), int(second))
        )
    if order == "ymd":
        return WrittenDate(_year(first), int(second), int(third)) if len(third) <= 2 else None
    if len(third) == 1:
        return None
    month, day = (second, first) if order == "dmy" else (first, second)
    return WrittenDate(_year(third), int(month), int(day))


def _tokens(text: str) -> list[str]:
    tokens = re.findall(r"[0-9]+|[^\s0-9]+", fold(text))
    if tokens[:1] == ["mar"] and any(token in MONTHS for token in tokens[1:]):  # mardi, not March
        tokens = tokens[1:]
    return [token for token in tokens if token not in SMALL_WORDS and not WEEKDAY.fullmatch(token)]


def _worded(tokens: list[str], order: str) -> WrittenDate | None:
    months = [MONTHS[token] for token in tokens if token in MONTHS]
    numbers = [token for token in tokens if token.isascii() and token.isdigit()]
    if len(months) != 1 or len(numbers) != len(tokens) - 1:
        return None
    lengths = [len(number) for number in numbers]
    if lengths in ([1], [2]):
        return WrittenDate(None, months[0], int(numbers[0]))
    if lengths in ([4, 1], [4, 2]) or (order == "ymd" and lengths == [2, 2]):
        return WrittenDate(_year(numbers[0]), months[0], int(numbers[1]))
    if lengths in ([1, 4], [2, 4]) or (lengths in ([1, 2], [2, 2]) and tokens[-1] not in MONTHS):
        return WrittenDate(_year(numbers[1]), months[0], int(numbers[0]))
    return None


def _year(digits: str) -> int:
    return int(digits) if len(digits) > 2 else int(digits) + (2000 if int(digits) < PIVOT else 1900)


def range_sides(text: str) -> list[str]:
    """Return the two halves of a range such as '1 au 7 juin' or 'June 1-7', or the cell alone if it is not a range."""
    if len(text) > LONGEST or ISO.fullmatch(text) or STAMP.fullmatch(text):
        return [text]
    sides = RANGE.split(text)
    if (
        len(sides) == 1
        and text.count("-") == 1
        and re.search(r"\d-(\d.*[^\d]|.*\w \d)|[^\W\d]\.? \d+-\d|/.*-.*/", text)
    ):
        sides = text.split("-")
    return sides if len(sides) == 2 else [text]


def parse_range(text: str, order: str) -> tuple[WrittenDate, WrittenDate] | None:
    sides = range_sides(text)
    if len(sides) != 2:
        return None
    first, last = (parse_day(side, order) for side in sides)
    if first and not last:
        last = _in_month(sides[1], first.month)
    elif last and not first:
        first = _in_month(sides[0], last.month)
    return (first, last) if first and last else None


def _in_month(text: str, month: int) -> WrittenDate | None:
    match = re.fullmatch(r"(\d{1,2})(?: (\d{4}))?", " ".join(_tokens(text)), re.ASCII)
    return WrittenDate(int(match[2]) if match[2] else None, month, int(match[1])) if match else None


def serial_day(text: str, origin: int) -> WrittenDate | None:
    match = SERIAL.fullmatch(text)
    return WrittenDate(*(FIRST_SERIAL_DAYS[origin] + timedelta(int(match[1]))).timetuple()[:3]) if match else None


def parse_week(text: str) -> tuple[int | None, int, bool] | None:
    """Return a week's year (if given), its number, and whether it is in ISO notation (2025-W01)."""
    match = WEEK.fullmatch(fold(text.removesuffix(".0")))
    if not match:
        return None
    return int(match[1]) if match[1] else None, int(match[3]), bool(match[1]) and match[2] == "w"


def parse_year(text: str) -> int | None:
    """Parse a year written as 2024, 2024.0 or 2024*, or as the season 2024-25."""
    match = re.fullmatch(r"(1[89]\d\d|2\d{3})(?:[.,]0+|\*+|[-/–](\d\d|\d{4}))?", text, re.ASCII)
    if not match or (match[2] and int(match[2]) % 100 != (int(match[1]) + 1) % 100):
        return None
    return int(match[1])


def short_year(text: str) -> int | None:
    """Parse a two-digit year, such as 22 or '22. One digit is allowed, because a spreadsheet shows 05 as 5."""
    digits = re.fullmatch(r"'?(\d\d?)(?:\.0)?", text, re.ASCII)
    return _year(digits[1]) if digits else None


def looks_like_date(text: str) -> bool:
    if ISO.fullmatch(text) or STAMP.fullmatch(text):
        return True
    if (
        text.isdigit() or not re.search(r"\d", text) or re.fullmatch(r"[\d ]+\.?\d*", text)
    ):  # 14.06 is more often a number
        return False
    return bool(parse_range(text, "dmy") or parse_day(text, "dmy"))
