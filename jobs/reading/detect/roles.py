"""Work out what a column holds from its cells, whatever its header says."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from jobs.reading.base.column_roles import DAILY_ROLES, WEEK, WEEK_ROLES
from jobs.reading.base.date_text import SERIAL, looks_like_date, parse_week
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import (
    ABOUT_THE_GEAR,
    DOWN,
    FISH_NAME,
    MOST_LABELS,
    NO,
    OTHER_STAGE,
    UP,
    YES,
    direction_of,
    fate_of,
    fold,
    is_blank,
    is_clock,
    is_day_number,
    is_sum,
    size_class_name,
)
from jobs.reading.columns.combining import as_fate, direction_or_not

SHORTEST_FISH = 10  # a judgement: smaller numbers under "size" are classes or ages, and not lengths
RIVER_NAME = re.compile(r". (river|creek|brook)$|^(riviere|ruisseau) .")
# Ways to divide a run into parts that add up to the whole run.
UNKNOWN = r"u|unk|unknown|i|ind|inconnue?|indeterminee?"
PARTS = (
    rf"m|f|males?|females?|femelles?|cock|hen|{UNKNOWN}",
    rf"wild|hatchery|natural|stocked|sauvages?|ecloserie|(un)?(clipped|marked)|w|h|{UNKNOWN}",
    r"(left|right|north|south|east|west|near|far) (bank|side|shore)|left|right|(rive )?(gauche|droite)|lb|rb",
)
ABOUT_OTHER_FISH = re.compile(r"\b(other|autres?|bycatch|accessoires?|incidental|predat\w+)\b")


def settled(table: Table, options: ReadOptions, log: ReadLog) -> Table:
    for column in table.having("end"):
        if fold(column.heading.text) == "to date" and column.is_numeric and not table.first("start"):
            table = table.swap(column, replace(column, heading=replace(column.heading, role="count", cumulative=True)))
    for column in table.columns:
        if not column.plus and (role := _time_role(table, column, options) or _label_role(table, column, log)):
            table = table.swap(column, as_fate(column) if role == "fate" else column.with_role(role))
    if not table.first(*DAILY_ROLES, *WEEK_ROLES):
        table = _with_dates_found(table)
    return salmon_as_class(table)


def _time_role(table: Table, column: Column, options: ReadOptions) -> str | None:
    role, cells = column.heading.role, column.cells
    if role == "day" and not cells.mostly(is_day_number):
        dates = cells.mostly(lambda text: looks_like_date(text) or SERIAL.fullmatch(text))
        return "date" if dates and not table.first("date") else "time" if cells.mostly(is_clock) else "other"
    if role == "day" and table.first("date") and fold(column.heading.text).startswith("period"):
        return "time"
    if role == "date" and (table.first("month") or table.months.any()) and cells.mostly(is_day_number):
        return "day"
    if role == "date" and _has_parts(table) and not options.date_column:
        return "ignore"  # separate columns of year, month and day are unambiguous
    if role == "year" and not cells.mostly(lambda text: re.match(r"\d", text)):
        return "other"  # a "season" of spring and fall
    return "time" if role in ("other", "start", "end") and cells.mostly(is_clock) else None


def _has_parts(table: Table) -> bool:
    day = table.first("day")
    return bool(table.first("year") and table.first("month") and day and day.cells.mostly(is_day_number))


def _with_dates_found(table: Table) -> Table:
    """Find the dates under an unknown header: the only column of dates, or week numbers if the header names weeks."""
    for role in ("time", "other"):
        dated = [column for column in table.having(role) if column.cells.mostly(looks_like_date)]
        if len(dated) == 1:
            return table.swap(dated[0], dated[0].with_role("date"))
    for column in table.having("other"):
        weekly = re.search(rf"\b{WEEK}\b", column.heading.rest) and not re.search(r"\bp[ea]r\b", fold(column.name))
        if weekly and column.cells.mostly(parse_week):
            return table.swap(column, column.with_role("week"))
    return table


def _label_role(table: Table, column: Column, log: ReadLog) -> str | None:
    heading = column.heading
    if heading.is_time or (heading.renamed and heading.role != "fate"):
        return None
    if column.is_numeric:
        return _role_of_numbers(table, column)
    if len(column.cells.texts) > MOST_LABELS:
        return None
    labels = {fold(text) for text in column.cells.texts if not (is_blank(text) or is_sum(text))}
    everywhere = column.filled().mean() > 0.5

    def all_are(test: Callable[[str], object]) -> bool:
        return bool(labels) and all(map(test, labels))

    if heading.role in ("kept", "released") and all_are(
        lambda text: re.fullmatch(f"{YES}|{NO}", text) or fate_of(text)
    ):
        return "fate"
    if heading.role in ("species", "other") and not table.first("size_class"):
        classes = {size_class_name(text) for text in labels}
        if "small" in classes and classes <= {"small", "large"}:
            return "size_class"
    if heading.role in ("site", "place", "part") and {direction_of(text) for text in labels - {"net"}} == {1, -1}:
        if "net" in labels:
            return "direction"
        if heading.role != "site" and all(len(text.split()) == 1 for text in labels):  # "Upstream", under "Trap"
            log.warn(direction_or_not(table, column))
    if heading.role not in ("other", "note", "quantity", "statistic", "count") or not everywhere:
        return None
    if all_are(lambda text: re.fullmatch(UNKNOWN, text) or direction_of(text) or text == "net"):
        worded = any(len(text) > 1 and (UP.search(text) or DOWN.search(text)) for text in labels)
        if (worded or labels == {"u", "d"}) and not (heading.is_condition or ABOUT_THE_GEAR.search(heading.rest)):
            return _direction(table, column, labels, log)
    if all_are(fate_of) and (labels == {"k", "r"} or max(map(len, labels)) > 1):
        return "fate"
    fish = [text for text in labels if not RIVER_NAME.search(text)]
    named = [text for text in fish if len(text.split()) <= 3 and (FISH_NAME.search(text) or OTHER_STAGE.search(text))]
    if heading.role != "note" and named and 2 * len(named) >= len(labels) and not heading.is_detail:
        lone_code = len(named) == 1 and len(named[0]) <= 2  # as likely someone's initials
        headed = any(other.is_numeric and (other.heading.salmon or other.heading.is_species) for other in table.columns)
        return None if lone_code or headed or ABOUT_OTHER_FISH.search(heading.rest) else "species"
    if heading.role == "other" and len(labels) > 1 and all_are(RIVER_NAME.search):
        return "species"  # as with species, the rows of one run must be chosen
    if heading.role != "note" and any(all_are(re.compile(part).fullmatch) for part in PARTS):
        return "part"
    return None


def _role_of_numbers(table: Table, column: Column) -> str | None:
    heading = column.heading
    named_by_row = any(not other.is_numeric for other in table.having("quantity"))
    if heading.role == "value" and heading.unit.name == "water" and not named_by_row:
        return "covariate"
    if heading.role in ("place", "quantity", "part"):
        return None if fold(heading.text) in ("sex", "sexe") else "other"
    if heading.role == "size_class" and "stage" in fold(heading.text).split() and "life" not in fold(heading.text):
        return "covariate"  # the river's height
    if heading.role == "size_class" and np.nanmedian(column.rough_values()) >= SHORTEST_FISH:
        return "length"
    return None


def _direction(table: Table, column: Column, labels: set[str], log: ReadLog) -> str | None:
    """Return the role "direction", or else warn: with one row a day, Up or Down may describe the river's level."""
    dates = table.having("date")
    one_row_a_day = bool(dates) and len(dates[0].cells.texts) == len(table) and not table.first("length", "tag", "time")
    if one_row_a_day and "down" in labels and ":" not in dates[0].cells[0]:
        log.warn(direction_or_not(table, column))
        return None
    return "direction"


def salmon_as_class(table: Table) -> Table:
    """Read a column headed "salmon" as the large size class, if another is headed "grilse" and none "large"."""
    classes = {column.heading.size_class for column in table.columns}
    large = any(column.heading.size_class == "large" and not column.heading.renamed for column in table.columns)
    if "small" in classes and not large:
        for column in table.columns:
            if column.heading.salmon and not column.heading.is_species:
                table = table.swap(column, replace(column, heading=replace(column.heading, size_class="large")))
    return table
