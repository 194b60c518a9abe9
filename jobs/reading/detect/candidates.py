"""Find the columns that could hold a table's figures, and the columns that the user names."""

from forecasts.core.messages import InputError, Message, either
from jobs.reading.base.column_roles import Heading, heading
from jobs.reading.base.doubts import option
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import listed
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import fold

MOST_SITES = 8  # a judgement: the most columns that are offered as sites
SEASONS = {"spring", "summer", "fall", "autumn", "winter", "early", "late", "run"}


def count_candidates(table: Table) -> list[Column]:
    return [
        column
        for column in table.columns
        if column.heading.role in ("count", "total", "value", "returns", "other")
        and (
            (column.heading.role != "other" and not column.heading.rest)
            or (column.heading.text and column.is_numeric)
            or (column.heading.is_species and not any(column.cells.texts))
        )
    ]


def may_be_counts(table: Table) -> list[Column]:
    """Return the candidates in a table that has gauge readings, leaving out codes and figures that never change."""
    unknown = [column for column in count_candidates(table) if column.heading.role == "other"]
    codes = [
        column
        for column in unknown
        if column.heading.is_code or column.heading.is_condition or (len(table) > 2 and _never_changes(column))
    ]
    return [column for column in count_candidates(table) if column not in codes]


def _never_changes(column: Column) -> bool:
    return len(column.cells.texts) == 1 and column.cells[0] != "0"


def slot(meaning: Heading) -> tuple[object, ...]:
    return meaning.year, meaning.month, meaning.size_class


def named_columns(table: Table, names: str, options: ReadOptions) -> list[Column]:
    """Return the columns that --count-column names.

    A name is a whole header, or what several headers share once years, size classes and "daily" are removed.
    """
    columns = []
    for name in [names] if table.named(names) else names.split(","):
        holding = [
            column
            for column in table.columns
            if any(fold(part.heading.text) == fold(name) for part in column.parts[1:])
        ]
        if table.first("fate") and table.named(name):
            columns += table.named(name)
        elif table.named(name):
            columns.append(table.called(name))
        else:
            columns += holding or _alike(table, name, heading(name, options))
    return list(dict.fromkeys(columns))


def _alike(table: Table, name: str, wanted: Heading) -> list[Column]:
    """Return the columns that a partial name fits. "Chinook" fits "Spring Chinook", but not "Chinook deaths"."""
    words = set(wanted.rest.split())
    fitting = [
        column
        for column in count_candidates(table)
        if words <= set(column.heading.rest.split())
        and column.heading.cumulative == wanted.cumulative
        and wanted.size_class in (None, column.heading.size_class)
        and wanted.year in (None, column.heading.year)
        and (words or wanted.size_class or wanted.cumulative or (wanted.salmon and column.heading.salmon))
    ]
    alike = [column for column in fitting if set(column.heading.rest.split()) == words]
    if words and not alike:
        alike = [column for column in fitting if set(column.heading.rest.split()) - words <= SEASONS]
    if not alike and len(fitting) < 2:
        raise table.no_such_column(name)
    alike = [column for column in alike if not column.heading.total] or alike
    if len({column.heading.size_class for column in alike} - {None}) > 1:
        alike = [column for column in alike if column.heading.size_class]
    if not alike or len({slot(column.heading) for column in alike}) < len(alike):
        raise table.fits_several(name, alike or fitting)
    return alike


def _may_be_a_site(column: Column) -> bool:
    meaning = column.heading
    return (
        bool(meaning.rest)
        and "," not in meaning.text
        and not (meaning.size_class or meaning.is_species or meaning.is_code)
    )


def which_column(table: Table, candidates: list[Column]) -> InputError:
    if not candidates:
        return no_figures(table)
    if len(candidates) <= MOST_SITES and all(_may_be_a_site(column) for column in candidates):
        every = option("count_column", ",".join(map(table.address, candidates)))
        return InputError(
            Message(
                "{name} has several columns that could be the count: {known}. Choose with {count_column}. {sites}",
                name=table.sheet.name,
                known=table.choices(candidates),
                count_column=table.choice_of("count_column", candidates),
                sites=either(terminal=Message("If each column is a site, use {every}.", every=every), page=""),
            ).coded("which_count")
        )
    return InputError(
        Message(
            "{name} has several columns that could be the count: {known}. Choose with {count_column}.",
            name=table.sheet.name,
            known=table.choices(candidates),
            count_column=table.choice_of("count_column", candidates),
        ).coded("which_count")
    )


def weight_refusal(table: Table, column: Column) -> InputError:
    return InputError(
        Message(
            "In {name}, '{column}' is a weight, and not a number of fish. Add a column with the number of fish.",
            name=table.sheet.name,
            column=column.name,
        ).coded("weight_not_fish")
    )


def no_figures(table: Table) -> InputError:
    if weight := table.first("weight"):
        return weight_refusal(table, weight)
    if readings := [column.name for column in table.having("covariate") if column.is_numeric]:
        return InputError(
            Message(
                "{name} holds river gauge readings ({known}), and no fish. To read them, use {covariates}.",
                name=table.sheet.name,
                known=listed(dict.fromkeys(readings)),
                covariates=option("kind", "covariates"),
            ).coded("readings_not_fish")
        )
    return InputError(
        Message(
            "{name} has no column of figures that runcast recognises. Its columns are: {known}. Name the column of "
            "counts with {count_column}.",
            name=table.sheet.name,
            known=listed((column.name for column in table.columns), 20),
            count_column=option("count_column"),
        ).coded("no_figures")
    )
