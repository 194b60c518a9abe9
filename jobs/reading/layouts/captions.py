"""Find the year, month, site or size class that a sheet's name, a title or a row like "June 2024" gives to rows."""

import re

import numpy as np
import pandas as pd

from jobs.reading.base.column_roles import Heading
from jobs.reading.base.sheet import Cells, Sheet
from jobs.reading.base.table import Column
from jobs.reading.base.vocabulary import MONTHS, fold, size_class_name

YEAR = re.compile(r"\b(?:19|20)\d\d\b")
WHOLE_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}")
ABOUT_THE_FILE = re.compile(
    r"\b(export|print|updat|download|revis|generat|creat|copyright|imprim|mis a jour|since|depuis)"
)
PERIOD_WORDS = {"year", "season", "annee", "saison", "month", "mois", "counts", "data"}
MOST_CAPTIONS = 5000  # a judgement, for speed


def period_in(text: str) -> tuple[int, int]:
    """Return the year and the month that a title names. Each is 0 if the title names none, or several."""
    words = fold(WHOLE_DATE.sub(" ", text))
    years = set(YEAR.findall(words))
    months = {MONTHS[word] for word in words.split() if word in MONTHS}
    return int(years.pop()) if len(years) == 1 else 0, months.pop() if len(months) == 1 else 0


def is_period(text: str) -> bool:
    """Return whether the text is a year or a month and nothing more."""
    words = set(fold(text).split()) - PERIOD_WORDS
    return bool(words) and all(word in MONTHS or YEAR.fullmatch(word) for word in words)


def caption_periods(
    sheet: Sheet, filled: np.ndarray, headers: list[int], columns: range
) -> tuple[np.ndarray, np.ndarray]:
    """Return a year and a month for each row of the sheet, from the captions above the row."""

    def text(row: int) -> str:
        words = " ".join(sheet.row(row)[columns.start : columns.stop])
        return "" if ABOUT_THE_FILE.search(fold(words)) else words

    top = headers[0] if headers else 0
    titled = period_in(" ".join(text(row) for row in range(max(0, top - 30), top)))
    periods = np.zeros((len(filled), 2), int)
    periods[0] = [named or title for named, title in zip(period_in(sheet.tab or ""), titled, strict=True)]
    before_headers = {header - gap for header in headers for gap in (1, 2)}
    lone = top + np.flatnonzero(np.count_nonzero(filled[top:], axis=1) == 1)
    for row in lone[:MOST_CAPTIONS].tolist():
        if row in before_headers or is_period(text(row)):
            periods[row] = period_in(text(row))
    if not periods.any():
        return periods[:, 0], periods[:, 1]
    carried = pd.DataFrame(periods).replace(0, np.nan).ffill().fillna(0).to_numpy(int)
    return carried[:, 0], carried[:, 1]


def section_labels(sheet: Sheet, filled: np.ndarray, headers: list[int], columns: range) -> Column | None:
    """Return a column of labels taken from the sheet's section titles, or None.

    The labels are size classes from rows that name one, or else sites from the titles above each repeat of a header.
    """
    lone = np.flatnonzero(np.count_nonzero(filled, axis=1) == 1)[:MOST_CAPTIONS].tolist()
    texts = {row: "".join(sheet.row(row)[columns.start : columns.stop]) for row in lone}
    role, labels = (
        "size_class",
        {row: text for row, text in texts.items() if size_class_name(text) in ("small", "large")},
    )
    if len(set(map(size_class_name, labels.values()))) < 2:
        role, labels = "site", {header: _without_period(texts.get(header - 1, "")) for header in headers}
    if len({fold(text) for text in labels.values()}) < 2 or not all(labels.values()):
        return None
    codes = np.searchsorted(list(labels), np.arange(len(filled)), side="right")
    return Column(Heading(role, role), Cells(["", *labels.values()], codes))


def _without_period(title: str) -> str:
    if re.search(r"\b(page|week|semaine|continued|suite|\w*total)\b|\d[-/.]\d", title, re.IGNORECASE):
        return ""
    return " ".join(word for word in title.split() if fold(word) and not is_period(word))
