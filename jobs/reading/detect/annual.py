"""Choose the figures and their errors in a table with a row for each year."""

from collections import defaultdict
from dataclasses import replace

from forecasts.core.evidence import ANNUAL_QUANTITIES, RESULTS
from forecasts.core.messages import InputError, Message
from jobs.reading.base.doubts import option, read_as
from jobs.reading.base.log import ReadLog
from jobs.reading.base.sheet import listed
from jobs.reading.base.table import Column, Measure, Table
from jobs.reading.columns.annual import OTHER_END, StatedError, annual_meaning, stated_error
from jobs.reading.detect.candidates import weight_refusal


def annual_measures(table: Table, named: list[Column]) -> list[Measure]:
    """Return the columns of annual figures.

    A column that --count-column names holds returns. A column headed "spawners" is preferred to "escapement".
    """
    slots = defaultdict(list)
    for column in table.columns:
        meaning = annual_meaning(column.heading)
        if meaning.role in ANNUAL_QUANTITIES and not (meaning.rest or column in named):
            slots[meaning.role, meaning.size_class].append(column)
    measures = [Measure(column, "returns") for column in named]
    for (quantity, _), columns in slots.items():
        if not (named and quantity == "returns"):
            plain = [column for column in columns if column.heading.role == quantity]
            measures.append(Measure(table.one_of(plain or columns), quantity))
    if measures:
        return measures
    _check_a_row_a_year(table)
    if weights := [column for column in table.columns if column.heading.weighs in ANNUAL_QUANTITIES]:
        raise weight_refusal(table, weights[0])
    raise InputError(
        Message(
            "{name} has one row for each year, but none of its columns ({known}) is one of: {quantities}. Say what "
            "each column holds, as in {as_returns}.",
            name=table.sheet.name,
            known=listed(column.name for column in table.columns),
            quantities=listed(ANNUAL_QUANTITIES),
            as_returns=option("column", "NAME=returns", among=()),
        ).coded("no_annual_figures")
    )


def _check_a_row_a_year(table: Table) -> None:
    labels = table.having("year", "site", "place", "size_class", "species", "quantity")
    if not table.first("year") or not table.repeats(labels):
        return
    unknown = [column for column in table.having("other", "day") if len(column.cells.texts) > 1]
    raise InputError(
        Message(
            "{name} has several rows for one year, but runcast recognises no column of days, weeks or months. Its "
            "columns are: {known}. Say which column gives the time of year, as in {as_week} (or month, julian, date).",
            name=table.sheet.name,
            known=listed(column.name for column in table.columns),
            as_week=read_as(table.address(unknown[0]) if unknown else "NAME", "week"),
        ).coded("several_rows_a_year")
    )


def error_measures(table: Table, figures: list[Measure], log: ReadLog) -> list[Measure]:
    """Return the columns that give the figures' errors.

    An error that names no quantity is read only if the table has a single quantity. One end of a range is read only if
    the other end is there too.
    """
    quantities, used = {figure.quantity for figure in figures}, [figure.column for figure in figures]
    if quantities.isdisjoint([None, *RESULTS]):
        return []
    slots = defaultdict(list)
    for column in table.columns:
        error = stated_error(column.heading)
        if error and column not in used and column.filled().any() and (column.is_numeric or error.kind == "cv"):
            slots[error, column.heading.size_class].append(column)
        elif "range" in column.heading.rest.split():
            log.warn(_half_a_range(column))
    measures = []
    for (error, size_class), columns in slots.items():
        is_of_a_figure = error.quantity is None or not quantities.isdisjoint([None, error.quantity])
        if error.kind in OTHER_END and (replace(error, kind=OTHER_END[error.kind]), size_class) not in slots:
            log.warn(_half_a_range(columns[0]))
        elif error.quantity is None and len(quantities) > 1:
            log.warn(
                Message(
                    "'{column}' was not used, because it does not say which figure the error belongs to. Give it a "
                    "header such as returns_{kind}.",
                    column=columns[0].name,
                    kind=error.kind,
                ).coded("error_without_quantity")
            )
        elif is_of_a_figure and _in_same_unit(table, columns[0], error, figures, log):
            measures.append(Measure(table.one_of(columns), str(error)))
    return measures


def _half_a_range(column: Column) -> Message:
    return Message(
        "'{column}' was not used. Give a range as two columns, such as returns_lower and returns_upper.",
        column=column.name,
    ).coded("half_a_range")


def _in_same_unit(table: Table, column: Column, error: StatedError, figures: list[Measure], log: ReadLog) -> bool:
    """Return whether an error has the same scale as its figure, and warn if not.

    Otherwise eggs in millions, with a standard error of 1.2, would look exact.
    """
    described = [figure.column for figure in figures if error.quantity in (None, figure.quantity)]
    if (
        error.kind == "cv"
        or not described
        or column.heading.unit.scale in {figure.heading.unit.scale for figure in described}
    ):
        return True
    text = Message(
        "'{column}' was not used, as it is not in the same unit as '{other}'. Give both headers the same unit.",
        column=column.name,
        other=described[0].name,
    )
    log.warn(text.coded("error_in_other_unit"))
    return False
