"""Treat a sum with a blank part as unknown, whether runcast adds it up or a spreadsheet's formula already has."""

import re
from collections.abc import Sequence
from itertools import compress, permutations

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.doubts import option
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import fold
from jobs.reading.columns.annual import annual_meaning
from jobs.reading.columns.totals import AGREES, MOST_PARTS, best_sum

# Judgements. A crew is taken to leave its zeros blank if it writes no zero in at least this many rows, and at least
# this share of the cells are empty.
FEWEST_ROWS, EMPTY_SHARE = 10, 0.25
WORKED_OUT = re.compile(r"\b(nett?e?|total|sum|somme)\b")
INPUT_ROLES = ("count", "other", "ignore", "kept", "released", "total")


def unknown_sums(
    table: Table, parts: Sequence[Column], figures: np.ndarray, seldom: np.ndarray, options: ReadOptions, log: ReadLog
) -> np.ndarray:
    """Return which rows have an unknown sum. `figures` has a row for each part.

    Some parts `seldom` have fish, such as fish released or fish going downstream. If such a part never has a written
    zero, its empty cells are taken as zeros.
    """
    blank, empty = np.isnan(figures), np.array([part.cells.map("".__eq__) for part in parts])
    partly = blank.any(axis=0) & ~blank.all(axis=0)
    if options.blank_parts == "zero":  # a remark such as "sonar down" still means what it says
        remarked = blank & np.array([part.filled() for part in parts])
        return blank.all(axis=0) | remarked.any(axis=0)
    if not partly.any():
        return blank.any(axis=0)
    blank_seems_zero = (seldom & ~(figures == 0).any(axis=1)) | (_never_zero(figures) and empty.mean() >= EMPTY_SHARE)
    # The parts may also be filled in by turns, so that no row has all of them.
    blank_seems_zero |= not (~blank).all(axis=0).any() and not (blank.all(axis=1) | (figures == 0).any(axis=1)).any()
    gaps = blank & ~(empty & _leave_zeros_blank(parts, blank_seems_zero, options, log)[:, None]) & partly
    if (as_zero := partly & ~gaps.any(axis=0)).any() and not options.blank_is_zero:
        row = int(as_zero.argmax())
        log.warn(
            Message(
                "{place}: '{column}' is blank beside other figures. The column never has a written zero, so the blank "
                "was read as no fish. This affects {n:,} {n:row|rows}. If a blank means not counted, use {unknown}.",
                place=table.place(row),
                column=parts[int(blank[:, row].argmax())].name,
                n=int(as_zero.sum()),
                unknown=option("blank_parts", "unknown"),
            ).coded("blank_as_zero")
        )
    if (unknown := gaps.any(axis=0)).any():
        row = int(unknown.argmax())
        sums = int((~blank.all(axis=0)).sum())
        report_unknown(table.place(row), parts[int(gaps[:, row].argmax())].name, int(unknown.sum()), sums, options, log)
    return blank.all(axis=0) | unknown


def _leave_zeros_blank(parts: Sequence[Column], seems_so: np.ndarray, options: ReadOptions, log: ReadLog) -> np.ndarray:
    """Return the parts in which the crew leaves its zeros blank. With a recipe, only the parts that it names count."""
    guessed = seems_so & (options.blank_parts is None and not log.follows_recipe)
    for part in compress(parts, guessed):
        log.settle("blank_is_zero", part.name)
    return guessed | np.isin([fold(part.name) for part in parts], [*map(fold, options.blank_is_zero)])


def _never_zero(figures: np.ndarray) -> bool:
    """Return whether the figures go down to 1 but never to 0, as they do when a crew leaves its zeros blank."""
    return bool(figures.shape[1] >= FEWEST_ROWS and (figures == 1).any() and not (figures == 0).any())


def report_unknown(place: Message, part: str, unknown: int, sums: int, options: ReadOptions, log: ReadLog) -> None:
    """Warn about unknown sums. Refuse a file that would have no count left, because its blanks may well be zeros."""
    if unknown == sums and options.blank_parts is None:
        raise InputError(
            Message(
                "{place}: '{part}' is blank, and every other sum also has a blank part, so no day's count is known. If "
                "a blank means no fish, use {zero}. If it means not counted, use {unknown}.",
                place=place,
                part=part,
                zero=option("blank_parts", "zero"),
                unknown=option("blank_parts", "unknown"),
            ).coded("every_sum_unknown", "grave")
        )
    log.warn(
        Message(
            "{place}: '{part}' is blank, so the sum is unknown, and was read as not counted. This affects {n:,} "
            "{n:sum|sums}. If a blank there means no fish, use {zero}.",
            place=place,
            part=part,
            n=unknown,
            zero=option("blank_parts", "zero"),
        ).coded("sum_unknown", "grave")
    )


def without_blank_formulas(
    table: Table, column: Column, values: np.ndarray, unread: Sequence[Column], options: ReadOptions, log: ReadLog
) -> np.ndarray:
    """Return the values, with NaN wherever the column is calculated from other columns that are blank.

    A spreadsheet's formula shows a number even on the days when its inputs are blank.
    """
    inputs = [part for whole in unread for part in whole.parts if _may_be_input(part, column)]
    if options.blank_parts == "zero" or not inputs:
        return values
    figures = np.array([part.rough_values() for part in inputs])
    daily = np.diff(values, prepend=0) if column.heading.cumulative else values / column.heading.unit.scale
    if not (np.isnan(figures) & ~np.isnan(daily)).any() or (weights := _formula(daily, figures, column)) is None:
        return values
    parts, figures = [part for part, used in zip(inputs, weights, strict=True) if used], figures[weights != 0]
    weights = weights[weights != 0]
    as_if_zero = np.abs(weights @ np.nan_to_num(figures) - daily) < 0.01
    seldom = (weights < 0) | np.array(
        [part.heading.role in ("kept", "released") or bool(part.heading.size_class) for part in parts]
    )
    none_given = np.isnan(figures).all(axis=0) & as_if_zero
    if _leave_zeros_blank(parts, np.full(len(parts), _never_zero(figures)), options, log).all():
        none_given[: np.flatnonzero(~np.isnan(figures).all(axis=0))[-1]] = False  # except for days to come
    if none_given.any():
        log.warn(
            Message(
                "{place}: '{column}' is calculated from '{part}', which is blank, so the day was read as not counted. "
                "This affects {n:,} {n:row|rows}. If there were no fish, use {zero}.",
                place=table.place(int(none_given.argmax())),
                column=column.name,
                part=parts[0].name,
                n=int(none_given.sum()),
                zero=option("blank_parts", "zero"),
            ).coded("blank_formula")
        )
    # A figure that differs from the sum of its given parts was typed in, so it is kept.
    figures = np.where(as_if_zero, figures, np.nan_to_num(figures, nan=np.inf))
    partly = unknown_sums(table, parts, figures, seldom, options, log) & ~np.isnan(figures).all(axis=0)
    return np.where(none_given | partly, np.nan, values)


def without_blank_terms(
    table: Table, columns: Sequence[Column], figures: Sequence[np.ndarray], options: ReadOptions, log: ReadLog
) -> list[np.ndarray]:
    """Return an annual table's figures, with NaN for each total that is calculated from a blank figure.

    A total may be calculated from other figures that are read: its size classes, or the spawners.
    """
    checked = list(figures)
    for at, whole in enumerate(columns):
        terms = [other for other in range(len(columns)) if _is_term(columns[other], whole)]
        if not terms or options.blank_parts == "zero":
            continue
        unread = [
            column.rough_values() * column.heading.unit.scale for column in table.unread if _may_be_input(column, whole)
        ]
        inputs = np.array([*(figures[term] for term in terms), *unread])
        if (summed := best_sum(figures[at], inputs.T)) and summed.share >= AGREES and summed.days:
            blank = np.isnan(inputs[summed.parts[summed.parts < len(terms)]])
            unknown = blank.any(axis=0) & (np.abs(np.nansum(inputs[summed.parts], axis=0) - figures[at]) < 0.01)
            if unknown.any():
                row = int(unknown.argmax())
                part = columns[terms[summed.parts[blank[:, row].argmax()]]].name
                report_unknown(table.place(row), part, int(unknown.sum()), len(table), options, log)
                checked[at] = np.where(unknown, np.nan, figures[at])
    return checked


def _is_term(column: Column, whole: Column) -> bool:
    part, total = annual_meaning(column.heading), annual_meaning(whole.heading)
    if part.role == total.role:
        return bool(part.size_class and not total.size_class)
    return (part.role, total.role) == ("spawners", "returns") and part.size_class == total.size_class


def _may_be_input(other: Column, column: Column) -> bool:
    heading = other.heading
    apart = (
        heading.renamed
        or heading.cumulative
        or heading.is_code
        or heading.is_detail
        or heading.year != column.heading.year
    )
    return heading.role in INPUT_ROLES and not apart and other.is_numeric


def _formula(values: np.ndarray, figures: np.ndarray, column: Column) -> np.ndarray | None:
    """Return each column's weight in `values`, if those are a sum, a difference, or a multiple of one column."""
    weights = np.zeros(len(figures))
    if (formula := best_sum(values, figures.T)) and formula.share >= AGREES and formula.days:
        weights[formula.parts] = 1
        return weights
    few = range(min(len(figures), MOST_PARTS))
    for up, down in permutations(few, 2):
        for sign in (1, -1):  # some counters write fish going down as negative
            if (sign * figures[down] > 0).any() and _holds(values, figures[up] - sign * np.nan_to_num(figures[down])):
                weights[[up, down]] = 1, -sign
                return weights
    for part in few:
        both = (values > 0) & (figures[part] > 0)
        factor = np.median(values[both] / figures[part, both]) if both.any() else 0
        expanded, only_part = factor > 1 and both.sum() >= 2, factor == 1 and WORKED_OUT.search(fold(column.name))
        if (expanded or only_part or column.heading.cumulative) and _holds(values, factor * figures[part]):
            weights[part] = factor
            return weights
    return None


def _holds(values: np.ndarray, worked_out: np.ndarray) -> bool:
    compared = ~np.isnan(values + worked_out) & ((values != 0) | (worked_out != 0))
    return bool(compared.any() and np.mean(np.abs(values - worked_out)[compared] < 0.01) >= AGREES)
