"""Compare a table with a recipe's layout, and either give each column its rule or say how the two differ."""

import re
from dataclasses import replace

from forecasts.core.messages import Message
from jobs.reading.base.column_roles import YEAR
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import listed, shown
from jobs.reading.base.table import Column, Measure, Table
from jobs.reading.base.units import Unit
from jobs.reading.base.vocabulary import MONTHS, fold
from jobs.reading.columns.combining import as_fate
from jobs.reading.layouts.one_run import is_chosen, run_names
from jobs.reading.recipe import ColumnRule, FigureRule, Layout, Misfit, Recipe

# A file may lack a column with one of these roles, unless the recipe reads figures from that column.
DISPENSABLE = ("note", "ignore", "covariate", "statistic", "other", "total", "count")


def layout_for(table: Table, recipe: Recipe) -> Layout | Misfit:
    """Return the recipe's layout for this table, extended to any new year or month, or else how the table differs."""
    layouts = sorted(recipe.tables, key=lambda layout: (layout.number != table.number, -layout.number))
    layouts = [_renamed(table, layout) for layout in layouts]
    differences = [_differences(table, layout) for layout in layouts]
    fewest = min(differences, key=len)
    return misfit(table, fewest[0]) if fewest else layouts[differences.index(fewest)]


def misfit(table: Table, difference: Message) -> Misfit:
    text = Message("{name} is not laid out as expected. {difference}", name=table.sheet.name, difference=difference)
    return Misfit(text.coded("layout_changed", "grave"))


def _family(name: str) -> str:
    """Return what the headers of different years, or of different months, have in common."""
    words = fold(re.sub(r" #\d+$", "", name))
    return "(month)" if words in MONTHS else YEAR.sub("(year)", re.sub(r"(?<=[a-z])(?=\d{4})", " ", words))


def _renamed(table: Table, layout: Layout) -> Layout:
    """Return the layout under this table's headers, which may differ in case, spacing, year or month."""
    keys = {column.key for column in table.columns}
    if keys == {rule.name for rule in layout.columns}:
        return layout
    old = [rule.name for rule in layout.columns]
    spelled = {fold(name): name for name in old if name not in keys}
    families = {_family(name): name for name in old}
    models = {}
    for column in table.columns:
        of_a_period = column.heading.year or column.heading.month
        sibling = families.get(_family(column.key)) if of_a_period else None
        if model := column.key if column.key in old else spelled.pop(fold(column.key), sibling):
            models[column] = model
    replaced = {_family(model) for model in models.values()}
    absent = [name for name in old if name not in models.values()]
    gone = {name for name in absent if _family(name) in replaced and "(" in _family(name)}

    def now_called(name: str, beside: Column) -> str:
        heirs = [column for column, model in models.items() if model == name]
        return min(heirs, key=lambda heir: heir.heading.year != beside.heading.year).key if heirs else name

    def rewritten(figure: FigureRule, column: Column) -> FigureRule:
        plus = tuple(now_called(name, column) for name in figure.plus)
        return replace(figure, column=column.key, plus=plus, effort=now_called(figure.effort, column))

    rules = {rule.name: rule for rule in layout.columns}
    columns = [replace(rules[model], name=column.key) for column, model in models.items()]
    figures: list[FigureRule] = []
    for figure in layout.figures:
        heirs = [rewritten(figure, column) for column, model in models.items() if model == figure.column]
        figures += heirs or [figure] * (figure.column not in gone)
    return replace(
        layout,
        columns=(*columns, *(rules[name] for name in absent if name not in gone)),
        figures=tuple(figures),
        fish_counts=tuple(now_called(name, table.columns[0]) for name in layout.fish_counts),
    )


def _differences(table: Table, layout: Layout) -> list[Message]:
    """Return the ways in which a table differs from a layout.

    A new column that is empty or holds remarks is ignored, and so is the loss of a column that was not used.
    """
    columns, rules = {column.key: column for column in table.columns}, {rule.name: rule for rule in layout.columns}
    read = {name for figure in layout.figures for name in (figure.column, figure.effort, *figure.plus)}
    missing = [name for name in rules if name not in columns and (name in read or rules[name].role not in DISPENSABLE)]
    new = [
        column.name
        for key, column in columns.items()
        if key not in rules and column.heading.role not in ("note", "ignore") and column.filled().any()
    ]
    for key in (key for key in columns if key in rules):
        parts = [part.name for part in columns[key].parts] if columns[key].plus else []
        missing += [name for name in rules[key].parts if name not in parts]
        new += [name for name in parts if name not in rules[key].parts]
    if missing and new:
        lacks = Message("It lacks {n:this column|these columns}: {old}.", n=len(missing), old=listed(missing))
        has = Message("It has {n:this new column|these new columns}: {new}.", n=len(new), new=listed(new))
        return [Message("{first} {second}", first=lacks, second=has)] * len(missing + new)
    return [no_column(name) for name in missing] + [Message("It has a new column '{new}'.", new=name) for name in new]


def no_column(name: str) -> Message:
    return Message("It has no column '{old}'.", old=shown(name))


def with_roles(table: Table, layout: Layout) -> Table:
    rules = {rule.name: rule for rule in layout.columns}
    columns = [_with_rule(column, rules[column.key]) if column.key in rules else column for column in table.columns]
    return replace(table, columns=columns)


def _with_rule(column: Column, rule: ColumnRule) -> Column:
    if rule.role != column.heading.role:
        column = as_fate(column) if rule.role == "fate" else column.with_role(rule.role)
    meaning = replace(column.heading, size_class=rule.size_class or None, cumulative=rule.cumulative)
    return replace(column, heading=meaning)


def lone_species(table: Table, column: Column, options: ReadOptions) -> str:
    """Return the single species or run that a column names, or "" if an option chooses among its values."""
    if column.heading.role != "species" or is_chosen(table, column, options):
        return ""
    return next(iter(run_names(column.cells.texts).values()), "")


def check_species(table: Table, layout: Layout, options: ReadOptions) -> None:
    held = {rule.name: rule.holds for rule in layout.columns}
    for column in table.columns:
        old, new = held.get(column.key), lone_species(table, column, options)
        if old and new and fold(old) not in run_names(column.cells.texts):
            about = {"column": column.name, "old": shown(old), "new": shown(new)}
            raise misfit(table, Message("The column '{column}' used to hold {old}, but now holds {new}.", **about))


def measures_in(table: Table, layout: Layout) -> tuple[Table, list[Measure]]:
    """Return the table, with any columns that are added up joined into one, and the columns to read."""

    def called(key: str, role: str = "") -> Column:
        named = [column for column in table.columns if column.key == key]  # there are two if a count is split by fate
        if not named:
            raise misfit(table, no_column(key))
        return min(named, key=lambda column: column.heading.role != role)

    measures = []
    for figure in layout.figures:
        column = called(figure.column, figure.quantity)
        if parts := [called(key) for key in figure.plus]:
            table = table.joining([column, *parts], column := replace(column, plus=(*column.plus, *parts)))
        effort = called(figure.effort) if figure.effort else None
        units = [(column, Unit(figure.unit, figure.scale))]
        for checked, unit in units + (
            [(effort, effort.heading.unit._replace(name=figure.effort_unit))] if effort else []
        ):
            if checked.heading.unit != unit and checked.filled().any():
                raise misfit(
                    table, Message("The column '{column}' is in a different unit than before.", column=checked.name)
                )
        measures.append(Measure(column, figure.quantity or None, figure.site or None, effort))
    return table, measures
