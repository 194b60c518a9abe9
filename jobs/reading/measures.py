"""Choose the columns that hold a table's figures."""

from dataclasses import dataclass, replace

from forecasts.evidence import ANNUAL_QUANTITIES
from forecasts.messages import InputError, Message
from jobs.reading.grid import listed
from jobs.reading.headings import DAILY_ROLES, WEEK_ROLES, Heading, heading
from jobs.reading.numbers import looks_like_number
from jobs.reading.options import ReadOptions
from jobs.reading.report import Report
from jobs.reading.table import Column, Table
from jobs.reading.words import fold


@dataclass(frozen=True, eq=False)
class Measure:
    """A column of figures. `quantity` is None where another column names it row by row."""

    column: Column
    quantity: str | None
    site: str | None = None
    effort: Column | None = None


def detect_kind(table: Table, options: ReadOptions) -> str:
    if not table.first(*DAILY_ROLES, *WEEK_ROLES, "month") and table.first("year"):
        return "annual"
    counts = [column for column in _candidates(table) if column.heading.role == "count" or column.heading.is_species]
    if options.count_column:
        return "counts"
    if counts and table.first("fishery") and not table.first("site", "place"):
        raise InputError(
            Message(
                "{name} has a fishery column. Are its figures fish removed, or an index of the run? "
                "Give --kind removals or --kind counts.",
                name=table.grid.name,
            )
        )
    if counts:
        return "counts"
    if table.first("kept"):
        return "removals"
    if (table.first("quantity") and table.first("value")) or (table.first("covariate") and not _candidates(table)):
        return "covariates"
    return "counts"


def choose_measures(table: Table, kind: str, options: ReadOptions, report: Report) -> list[Measure]:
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
        kept = named or _by_class(table, "kept") or _counts(table, report)
        released = _by_class(table, "released")
        return [Measure(column, "kept") for column in kept] + [Measure(column, "released") for column in released]
    columns = named or _counts(table, report)
    as_sites = options.duplicates != "add" and len({_slot(column.heading) for column in columns}) < len(columns)
    return [
        Measure(column, "count", _site_name(column.heading) if as_sites else None, _effort(table, column))
        for column in columns
    ]


def _named(table: Table, names: str, options: ReadOptions) -> list[Column]:
    """A name is a whole header, or what is left of several once their years and size classes are taken out."""
    if found := table.named(names)[:1]:
        return found
    columns = []
    for name in names.split(","):
        wanted = heading(name, options)
        alike = [
            column
            for column in _candidates(table)
            if (column.heading.rest, column.heading.cumulative) == (wanted.rest, wanted.cumulative)
            and (column.heading.year or column.heading.size_class)
            and wanted.size_class in (None, column.heading.size_class)
            and (wanted.rest or wanted.size_class or wanted.cumulative)
        ]
        if not (table.named(name) or alike):
            raise table.no_such_column(name)
        columns += table.named(name)[:1] or alike
    return list(dict.fromkeys(columns))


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


def _counts(table: Table, report: Report) -> list[Column]:
    candidates = _candidates(table)
    across = [column for column in candidates if column.heading.year or column.heading.month]
    if len({(column.heading.year, column.heading.month) for column in across}) > 1:
        if any(_is_daily_count(column.heading) and _numeric(column) for column in candidates if column not in across):
            raise _which_column(table, candidates)  # this season's count, with earlier years for comparison
        candidates = across
        if len({(column.heading.year, column.heading.month) for column in across}) == len(across):
            return across
    best = _best(list(dict.fromkeys(_family(column.heading) for column in candidates)))
    chosen = [column for column in candidates if _family(column.heading) in best]
    if not chosen or len({_slot(column.heading) for column in chosen}) < len(chosen) or not _distinct_classes(best):
        raise _which_column(table, candidates)
    only = chosen[0].heading
    if len(best) == 1 and not only.is_species and (only.rest or only.role in ("other", "value")):
        report.warn(
            Message("'{column}' was read as the count, being the only column of figures.", column=chosen[0].name)
        )
    return chosen


def _is_daily_count(found: Heading) -> bool:
    known = found.size_class or found.is_species or (found.role == "count" and not found.rest)
    return bool(known) and not (found.cumulative or found.total)


def _distinct_classes(headings: list[Heading]) -> bool:
    return len(headings) == 1 or all(found.size_class for found in headings)


def _best(headings: list[Heading]) -> list[Heading]:
    """Daily figures before running totals, size classes before their sum, and known names before unknown ones."""
    if any(map(_is_daily_count, headings)):
        headings = [found for found in headings if not found.cumulative]
    classed = _classes(headings)
    species = [found for found in headings if found.is_species]
    if len({found.size_class for found in classed}) > 1:
        # Classes of one species are in doubt beside another species; and "wild grilse" does not go with "salmon".
        rivals = [found for found in species if classed[0].rest not in ("", found.rest)]
        return classed + rivals if len({found.rest for found in classed}) == 1 else []
    plain = [found for found in headings if found.role == "count" and not found.rest and not found.size_class]
    if literal := [found for found in plain if fold(found.text) == "count"]:
        return literal
    if classed or plain or species:
        totals = [found for found in headings if found.role == "total" and (classed or not plain)]
        return list(dict.fromkeys(classed + plain + species + totals))
    return headings


def _classes(headings: list[Heading]) -> list[Heading]:
    """For each size class, its plainest columns: "grilse" before "total grilse", and that before "clipped grilse"."""

    def doubt(found: Heading) -> tuple[bool, bool]:
        return bool(found.rest), found.total

    classed = [found for found in headings if found.size_class]
    plainest = {found.size_class: doubt(found) for found in sorted(classed, key=doubt, reverse=True)}
    return [found for found in classed if doubt(found) == plainest[found.size_class]]


def _which_column(table: Table, candidates: list[Column]) -> InputError:
    if not candidates:
        return _no_figures(table)
    return InputError(
        Message(
            "{name} has several columns that could be the count: {known}. Choose with --count-column.",
            name=table.grid.name,
            known=listed((column.name for column in candidates), 20),
        )
    )


def _no_figures(table: Table) -> InputError:
    return InputError(
        Message(
            "{name} has no column of figures that runcast knows among: {known}. Name one with --count-column.",
            name=table.grid.name,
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
                name=table.grid.name,
                known=listed(column.name for column in table.columns),
                quantities=listed(ANNUAL_QUANTITIES),
            )
        )
    return measures
