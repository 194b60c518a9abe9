"""Handle several rows for one day, site and size class: add up different fish, drop copies, or ask the user.

Rows are added or dropped only when every column in which they differ is accounted for. There are three kinds of column:

    dividing    divides the run into different fish: a time, a tag, a sex, a bank or a direction
    incidental  says nothing about which fish these are: the weather, the crew, a remark or another figure
    unknown     anything else. It may name another species, river or direction, so it is never ignored silently
"""

import re
from collections.abc import Iterator

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.date_text import looks_like_date
from jobs.reading.base.doubts import option, read_as
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import listed, shown
from jobs.reading.base.vocabulary import BYCATCH, DOWN, OTHER_STAGE, SPECIES, direction_of, fold, origin_in
from jobs.reading.columns.combining import direction_or_not
from jobs.reading.columns.series import LongTable
from jobs.reading.layouts.one_run import is_chosen
from jobs.reading.layouts.strays import NOT_THE_RUN
from jobs.reading.rows.adding import added_up
from jobs.reading.rows.unread import UnreadColumn, first_rows, is_later, refined, unread_columns

DIVIDING_ROLES = ("time", "tag", "length", "weight", "part", "angler", "direction", "fate")
NAMING_ROLES = ("site", "place", "species", "size_class", "fishery")
# A remark with one of these words may mean that its row should not be added to the run.
TELLING_REMARK = re.compile(
    rf"\b({SPECIES}|{BYCATCH}|recap\w*|dupli\w+|doublon|correct\w*|corrige\w*|revis\w+|recount\w*|recompt\w+|repeat\w*"
    rf"|replace\w*|remplace\w*|error|erreur|total|cumul\w*|same fish)\b|{OTHER_STAGE.pattern}"
)
TACKLE = re.compile(r"\b(methode?|tackle)\b")
MOST_CODES = 8  # a judgement
FEW_FISH = 3  # a judgement: equal rows of so few fish may well be different fish


def without_repeats(long: LongTable, kind: str, options: ReadOptions, log: ReadLog) -> LongTable:
    if not (long.repeats().any() or long.fish_list):
        return long
    days, columns = np.cumsum(~long.repeats()) - 1, unread_columns(long)
    dividing = [column for column in columns if _divides(column, kind, options)]
    others = [column for column in columns if column not in dividing]
    has_direction = any(column.role == "direction" for column in columns)
    doubts = _heard(_unknown_columns(long, days, others, has_direction), options.duplicates == "add", log)
    copies = is_later(refined(days, long["value"], long["effort"], *(column.cells.codes for column in columns)))
    if long.fish_list:
        return added_up(long, columns, _copies_in_list(long, copies, options, log), kind, options, log)
    # Find the rows that no column divides. Days with no fish do not matter, because they add up to zero anyway.
    parts = refined(days, *(column.cells.codes for column in dividing))
    with_fish = (np.bincount(days, np.abs(long["value"]) > 0) > 0)[days]
    if options.duplicates == "once":
        copies = is_later(_figures(long, days, dividing))
    undivided = is_later(parts) & ~copies & with_fish
    if options.duplicates != "mean" and not doubts:
        # Equal figures that only a remark or an observer tells apart are read once, unless the user says to add them.
        alike = not (is_later(days) & ~is_later(_figures(long, days, dividing))).any()
        is_settled = options.duplicates == "add" or (alike and options.duplicates is None)
        doubts = _heard(_incidental_columns(long, parts, undivided, others), is_settled, log)
    if doubts and options.duplicates is None:
        copies, undivided = is_later(parts), np.zeros(len(long), bool)
    if options.duplicates in ("add", "mean"):
        _check_may_add(long, parts, copies, dividing, options, log)
        return added_up(long, columns, np.zeros(len(long), bool), kind, options, log)
    if undivided.any():
        raise _differ(long, int(undivided.argmax()), parts, kind)
    if options.duplicates != "once":
        _check_divided(long, days, copies, with_fish, dividing)
        _report_copies(long, copies & with_fish & (not doubts), log)
    log.skip_lines(Message("rows that repeat an earlier one exactly"), long["line"][copies])
    return added_up(long, columns, copies, kind, options, log)


def _figures(long: LongTable, days: np.ndarray, dividing: list[UnreadColumn]) -> np.ndarray:
    """Group the rows that have the same figures for the same part of a day."""
    return refined(days, *(column.cells.codes for column in dividing), long["value"], long["effort"])


def _heard(doubts: Iterator[Message], is_settled: bool, log: ReadLog) -> bool:
    """Report the first doubt, and return whether there was one. It is a warning if `is_settled`, or else a refusal."""
    doubt = next(doubts, None)
    if doubt and (not is_settled or doubt.code == "direction_or_not"):
        raise InputError(doubt)
    if doubt:
        log.warn(doubt)
    return bool(doubt)


def _divides(unread: UnreadColumn, kind: str, options: ReadOptions) -> bool:
    """Return whether a column divides the run. So does a column that the user ignores, or whose values they choose."""
    if unread.role == "ignore":
        return unread.column.heading.renamed and options.duplicates != "once"
    where_caught = kind == "removals" and unread.role in ("site", "place")
    return unread.role in DIVIDING_ROLES or where_caught or is_chosen(unread.table, unread.column, options)


def _is_unknown(unread: UnreadColumn) -> bool:
    heading = unread.column.heading
    if unread.role in NAMING_ROLES:
        return True
    tackle = unread.table.first("angler") and TACKLE.search(heading.rest)
    if unread.role not in ("other", "quantity") or heading.is_detail or tackle or _is_remark(unread):
        return False
    if unread.column.cells.mostly(looks_like_date):  # probably the date on which the row was entered
        return False
    numbered = all(re.search(r"\d", text) for text in unread.cells.texts if text)
    words, few = heading.rest.split(), len(unread.cells.texts) <= min(MOST_CODES, len(unread.table) / 3)
    if heading.is_code and numbered and not ("code" in words or ("id" in words and few)):  # a file, a grade or a serial
        return False
    return _holds_codes(unread) if unread.column.is_numeric else True


def _holds_codes(unread: UnreadColumn) -> bool:
    """Return whether a column's numbers may be codes for species or directions, as a few whole numbers or 1/0 may."""
    values, heading = unread.column.rough_values(), unread.column.heading
    known = heading.is_species or heading.is_number or (NOT_THE_RUN.search(heading.rest) and not heading.is_code)
    measured = (values % 1 > 0).any() or ((values == 0).any() and (values > 1).any())
    return not known and len(unread.cells.texts) <= MOST_CODES and not measured


def _is_remark(unread: UnreadColumn) -> bool:
    return unread.role == "note" or (unread.role == "other" and not unread.column.heading.text)


def _unknown_columns(long: LongTable, days: np.ndarray, columns: list[UnreadColumn], signed: bool) -> Iterator[Message]:
    """Yield a doubt for each unknown column, or remark, in which rows that would be added up differ.

    In a list of fish, each fish is compared with all the others, and not only with the fish of its day and size class.
    """
    groups = np.where(np.abs(long["value"]) > 0, 0, 1 + np.arange(len(long))) if long.fish_list else days
    added = np.bincount(groups)[groups] > 1

    def is_telling(text: str) -> bool:
        return bool(TELLING_REMARK.search(fold(text)) or (not signed and DOWN.search(fold(text))))

    for unread in columns:
        differs = unread.differs(groups)
        if differs.any() and _is_unknown(unread):
            yield _unaccounted(long, int(differs.argmax()), groups, unread)
        if differs.any() and (_is_remark(unread) or unread.column.heading.is_detail):
            telling = added & unread.cells.map(is_telling) & (np.bincount(groups, differs) > 0)[groups]
            if (telling := telling & (np.abs(long["value"]) > 0)).any():
                at = int(telling.argmax())
                yield (
                    Message(
                        "{place}: '{text}' under '{column}' suggests that this row should not be added to the day's "
                        "other rows. Correct or remove the row. If it does hold more fish of the run, use {as_part}.",
                        place=long.place(at),
                        text=shown(unread.cells[at]),
                        column=unread.column.name,
                        as_part=read_as(unread.address, "part"),
                    ).coded("remark_doubts_row", "grave")
                )


def _unaccounted(long: LongTable, at: int, groups: np.ndarray, unread: UnreadColumn) -> Message:
    first = first_rows(groups)[at]
    ways, header = {direction_of(text) for text in unread.cells.texts}, fold(unread.column.name)
    if ways == {1, -1} or (len(unread.cells.texts) == 2 and (direction_of(header) or "direction" in header)):
        return direction_or_not(unread.table, unread.column)
    return Message(
        "{place}: this row and another ({other}) differ under '{column}', which holds: {known}. If only some of those "
        "values belong to this run, choose them, as in {where}. If they are sites, use {as_site}. If all are fish of "
        "this run, use {as_part}.",
        place=long.place(at),
        other=long.place(first),
        column=unread.column.name,
        known=listed(text or "''" for text in unread.cells.texts),
        where=unread.table.choice_of_rows(unread.column, unread.cells.texts, unread.cells[first] or "''"),
        as_site=read_as(unread.address, "site"),
        as_part=read_as(unread.address, "part"),
    ).coded("rows_differ", "grave")


def _incidental_columns(
    long: LongTable, parts: np.ndarray, undivided: np.ndarray, columns: list[UnreadColumn]
) -> Iterator[Message]:
    """Yield a doubt for each remark, observer or code that is the only difference between two rows."""
    for unread in columns:
        differs = undivided & unread.differs(parts)
        heading = unread.column.heading
        is_figure = unread.role not in ("note", "other") and (unread.column.is_numeric or unread.role == "ignore")
        if is_figure or not differs.any() or heading.is_species:
            continue
        if unread.column.is_numeric and (not heading.text or (unread.column.rough_values() % 1 > 0).any()):
            continue
        at = int(differs.argmax())
        if unread.column.is_numeric and not heading.is_detail:
            yield _unaccounted(long, at, parts, unread)
        yield (
            Message(
                "{place}: this row differs from another row for the same day ({other}) only under '{column}'. If both "
                "count the same fish, remove one. If they are different fish, use {as_part}.",
                place=long.place(at),
                other=long.place(first_rows(parts)[at]),
                column=unread.column.name,
                as_part=read_as(unread.address, "part"),
            ).coded("rows_differ")
        )


def _check_may_add(
    long: LongTable,
    parts: np.ndarray,
    copies: np.ndarray,
    dividing: list[UnreadColumn],
    options: ReadOptions,
    log: ReadLog,
) -> None:
    if options.duplicates == "add" and (twice := is_later(parts) & long["cumulative"]).any():
        raise _differ(long, int(twice.argmax()), parts, "annual")
    if any(column.role == "time" and len(column.cells.texts) > 1 for column in dividing):
        _warn_of_added_copies(long, copies & (np.abs(long["value"]) > 0), log)


def _copies_in_list(long: LongTable, copies: np.ndarray, options: ReadOptions, log: ReadLog) -> np.ndarray:
    """Return the rows to drop from a list of fish. By default none are, because two fish can match in every column."""
    if options.duplicates == "once":
        log.skip_lines(Message("rows that repeat an earlier one exactly"), long["line"][copies])
        return copies
    if options.duplicates != "add":
        _warn_of_added_copies(long, copies & (np.abs(long["value"]) > 0), log)
    return np.zeros(len(long), bool)


def _warn_of_added_copies(long: LongTable, copies: np.ndarray, log: ReadLog) -> None:
    if copies.any():
        log.warn(
            Message(
                "{place}: this row repeats an earlier one in every column, and was counted as more fish. This affects "
                "{n:,} {n:row|rows}. If such rows are copies, use {once}.",
                place=long.place(int(copies.argmax())),
                n=int(copies.sum()),
                once=option("duplicates", "once"),
            ).coded("added_copies")
        )


def _are_distinct_origins(unread: UnreadColumn) -> bool:
    """Return whether every row is labelled wild or hatchery, each in one spelling, so that no labels share fish."""
    origins = [origin_in(text) for text in unread.cells.texts]
    return all(origins) and len(set(origins)) == len(origins)


def _check_divided(
    long: LongTable, days: np.ndarray, copies: np.ndarray, with_fish: np.ndarray, dividing: list[UnreadColumn]
) -> None:
    """Refuse divided rows until the user says to add them.

    There is no need to ask about directions, fates, anglers, origins, parts that the user has named, or timed totals to
    date.
    """
    plain = [
        column.cells.codes
        for column in dividing
        if column.role in ("direction", "fate", "angler")
        or (column.role == "part" and (column.column.heading.renamed or _are_distinct_origins(column)))
        or (column.role == "time" and long["cumulative"].all())
    ]
    groups = refined(days, *plain)
    divided = is_later(groups) & ~copies & with_fish
    if not divided.any():
        return
    at = int(divided.argmax())
    unread = next(column for column in dividing if column.differs(groups)[at])
    about = {"place": long.place(at), "other": long.place(first_rows(groups)[at]), "column": unread.column.name}
    if (copies & with_fish).any():
        raise _copy_or_not(long, int((copies & with_fish).argmax()))
    raise InputError(
        Message(
            "{place}: this row and another for the same day ({other}) differ under '{column}'. If they count different "
            "fish, use {add} to add them up.",
            add=option("duplicates", "add"),
            **about,
        ).coded("rows_divided")
    )


def _report_copies(long: LongTable, copies: np.ndarray, log: ReadLog) -> None:
    if not copies.any():
        return
    at = int(copies.argmax())
    log.warn(
        Message(
            "{place}: this row repeats an earlier one in every column, and was read once. This affects {n:,} "
            "{n:row|rows}. If such rows are different fish, use {add}. To confirm that they are copies, use {once}.",
            place=long.place(at),
            n=int(copies.sum()),
            add=option("duplicates", "add"),
            once=option("duplicates", "once"),
        ).coded("dropped_copies", "grave" if np.abs(long["value"][copies]).max() <= FEW_FISH else "ordinary")
    )


def _copy_or_not(long: LongTable, at: int) -> InputError:
    return InputError(
        Message(
            "{place}: this row repeats an earlier one in every column. If such rows are copies, use {once}. If they "
            "are different fish, use {add}.",
            place=long.place(at),
            once=option("duplicates", "once"),
            add=option("duplicates", "add"),
        ).coded("copy_or_not")
    )


def _differ(long: LongTable, at: int, parts: np.ndarray, kind: str) -> InputError:
    about = {"place": long.place(at), "other": long.place(first_rows(parts)[at])}
    if kind == "annual" or long["cumulative"][at]:
        return InputError(
            Message(
                "{place}: this row gives another figure for the same date or year, and the same quantity, as {other}. "
                "Remove the wrong row.",
                **about,
            ).coded("two_figures")
        )
    return InputError(
        Message(
            "{place}: this row has the same date, site and size class as another ({other}), and they differ. If one "
            "corrects the other, remove the wrong one. If they are different fish, use {add}.",
            add=option("duplicates", "add"),
            **about,
        ).coded("two_figures")
    )
