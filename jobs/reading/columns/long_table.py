"""Turn a table into one long frame, with a row for each figure. Every kind of file passes through this form."""

from dataclasses import replace

import numpy as np
import pandas as pd

from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message
from jobs.reading.base.date_text import parse_year
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import UNSAVED_FORMULA, listed
from jobs.reading.base.table import Column, Measure, Table
from jobs.reading.base.vocabulary import is_sum, size_class_name
from jobs.reading.columns.accounting import account_for_columns
from jobs.reading.columns.blank_parts import without_blank_formulas, without_blank_terms
from jobs.reading.columns.combining import signed
from jobs.reading.columns.cross_checks import (
    check_split_thousands,
    check_total_column,
    check_width,
    marked_as_total,
    without_false_zeros,
)
from jobs.reading.columns.effort import effort_values, usable_effort
from jobs.reading.columns.values import column_values
from jobs.reading.dates.row_dates import UNDATED, Dating, as_dates
from jobs.reading.dates.swapped import check_swapped
from jobs.reading.dates.undated import bad_date, skip_undated
from jobs.reading.layouts.merged_cells import check_not_shared, spanned

LABELS = ["site", "size_class", "quantity"]


def long_frame(
    table: Table, measures: list[Measure], kind: str, order: str, options: ReadOptions, log: ReadLog
) -> tuple[pd.DataFrame, Table]:
    """Return the long frame, and the table's dated rows with their `unread` columns.

    The frame has start and end (ordinals, or the year), `LABELS` (categories), value, effort, line, row, measure, and

    span        what a single date stands for, or "" if nothing says
    cumulative  whether the value is a total to date, and `cumulative_effort` whether the effort is
    sum         whether the row is labelled as a total over size classes
    subtotal    whether a remark calls the row a total over days
    """
    measures = [replace(measure, effort=usable_effort(measure.effort, options, log)) for measure in measures]
    times, days, span = _times(table, measures, kind, order, options, log)
    dated = np.any([first != UNDATED for first, _ in days], axis=0)
    rows = np.flatnonzero(dated)
    if not dated.all():
        skip_undated(table, dated, times, [part for measure in measures for part in measure.column.parts], log)
    body = table if dated.all() else table.take(rows)
    cut = dict(zip(table.columns, body.columns, strict=True))
    columns = [cut[measure.column] for measure in measures]
    check_width(body, columns[0])
    check_not_shared(body, [part for column in columns for part in column.parts])
    labels = _label_columns(body, kind, measures)
    used = [*times, *(column for measure in measures for column in (measure.column, measure.effort))]
    unread = [cut[column] for column in table.columns if column not in used and cut[column] not in labels.values()]
    body = replace(body, unread=unread)
    log.understood[table.number] = (
        replace(table, unread=[column for column in table.columns if cut[column] in unread]),
        measures,
    )
    frames, subtotals = list[pd.DataFrame](), marked_as_total(body)
    for measure, values, (start, end) in zip(measures, _figures(body, columns, kind, options, log), days, strict=True):
        column, effort = cut[measure.column], cut[measure.effort] if measure.effort else None
        frame = pd.DataFrame(
            {
                "start": start[rows],
                "end": end[rows],
                **_labels(body, labels, measure, options),
                "value": values,
                "effort": effort_values(body, effort, values, options, log) if effort else np.nan,
                "line": body.lines,
                "row": np.arange(len(rows)),
                "measure": np.int16(len(frames)),
                "subtotal": subtotals,
                "span": pd.Categorical.from_codes(np.zeros(len(rows), int), [span]),
                "cumulative": column.heading.cumulative if options.cumulative is None else options.cumulative,
                "cumulative_effort": bool(effort and effort.heading.cumulative),
            },
            copy=False,
        )
        frame = spanned(frame, body, [column, *filter(None, [effort])], kind)
        frames.append(_real_days(frame, body, [cut[time] for time in times], measure))
    account_for_columns(body, measures, kind, options, log)
    _log_skipped_columns(body, log)
    check_total_column(body, unread, measures, frames, log)
    long = joined(frames)
    wide = len({(measure.column.heading.year, measure.column.heading.month) for measure in measures}) > 1
    return _without_padding(long) if wide or table.padded else long, body


def _figures(table: Table, columns: list[Column], kind: str, options: ReadOptions, log: ReadLog) -> list[np.ndarray]:
    figures = []
    for column in columns:
        values = column_values(table, column, options, log)
        check_split_thousands(table, column, values, log)
        if kind != "covariates" and not table.fish_list:
            values = without_blank_formulas(table, column, values, table.unread, options, log)
        figures.append(signed(table, values, options, log) if kind == "counts" else values)
    if kind == "annual":
        return without_blank_terms(table, columns, figures, options, log)
    return without_false_zeros(table, figures, log) if kind == "counts" else figures


def joined(frames: list[pd.DataFrame]) -> pd.DataFrame:
    if len(frames) == 1:
        return frames[0]
    for name in [*LABELS, "span"]:
        names = list(dict.fromkeys(label for frame in frames for label in frame[name].cat.categories))
        frames = [frame.assign(**{name: frame[name].cat.set_categories(names)}) for frame in frames]
    return pd.concat(frames, ignore_index=True)


def _times(
    table: Table, measures: list[Measure], kind: str, order: str, options: ReadOptions, log: ReadLog
) -> tuple[list[Column], list[np.ndarray], str]:
    """Return the time columns, each measure's first and last days, and what a single date stands for."""
    if kind == "annual":
        column = table.only("year")
        if column is None:
            raise table.no_such_column("year")
        years = column.cells.map(lambda text: parse_year(text) or UNDATED, int)
        return [column], [np.array([years, years])] * len(measures), "day"
    dating = Dating(table, order, options, log)
    across = len({column.heading.year for column in table.columns} - {None}) > 1
    by_header = across or not dating.year_column  # a column of years outranks a year that one header mentions
    periods = [
        (measure.column.heading.year if by_header else None, measure.column.heading.month) for measure in measures
    ]
    days = {period: dating.spans(*period, overrule=across and bool(period[0])) for period in dict.fromkeys(periods)}
    if len(dating.columns) == 1 and dating.columns[0].position is not None:
        check_swapped(table, dating.columns[0], days[periods[0]][0], log)
    return dating.used, [days[period] for period in periods], dating.span or ""


def _label_columns(table: Table, kind: str, measures: list[Measure]) -> dict[str, Column]:
    site_roles = {"counts": ("site", "place"), "removals": ("fishery", "site")}.get(kind, ())
    sites = [column for column in table.having(*site_roles) if len(set(column.cells.texts)) > 1]
    labels = {
        "site": _plainest(table, sites or table.having(*site_roles)),
        "size_class": _plainest(table, table.having("size_class")) if kind != "covariates" else None,
        "quantity": table.only("quantity") if measures[0].quantity is None else None,
    }
    for column in filter(None, labels.values()):
        if UNSAVED_FORMULA in column.cells.texts:
            table.check_saved(column.cells.first_row(UNSAVED_FORMULA), column)
    return {label: column for label, column in labels.items() if column}


def _plainest(table: Table, columns: list[Column]) -> Column | None:
    """Return the first of these columns of labels. Another with the same header must agree with it."""
    columns = [column for column in columns if column.heading.renamed] or columns
    return table.one_of([column for column in columns if column.name == columns[0].name]) if columns else None


def _labels(table: Table, columns: dict[str, Column], measure: Measure, options: ReadOptions) -> dict[str, object]:
    fixed = {"site": measure.site, "size_class": measure.column.heading.size_class, "quantity": measure.quantity}
    defaults = {"site": "", "size_class": options.size_class or ALL, "quantity": ""}
    labels: dict[str, object] = {}
    summed = np.zeros(len(table), bool)
    for label in LABELS:
        texts, codes = [fixed[label] or defaults[label]], np.zeros(len(table), int)
        if label in columns and not fixed[label]:
            cells = columns[label].cells
            name = size_class_name if label == "size_class" else str
            texts, codes = [name(text) if text else defaults[label] for text in cells.texts], cells.codes
            summed |= cells.map(is_sum) & (label == "size_class")
        labels[label] = _categories(texts, codes)
    return labels | {"sum": summed}


def _categories(texts: list[str], codes: np.ndarray) -> pd.Categorical:
    """Return the labels as categories, merging names that differ only in case, spacing or a final full stop.

    The first spelling of each name is kept.
    """
    spellings: dict[str, str] = {}
    names = [spellings.setdefault(" ".join(text.casefold().split()).removesuffix("."), text) for text in texts]
    merged, distinct = pd.factorize(np.array(names, object))
    return pd.Categorical.from_codes(merged[codes], pd.Index(distinct, dtype="str"))


def _real_days(frame: pd.DataFrame, table: Table, times: list[Column], measure: Measure) -> pd.DataFrame:
    """Drop a wide table's cells for days that do not exist, such as 29 February 2023. Refuse any that holds fish."""
    unreal = frame["start"] == UNDATED
    if len(wrong := frame[unreal & (frame["value"].abs() > 0)]):
        raise bad_date(table, wrong["row"].iloc[0], times, measure.column.heading.year)
    if len(wrong := frame[frame["end"] < frame["start"]]):
        place = table.place(wrong["row"].iloc[0])
        raise InputError(
            Message("{place}: the period ends before it starts. Correct its dates.", place=place).coded(
                "span_backwards"
            )
        )
    if len(wrong := frame[frame["end"] - frame["start"] > 366]):
        place = table.place(wrong["row"].iloc[0])
        raise InputError(
            Message("{place}: the period is longer than a year. Correct its dates.", place=place).coded("span_too_long")
        )
    return frame[~unreal] if unreal.any() else frame


def _without_padding(long: pd.DataFrame) -> pd.DataFrame:
    """Drop the blanks before each year's first count and after its last."""
    counted = long["start"].where(long["value"].notna())
    years = as_dates(long["start"].to_numpy()).astype("datetime64[Y]").astype(int)
    season = counted.groupby([*(long[label] for label in LABELS), years], observed=True)
    return long[long["start"].between(season.transform("min"), season.transform("max"))]


def _log_skipped_columns(table: Table, log: ReadLog) -> None:
    heeded = ("direction", "length", "tag") if table.fish_list else ("direction", "hours")
    origins = table.origin_labels()
    columns = [column for column in table.unread if column.heading.role not in heeded and column not in origins]
    if names := [part.name for column in columns for part in column.parts if any(part.cells.texts)]:
        log.skip(Message("Skipped {n:column|columns}: {columns}.", n=len(names), columns=listed(names, 20)))
