"""Check the columns that are read against the columns that are not."""

import re

import numpy as np
import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.reading.base.doubts import read_as
from jobs.reading.base.log import ReadLog
from jobs.reading.base.table import Column, Measure, Table
from jobs.reading.base.units import HOURS
from jobs.reading.base.vocabulary import ABOUT_THE_GEAR, NO, fold, is_blank, is_not_counted

SUBTOTAL = re.compile(r"(weekly|week|monthly|month|season|sub|sous|grand)[ -]?total|total( hebdo\w*| semaine)?", re.I)
NO_COUNT = re.compile(
    r"(fence|weir|trap|sonar|camera|counter) (out|down|off|closed|removed|pulled)|not? (count|counted|fishing|data)"
    r"|(barri.re|pi.ge|sonar|cam.ra|compteur) (enlev.e?|ferm.e?|en panne)|non compt.e?|pas de comptage",
    re.I,
)
OPERATING = re.compile(r"\b(operat(?!or|eur)\w+|working|running|fishing|installed|en (service|marche|fonction))\b")


def marked_as_total(table: Table) -> np.ndarray:
    """Return which rows have a date but are called a total by a remark."""
    marked = np.zeros(len(table), bool)
    for column in table.having("note", "other"):
        marked |= column.cells.map(lambda text: bool(SUBTOTAL.fullmatch(text)))
    return marked & ~marked.all()


def without_false_zeros(table: Table, figures: list[np.ndarray], log: ReadLog) -> list[np.ndarray]:
    """Read a row of zeros as not counted, if a remark or another column says that nothing was counted."""
    for column in table.unread:
        false = _not_operating(column, figures)
        if column.heading.role in ("note", "other"):
            false = false | column.cells.map(lambda text: bool(NO_COUNT.fullmatch(text)))
        if false.any() and (false := false & np.all([values == 0 for values in figures], axis=0)).any():
            log.warn(
                Message(
                    "{place}: the count is zero, but the row also says that nothing was counted, so it was read as not "
                    "counted. This affects {n:,} {n:row|rows}. If there really were no fish, use {ignore}.",
                    place=table.place(int(false.argmax())),
                    n=int(false.sum()),
                    ignore=read_as(table.address(column), "ignore"),
                ).coded("false_zero")
            )
            figures = [np.where(false, np.nan, values) for values in figures]
    return figures


def _not_operating(column: Column, figures: list[np.ndarray]) -> np.ndarray:
    """Return which rows have 0 hours counted, or give the gear's state as "out" or "no".

    The column is trusted only if none of those rows has fish.
    """
    heading, header = column.heading, fold(column.heading.text)
    is_time = heading.unit.name in HOURS or heading.role == "hours"
    is_about_operation = is_time or ABOUT_THE_GEAR.search(header) or OPERATING.search(header)
    if not is_about_operation or heading.role not in ("other", "count", "total", "hours") or heading.is_detail:
        return np.zeros(len(figures[0]), bool)
    nothing = r"0+([.:]0+)?" if is_time or OPERATING.search(header) else "down|off"

    def is_stopped(text: str) -> bool:
        is_no = OPERATING.search(header) and re.fullmatch(NO, fold(text))
        return bool(is_no or re.fullmatch(nothing, text, re.I) or (is_not_counted(text) and not is_blank(text)))

    stopped, with_fish = column.cells.map(is_stopped), np.any([np.abs(values) > 0 for values in figures], axis=0)
    return stopped & with_fish.any() & ~(stopped & with_fish).any()


def check_width(table: Table, counts: Column) -> None:
    """Refuse a row in which an unquoted 1,234 or 1,5 has spilled into a cell beyond the header."""
    last = max((column.position or 0 for column in table.columns if column.heading.text), default=0)
    beyond = [column.cells.map(bool) for column in table.columns if (column.position or 0) > last]
    if table.sheet.separator != "," or not table.sheet.ragged or not beyond or counts.position is None:
        return
    right = [column for column in table.columns if (column.position or 0) > counts.position]
    digits = [column.cells.map(str.isdigit) for column in right if column.heading.role in ("other", "note")]
    spilled = np.any(beyond, axis=0) & np.any(digits, axis=0)
    if spilled.any():
        raise InputError(
            Message(
                "{place}: the row has more cells than the header. If a number contains a comma, put it in quotation "
                "marks. Otherwise, give the extra column a header.",
                place=table.place(int(spilled.argmax())),
            ).coded("row_too_wide")
        )


def check_split_thousands(table: Table, counts: Column, values: np.ndarray, log: ReadLog) -> None:
    """Catch an unquoted 1,234 that spills into the empty cell beside it, and so leaves the row its usual width."""
    beside = next(
        (column for column in table.columns if counts.position is not None and column.position == counts.position + 1),
        None,
    )
    if table.sheet.separator != "," or beside is None or (beside.heading.renamed and beside.heading.role == "ignore"):
        return
    numbers = beside.cells.map(
        lambda text: float(text) if re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", text) else np.nan, float
    )
    split = beside.cells.map(lambda text: len(text) == 3 and text.isdigit()) & (values >= 1) & (values < 1000)
    if not split.any():
        return
    others, whole = pd.Series(values).mask(split), 1000 * values + numbers
    near = np.fmax(others.ffill(), others.bfill()).to_numpy()
    usual = numbers[~split & ~np.isnan(numbers)]
    remarks = beside.heading.role == "note" or (not len(usual) and not beside.cells.mostly(str.isdigit))
    if remarks:
        split &= np.isnan(near) | (near**2 > values * whole)
    else:
        split &= (near < 3 * whole) & (whole < 3 * near) & (numbers > 5 * usual.max(initial=0))
    if not split.any():
        return
    row = int(split.argmax())
    doubt = Message(
        "{place}: {text} may be one number that its comma has split between '{column}' and '{beside}'. If so, write it "
        "without the comma. If not, use {ignore}.",
        place=table.place(row),
        text=f"{counts.cells[row]},{beside.cells[row]}",
        column=counts.name,
        beside=beside.name,
        ignore=read_as(beside.name, "ignore"),
    ).coded("split_thousands", "grave")
    if remarks:
        raise InputError(doubt)
    if beside.heading.role in ("other", "covariate"):
        log.warn(doubt)


def check_total_column(
    table: Table, unused: list[Column], measures: list[Measure], frames: list[pd.DataFrame], log: ReadLog
) -> None:
    """Warn if the size classes do not add up to the file's total, which means a typo or fish in an unread column."""
    totals = [column for column in unused if re.fullmatch("totals?|totaux|count", fold(column.heading.text))]
    classes = [measure.column.heading.size_class for measure in measures if measure.quantity == "count"]
    if (
        not totals
        or any(len(frame) != len(table) for frame in frames)
        or len(set(classes)) != len(frames)
        or len(frames) < 2
    ):
        return
    stated = totals[0].cells.map(lambda text: float(text) if text.isascii() and text.isdigit() else np.nan, float)
    stated *= totals[0].heading.unit.scale
    wrong = np.abs(stated - np.nansum([frame["value"] for frame in frames], axis=0)) > 0.5
    if wrong.any():
        log.warn(
            Message(
                "{place}: the size classes do not add up to '{column}'. This affects {n:,} {n:row|rows}. The counts by "
                "size class were used, so check them.",
                place=table.place(int(wrong.argmax())),
                column=totals[0].name,
                n=int(wrong.sum()),
            ).coded("classes_miss_total")
        )
