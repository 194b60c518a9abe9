"""Read tables with a row for each fish: trap logs, angling logs, and exports from counters and sonars."""

import re
from dataclasses import replace

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import DAILY_ROLES, Heading
from jobs.reading.base.doubts import option, read_as
from jobs.reading.base.log import ReadLog
from jobs.reading.base.numbers import looks_like_number, readings
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import Cells, shown
from jobs.reading.base.table import Column, Table
from jobs.reading.base.units import CENTIMETRES, unit_in
from jobs.reading.base.vocabulary import NO_FISH, fold, is_blank, is_not_counted

LARGE_CM = 63.0  # DFO's division between small and large salmon, by fork length
UNSIZED = "unsized"
# Judgements. These are an adult salmon's usual lengths in each unit. Lengths from 15 to 40 could be inches or
# centimetres.
USUAL_LENGTHS = {"m": (0.3, 1.5), "cm": (40, 150), "mm": (300, 1500)}
SHORTEST_CM, LONGEST_CM, HEAVIEST = 25, 200, 100  # for one adult; the weight is in kilograms or pounds

LONGEST_USUAL_CM = 90  # few runs consist mostly of longer fish

MEASURED = ("length", "tag")
ABOUT_A_FISH = (*MEASURED, "weight", "part", "direction", "species", "size_class", "fate")


def as_fish_list(table: Table, counts: list[Column]) -> Table:
    """Mark a table as a list of fish. If it has no columns of `counts`, add a column that counts each row as 1."""
    fish_columns = about_one_fish(table)
    return _with_counts(table, counts, fish_columns) if counts else _tallied(table, fish_columns)


def about_one_fish(table: Table) -> list[Column]:
    return [column for column in table.having(*ABOUT_A_FISH) if column.filled().any() and _is_of_one_fish(column)]


def _is_of_one_fish(column: Column) -> bool:
    if column.heading.role != "weight":
        return True
    heavy = column.is_numeric and np.nanmedian(column.rough_values()) > HEAVIEST
    in_grams = re.search(r"\b(g|grams?|grammes)\b", fold(column.heading.text))
    return column.heading.weighs in ("other", "total") and bool(in_grams or not heavy)


def _rows_of_no_fish(table: Table, fish_columns: list[Column]) -> tuple[np.ndarray, np.ndarray]:
    """Return which rows only say that no fish were seen, and which rows say that nobody counted."""
    no_fish = closed = described = np.zeros(len(table), bool)
    for column in [*fish_columns, *table.having("note", "other")]:
        remark = column.cells.map(lambda text: is_not_counted(text) and not is_blank(text))
        nothing = column.cells.map(lambda text: text == "0" or (not text.isdigit() and NO_FISH.fullmatch(fold(text))))
        if column in fish_columns:
            remark &= column.heading.role != "direction"
            described = described | (column.filled() & ~remark & ~nothing)
        elif column.heading.role == "other":
            nothing &= column.cells.map(lambda text: " " in text)  # "none" under Lice describes a fish
        if column.heading.role == "length":  # a logger writes 0 for a fish that it did not measure
            described = described | (column.cells.map("0".__eq__) & _timed_rows(table))
        no_fish, closed = no_fish | nothing, closed | remark
    is_a_fish = described | ((len(fish_columns) < 2) & ~no_fish & ~closed)
    return ~is_a_fish & ~closed, ~is_a_fish & closed


def _timed_rows(table: Table) -> np.ndarray:
    clocks = [
        column.cells.map(lambda text: bool(re.search(r"\d ?[:h]", text))) for column in table.having("time", "date")
    ]
    return np.any([np.zeros(len(table), bool), *clocks], axis=0)


def _tallied(table: Table, fish_columns: list[Column]) -> Table:
    no_fish, closed = _rows_of_no_fish(table, fish_columns)
    dates = table.having(*DAILY_ROLES)[0].cells
    remark = dates.map(lambda text: bool(text) and not re.search(r"\d", text)) | (no_fish & ~dates.map(bool))
    cells = Cells(["1", "0", ""], np.where(closed | remark, 2, no_fish.astype(int))).take(np.arange(len(table)))
    return replace(table.adding(Column(Heading("count", "count"), cells, key="(one for each row)")), fish_list=True)


def _with_counts(table: Table, counts: list[Column], fish_columns: list[Column]) -> Table:
    """Read a list's blank counts as zeros, if the row's fish is in another column or the row says there was none."""
    no_fish, closed = _rows_of_no_fish(table, fish_columns)
    counted = np.any([column.cells.map(looks_like_number) for column in counts], axis=0)
    dated = table.having(*DAILY_ROLES)[0].cells.map(lambda text: bool(re.search(r"\d", text)))
    for column in counts:
        zero = ~column.filled() & (counted | (no_fish & dated)) & ~closed
        cells = Cells([*column.cells.texts, "0"], np.where(zero, len(column.cells.texts), column.cells.codes))
        heading = replace(column.heading, role="count") if column.heading.is_number else column.heading
        table = table.swap(column, replace(column, heading=heading, cells=cells.take(np.arange(len(table)))))
    return replace(table, fish_list=True)


def sized(table: Table, options: ReadOptions, log: ReadLog) -> Table:
    """Give each fish in a list its size class, from the list's own classes or else from its length."""
    classes, lengths = (
        table.only("size_class"),
        [other for other in table.having("length") if other.cells.mostly(lambda text: _length(text) > 0)],
    )
    if not table.fish_list or not (classes or lengths) or any(other.heading.size_class for other in table.columns):
        return table
    if classes and lengths and classes.is_numeric:  # sea ages
        table, classes = table.ignoring([classes]), None
    names = np.full(len(table), options.size_class or UNSIZED, object)
    given = (
        ~classes.cells.map(lambda text: is_not_counted(text) or NO_FISH.fullmatch(fold(text)))
        if classes
        else np.zeros(len(table), bool)
    )
    if lengths and not given.all():
        forks = [other for other in lengths if re.search(r"\b(fork|fl|lf|fourche)\b", fold(other.heading.text))]
        column, large_cm = table.one_of(forks or lengths), options.large_cm or LARGE_CM
        cm = _centimetres(table, column, log)
        table = _without_juveniles(table, column, cm, log)
        names[cm > 0], names[cm >= large_cm] = "small", "large"
        log.warn(
            Message(
                "Fish were put in size classes by '{column}': large if {cm:g} cm or longer, and otherwise small. To "
                "set another length, use {large_cm}.",
                column=column.name,
                cm=large_cm,
                large_cm=option("large_cm"),
            ).coded("sized_by_length", "minor")
        )
    if classes:
        names[given] = classes.cells.map(str, object)[given]
    if lengths and (zeros := lengths[0].cells.map("0".__eq__) & table.columns[-1].cells.map("0".__eq__)).any():
        text = Message(
            "{place}: a length of 0 was read as no fish. This affects {n:,} {n:row|rows}. For a fish that was not "
            "measured, leave the length blank.",
            place=table.place(int(zeros.argmax())),
            n=int(zeros.sum()),
        )
        log.warn(text.coded("length_of_zero"))
    counted = np.nansum([np.abs(other.rough_values()) for other in table.having("count")], axis=0) > 0
    if (unsized := counted & (names == UNSIZED)).any():
        log.warn(
            Message(
                "{place}: this fish has no length or size, so it was put in the size class 'unsized'. This affects "
                "{n:,} {n:row|rows}.",
                place=table.place(int(unsized.argmax())),
                n=int(unsized.sum()),
            ).coded("unsized_fish")
        )
    column = Column(Heading("size_class", "size_class"), Cells.of(names), classes.position if classes else None)
    return table.swap(classes, column) if classes else table.adding(column)


def _without_juveniles(table: Table, lengths: Column, cm: np.ndarray, log: ReadLog) -> Table:
    """Count the smolts and small resident fish that a trap or sonar also sees as 0, unless they are half the list."""
    short = (cm > 0) & (cm < SHORTEST_CM)
    if not 0 < 2 * short.sum() < (cm > 0).sum():
        return table
    log.warn(
        Message(
            "{place}: a fish under {cm:g} cm is not an adult, so it was not counted. This affects {n:,} {n:row|rows}. "
            "If the length is mistyped, correct it.",
            place=table.place(int(short.argmax()), lengths),
            cm=SHORTEST_CM,
            n=int(short.sum()),
        ).coded("juveniles_not_counted")
    )
    for column in table.having("count"):
        cells = Cells([*column.cells.texts, "0"], np.where(short, len(column.cells.texts), column.cells.codes))
        table = table.swap(column, replace(column, cells=cells.take(np.arange(len(table)))))
    return table


def _centimetres(table: Table, column: Column, log: ReadLog) -> np.ndarray:
    dates = table.having(*DAILY_ROLES)[0].cells
    lengths = np.where(dates.map(lambda text: bool(re.search(r"\d", text))), column.cells.map(_length, float), np.nan)
    in_cells = {unit_in(re.sub(r"[\d.,]", "", text)).name for text in column.cells.texts[:100]} - {""}
    stated = in_cells.pop() if len(in_cells) == 1 else column.heading.unit.name
    usual = np.nanmedian(lengths[lengths > 0]) if (lengths > 0).any() else LARGE_CM
    fitting = (unit for unit, (low, high) in USUAL_LENGTHS.items() if low <= usual <= high)
    unit = stated if stated in CENTIMETRES else next(fitting, None)
    if unit is None:
        raise InputError(
            Message(
                "{name} does not give the unit of '{column}'. Use {as_length_cm} for centimetres. For millimetres or "
                "inches, put mm or in where that has cm.",
                name=table.sheet.name,
                column=column.name,
                as_length_cm=read_as(table.address(column), "length (cm)"),
            ).coded("which_length_unit")
        )
    if unit != stated:
        log.settle("column", f"{table.address(column)}=length ({unit})")
    if unit != stated and unit == "cm":  # the same figures could be smolts in millimetres
        log.warn(
            Message(
                "'{column}' gives no unit, and was read as centimetres. If these are smolts in mm, use {as_mm}.",
                column=column.name,
                as_mm=read_as(table.address(column), "length (mm)"),
            ).coded("length_unit", "grave" if usual > LONGEST_USUAL_CM else "minor")
        )
    cm = np.round(lengths * CENTIMETRES[unit], 6)
    signed = (cm < -SHORTEST_CM) & ~column.cells.map(lambda text: bool(re.fullmatch(r"-9+(\.[09]+)?", text)))
    if (impossible := (cm > LONGEST_CM) | signed).any():
        row = int(impossible.argmax())
        raise InputError(
            Message(
                "{place}: '{text}' under '{column}' would be a fish of {cm:,.0f} cm. Correct it, or leave it blank.",
                place=table.place(row, column),
                text=shown(column.cells[row]),
                column=column.name,
                cm=float(cm[row]),
            ).coded("impossible_length")
        )
    return cm


def _length(text: str) -> float:
    """Parse a length. An estimate such as ~70 is accepted, and so is 70 cm."""
    return min(readings(re.sub(r"^~ ?|\*$| ?([cm]m|in)$", "", text)).values(), default=np.nan)
