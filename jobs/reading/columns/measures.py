"""Choose the columns that hold a table's figures."""

from collections import defaultdict
from dataclasses import dataclass, replace

from forecasts.core.evidence import ANNUAL_QUANTITIES
from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import DAILY_ROLES, WEEK_ROLES, Heading, heading
from jobs.reading.base.log import ReadLog
from jobs.reading.base.numbers import looks_like_number
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import listed
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import fold
from jobs.reading.layouts.count_columns import best_headings
from jobs.reading.layouts.strays import check_among, check_strays


@dataclass(frozen=True, eq=False)
class Measure:
    """A column of figures. `quantity` is None where another column names it row by row."""

    column: Column
    quantity: str | None
    site: str | None = None
    effort: Column | None = None


def detect_kind(table: Table, options: ReadOptions, prefer: str | None) -> str:
    if not table.first(*DAILY_ROLES, *WEEK_ROLES, "month") and table.first("year"):
        return "annual"
    counts = [column for column in _candidates(table) if column.heading.role == "count" or column.heading.is_species]
    if options.count_column:
        return "counts"
    if _is_catch(table, counts):
        return prefer or _removals_unless_fished(table)
    if counts and table.first("fishery") and not table.first("site", "place"):
        raise InputError(
            Message(
                "{name} has a fishery column. Are its figures fish removed, or an index of the run? "
                "Give --kind removals or --kind counts.",
                name=table.sheet.name,
            )
        )
    if counts:
        return "counts"
    if (table.first("quantity") and table.first("value")) or (table.first("covariate") and not _candidates(table)):
        return "covariates"
    return "counts"


def _is_catch(table: Table, counts: list[Column]) -> bool:
    """Whether the fish are given as kept or released, with at most a bycatch of other species beside them."""
    catch = [column.heading for column in table.having("kept", "released")]
    of_salmon = any(found.size_class or found.salmon for found in catch)
    daily = [column.heading for column in counts if not column.heading.cumulative]
    return bool(catch) and all(of_salmon and found.is_species for found in daily)


def _removals_unless_fished(table: Table) -> str:
    if table.first("effort"):
        raise InputError(
            Message(
                "{name} has fish kept or released, and effort. Is its catch an index of the run, or are these fish "
                "removed? Give --kind counts or --kind removals.",
                name=table.sheet.name,
            )
        )
    return "removals"


def choose_measures(table: Table, kind: str, options: ReadOptions, log: ReadLog) -> list[Measure]:
    named = _named(table, options.count_column, options) if options.count_column else []
    value = table.first("value") if table.first("quantity") else None
    if kind in ("annual", "covariates") and value and not named:
        return [Measure(value, None)]
    if kind == "annual":
        return _annual(table, named)
    if kind == "covariates":
        columns = named or [column for column in table.having("covariate", "other", "value") if _numeric(column)]
        return _some(table, [Measure(column, column.heading.text or column.name) for column in columns])
    if kind == "removals":
        kept, released = named or _by_class(table, "kept"), _by_class(table, "released")
        if not kept and released and (caught := table.first("count")):
            raise InputError(
                Message(
                    "{name} has '{column}' beside fish released. If it holds only the fish kept, name it with "
                    "--count-column; if it is the whole catch, give --kind counts.",
                    name=table.sheet.name,
                    column=caught.name,
                )
            )
        if not (kept or released):
            kept = _counts(table, options, log)
        if not named:
            check_strays(table, kept + released, ("kept", "released"))
        return [Measure(column, "kept") for column in kept] + [Measure(column, "released") for column in released]
    columns = named or _counts(table, options, log)
    as_sites = options.duplicates != "add" and len({_slot(column.heading) for column in columns}) < len(columns)
    return [
        Measure(column, "count", _site_name(column.heading) if as_sites else None, _effort(table, column))
        for column in columns
    ]


def _named(table: Table, names: str, options: ReadOptions) -> list[Column]:
    """A name is a whole header, or what is left of several without years, size classes and "daily"."""
    if found := table.named(names)[:1]:
        return found
    columns = []
    for name in names.split(","):
        whole = [one for one in table.columns if fold(name) in (fold(part.heading.text) or None for part in one.parts)]
        found = whole[:1] or _alike(table, heading(name, options))
        if not found:
            raise table.no_such_column(name)
        columns += found
    return list(dict.fromkeys(columns))


def _alike(table: Table, wanted: Heading) -> list[Column]:
    alike = [
        column
        for column in _candidates(table)
        if (column.heading.rest, column.heading.cumulative) == (wanted.rest, wanted.cumulative)
        and wanted.size_class in (None, column.heading.size_class)
        and (wanted.rest or wanted.size_class or wanted.cumulative or (wanted.salmon and column.heading.salmon))
    ]
    alike = [column for column in alike if not column.heading.total] or alike
    if len({column.heading.size_class for column in alike} - {None}) > 1:
        alike = [column for column in alike if column.heading.size_class]
    if len({_slot(column.heading) for column in alike}) < len(alike):
        raise _which_column(table, alike)
    return alike


def _numeric(column: Column) -> bool:
    return column.cells.mostly(looks_like_number)


def _candidates(table: Table) -> list[Column]:
    return [
        column
        for column in table.columns
        if column.heading.role in ("count", "total", "value", "returns", "other")
        and (
            (column.heading.role != "other" and not column.heading.rest)
            or (column.heading.text and _numeric(column))
            or (column.heading.is_species and not any(column.cells.texts))
        )
    ]


def _slot(found: Heading) -> tuple[object, ...]:
    return found.year, found.month, found.size_class


def _family(found: Heading) -> Heading:
    """What the columns of different years or months have in common."""
    return replace(found, text="" if found.year or found.month else found.text, year=None, month=None)


def _counts(table: Table, options: ReadOptions, log: ReadLog) -> list[Column]:
    candidates = _candidates(table)
    across = [column for column in candidates if column.heading.year or column.heading.month]
    if len({(column.heading.year, column.heading.month) for column in across}) > 1:
        if any(column.heading.is_daily_count and _numeric(column) for column in candidates if column not in across):
            raise _which_column(table, candidates)  # this season's count, with earlier years for comparison
        check_among(table, across)
        candidates = across
        if len({(column.heading.year, column.heading.month) for column in across}) == len(across):
            return across
    best = best_headings(list(dict.fromkeys(_family(column.heading) for column in candidates)))
    chosen = [column for column in candidates if _family(column.heading) in best]
    if not chosen or not (_distinct_classes(best) or not any(found.size_class for found in best)):
        raise _which_column(table, candidates)
    _check_one_each(table, chosen, candidates, options)
    catch = ("kept", "released") if any(column.heading.catch for column in chosen) else ()
    check_strays(table, chosen, ("other", "count", "value", "returns", "spawners", *catch))
    only = chosen[0].heading
    if len(best) == 1 and not only.is_species and (only.rest or only.role in ("other", "value")):
        log.warn(Message("'{column}' was read as the count, being the only column of figures.", column=chosen[0].name))
    return chosen


def _check_one_each(table: Table, chosen: list[Column], candidates: list[Column], options: ReadOptions) -> None:
    """Columns share a class only where --column puts them in it, and --duplicates says to add them."""
    slots = defaultdict(list)
    for column in chosen:
        slots[_slot(column.heading)].append(column)
    for shared in (columns for columns in slots.values() if len(columns) > 1):
        if sum(not column.heading.renamed for column in shared) > 1:
            raise _which_column(table, candidates)
        if options.duplicates != "add":
            raise InputError(
                Message(
                    "{name} has several columns for one size class: {known}. Give --duplicates add to add them up.",
                    name=table.sheet.name,
                    known=listed(column.name for column in shared),
                )
            )


def _distinct_classes(headings: list[Heading]) -> bool:
    return len(headings) == 1 or all(found.size_class for found in headings)


def _which_column(table: Table, candidates: list[Column]) -> InputError:
    if not candidates:
        return _no_figures(table)
    return InputError(
        Message(
            "{name} has several columns that could be the count: {known}. Choose with --count-column.",
            name=table.sheet.name,
            known=listed((column.name for column in candidates), 20),
        )
    )


def _no_figures(table: Table) -> InputError:
    return InputError(
        Message(
            "{name} has no column of figures that runcast knows among: {known}. Name one with --count-column.",
            name=table.sheet.name,
            known=listed((column.name for column in table.columns), 20),
        )
    )


def _some(table: Table, measures: list[Measure]) -> list[Measure]:
    if not measures:
        raise _no_figures(table)
    return measures


def _site_name(found: Heading) -> str:
    """'Left bank grilse 2024' is at the site 'Left bank'."""
    if not (found.size_class or found.year):
        return found.text
    return (
        " ".join(word for word in found.text.replace("_", " ").split() if fold(word) in found.rest.split())
        or found.text
    )


def _effort(table: Table, counts: Column) -> Column | None:
    efforts = [column for column in table.having("effort") if column.heading.year in (None, counts.heading.year)]
    efforts = [column for column in efforts if "unit" not in column.heading.rest.split()]  # catch per unit effort
    return min(efforts, key=lambda column: (column.heading.cumulative, bool(column.heading.rest)), default=None)


def _by_class(table: Table, role: str) -> list[Column]:
    columns = table.having(role)
    columns = [column for column in columns if not column.heading.cumulative] or columns
    columns = [column for column in columns if not column.heading.rest] or columns
    columns = [column for column in columns if column.heading.size_class] or columns
    if len({_slot(column.heading) for column in columns}) < len(columns):
        raise _which_column(table, columns)
    return columns


def _annual(table: Table, named: list[Column]) -> list[Measure]:
    """The column that --count-column names holds returns."""
    known = [column for column in table.having(*ANNUAL_QUANTITIES) if not column.heading.rest and column not in named]
    measures = [Measure(column, "returns") for column in named]
    measures += [
        Measure(column, column.heading.role) for column in known if not (named and column.heading.role == "returns")
    ]
    if not measures:
        raise InputError(
            Message(
                "{name} has a row a year, but none of its columns ({known}) is one of: {quantities}. "
                "Say which is which, as in --column NAME=returns.",
                name=table.sheet.name,
                known=listed(column.name for column in table.columns),
                quantities=listed(ANNUAL_QUANTITIES),
            )
        )
    return measures
