"""Tables with a row for each fish: trap logs, angling logs, and what counters and sonars export."""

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
# Judgements. An adult salmon's usual length in each unit; from 15 to 40 may be inches or centimetres.
USUAL_LENGTHS = {"m": (0.3, 1.5), "cm": (40, 150), "mm": (300, 1500)}
SHORTEST_CM, LONGEST_CM, HEAVIEST = 25, 200, 100  # of one adult; the weight in kilograms or pounds

LONGEST_USUAL_CM = 90  # few runs are mostly of longer fish

MEASURED = ("length", "tag")
ABOUT_A_FISH = (*MEASURED, "weight", "part", "direction", "species", "size_class", "fate")


def as_fish_list(table: Table, counts: list[Column]) -> Table:
    """Mark a table as a list of fish. With no columns of `counts`, it gains one, in which each row is one fish."""
    about = about_one_fish(table)
    return _with_counts(table, counts, about) if counts else _tallied(table, about)


def about_one_fish(table: Table) -> list[Column]:
    return [column for column in table.having(*ABOUT_A_FISH) if column.filled().any() and _is_of_one_fish(column)]


def _is_of_one_fish(column: Column) -> bool:
    if column.heading.role != "weight":
        return True
    heavy = column.is_numeric and np.nanmedian(column.rough_values()) > HEAVIEST
    in_grams = re.search(r"\b(g|grams?|grammes)\b", fold(column.heading.text))
    return column.heading.weighs in ("other", "total") and bool(in_grams or not heavy)


def _rows_of_no_fish(table: Table, about: list[Column]) -> tuple[np.ndarray, np.ndarray]:
    """The rows that only say that someone looked and saw none, and those that say that nobody looked."""
    none = closed = described = np.zeros(len(table), bool)
    for column in [*about, *table.having("note", "other")]:
        remark = column.cells.map(lambda text: is_not_counted(text) and not is_blank(text))
        nothing = column.cells.map(lambda text: text == "0" or (not text.isdigit() and NO_FISH.fullmatch(fold(text))))
        if column in about:
            remark &= column.heading.role != "direction"
            described = described | (column.filled() & ~remark & ~nothing)
        elif column.heading.role == "other":
            nothing &= column.cells.map(lambda text: " " in text)  # "none" under Lice is said of a fish
        if column.heading.role == "length":  # a logger writes 0 for a fish that it did not measure
            described = described | (column.cells.map("0".__eq__) & _timed_rows(table))
        none, closed = none | nothing, closed | remark
    said_of_a_fish = described | ((len(about) < 2) & ~none & ~closed)
    return ~said_of_a_fish & ~closed, ~said_of_a_fish & closed


def _timed_rows(table: Table) -> np.ndarray:
    clocks = [
        column.cells.map(lambda text: bool(re.search(r"\d ?[:h]", text))) for column in table.having("time", "date")
    ]
    return np.any([np.zeros(len(table), bool), *clocks], axis=0)


def _tallied(table: Table, about: list[Column]) -> Table:
    none, closed = _rows_of_no_fish(table, about)
    dates = table.having(*DAILY_ROLES)[0].cells
    remark = dates.map(lambda text: bool(text) and not re.search(r"\d", text)) | (none & ~dates.map(bool))
    cells = Cells(["1", "0", ""], np.where(closed | remark, 2, none.astype(int))).take(np.arange(len(table)))
    return replace(table.adding(Column(Heading("count", "count"), cells, key="(one for each row)")), fish_list=True)


def _with_counts(table: Table, counts: list[Column], about: list[Column]) -> Table:
    """In a list, a blank is no fish: the row's fish is in another column, or the row says that there was none."""
    none, closed = _rows_of_no_fish(table, about)
    counted = np.any([column.cells.map(looks_like_number) for column in counts], axis=0)
    dated = table.having(*DAILY_ROLES)[0].cells.map(lambda text: bool(re.search(r"\d", text)))
    for column in counts:
        zero = ~column.filled() & (counted | (none & dated)) & ~closed
        cells = Cells([*column.cells.texts, "0"], np.where(zero, len(column.cells.texts), column.cells.codes))
        heading = replace(column.heading, role="count") if column.heading.is_number else column.heading
        table = table.swap(column, replace(column, heading=heading, cells=cells.take(np.arange(len(table)))))
    return replace(table, fish_list=True)


def sized(table: Table, options: ReadOptions, log: ReadLog) -> Table:
    """A list's fish as small and large: as the list classes them, or else by length."""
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
                "Fish were sized by '{column}': large from {cm:g} cm, and otherwise small. {large_cm} sets another "
                "length.",
                column=column.name,
                cm=large_cm,
                large_cm=option("large_cm"),
            ).coded("sized_by_length", "minor")
        )
    if classes:
        names[given] = classes.cells.map(str, object)[given]
    if lengths and (zeros := lengths[0].cells.map("0".__eq__) & table.columns[-1].cells.map("0".__eq__)).any():
        text = Message(
            "{place}: a length of 0 was read as no fish ({n:,} {n:row|rows} in all). For a fish that was not measured, "
            "leave the length blank.",
            place=table.place(int(zeros.argmax())),
            n=int(zeros.sum()),
        )
        log.warn(text.coded("length_of_zero"))
    counted = np.nansum([np.abs(other.rough_values()) for other in table.having("count")], axis=0) > 0
    if (unsized := counted & (names == UNSIZED)).any():
        log.warn(
            Message(
                "{place}: this fish has no length or size, so it is in the class 'unsized' ({n:,} {n:row|rows} in "
                "all).",
                place=table.place(int(unsized.argmax())),
                n=int(unsized.sum()),
            ).coded("unsized_fish")
        )
    column = Column(Heading("size_class", "size_class"), Cells.of(names), classes.position if classes else None)
    return table.swap(classes, column) if classes else table.adding(column)


def _without_juveniles(table: Table, lengths: Column, cm: np.ndarray, log: ReadLog) -> Table:
    """A trap or a sonar also sees smolts and small resident fish. A list that is mostly of those is left whole."""
    short = (cm > 0) & (cm < SHORTEST_CM)
    if not 0 < 2 * short.sum() < (cm > 0).sum():
        return table
    log.warn(
        Message(
            "{place}: a fish under {cm:g} cm is no adult, so it was not counted ({n:,} {n:row|rows} in all). If its "
            "length is mistyped, correct it.",
            place=table.place(int(short.argmax()), lengths),
            cm=SHORTEST_CM,
            n=int(short.sum()),
        ).coded("juveniles")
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
                "{name} does not give the unit of '{column}'. Use {as_length_cm}, or the same with mm or in.",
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
    """An estimate such as ~70 will do, and so will 70 cm."""
    return min(readings(re.sub(r"^~ ?|\*$| ?([cm]m|in)$", "", text)).values(), default=np.nan)
