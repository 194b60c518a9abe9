"""Read a file: find its tables, propose a recipe for them unless one is given, and apply it."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.reading.ages import ages_in, read_ages
from jobs.reading.apply import apply
from jobs.reading.base import limits
from jobs.reading.base.column_roles import DAILY_ROLES, WEEK_ROLES
from jobs.reading.base.doubts import option
from jobs.reading.base.log import FirstCumulativeTotal, ReadLog
from jobs.reading.base.options import AGES, NO_OPTIONS, ReadOptions
from jobs.reading.base.sheet import Sheet
from jobs.reading.base.table import Table
from jobs.reading.detect.proposal import detect
from jobs.reading.fitting import layout_for
from jobs.reading.formats.detect import open_sheets
from jobs.reading.layouts.captions import is_period
from jobs.reading.layouts.selection import named_sheets, plain_tables
from jobs.reading.recipe import Misfit, Recipe

# Changing one of these options may change which columns are read, so a new recipe is proposed.
CHOOSE_COLUMNS = ("kind", "count_column", "date_column", "column", "each_row", "duplicates", "units")


@dataclass(frozen=True, eq=False)
class Reading:
    """The result of reading a file.

    `rows` has the columns that `forecasts.core.evidence` defines for its kind, and `line`. Counts also have the three
    `CREW_COLUMNS`, if the file has anything in them. `recipe` would read the file again in the same way.
    """

    kind: str
    rows: pd.DataFrame
    warnings: tuple[Message, ...] = ()
    skipped: tuple[Message, ...] = ()
    first_totals: tuple[FirstCumulativeTotal, ...] = ()
    recipe: Recipe | None = None
    log: ReadLog = field(default_factory=ReadLog, repr=False)


class Document:
    """A file that is opened only once, and may be read in several ways. `log` is the log of the last attempt."""

    def __init__(self, data: bytes, name: str) -> None:
        self.data, self.name, self.log = data, name, ReadLog()
        self._opened: dict[str | None, tuple[list[Sheet], ReadLog]] = {}

    @classmethod
    def at(cls, path: Path) -> Self:
        try:
            with path.open("rb") as file:
                limits.check_bytes(path.stat().st_size, path.name)
                return cls(file.read(limits.MAX_FILE_BYTES + 1), path.name)
        except OSError as error:
            text = Message("{name} cannot be opened: {cause}. Check the path.", name=str(path), cause=error.strerror)
            raise InputError(text.coded("cannot_open")) from error

    def read(
        self, options: ReadOptions = NO_OPTIONS, *, prefer: str | None = None, recipe: Recipe | None = None
    ) -> Reading:
        """Read the whole file, or refuse the whole file. With a `recipe`, `options` are changes to that recipe.

        `prefer="counts"` reads a table of fish kept or released as a catch, unless `options` give a kind.
        """
        if recipe:
            before = replace(recipe.options, kind=recipe.kind)
            if all(options.within(before, key) for key in CHOOSE_COLUMNS):
                return self._follow(replace(recipe, options=recipe.options.extended(options)), bool(options.year))
            options = recipe.all_options.extended(options)
        if options.kind == AGES:
            return Reading("annual", read_ages(self.data, self.name))
        try:
            return self._detect(options, prefer)
        except InputError:
            is_dated = any(table.first(*DAILY_ROLES, *WEEK_ROLES, "month") for table in self.log.headed)
            if options.kind in (None, "annual") and not is_dated and (ages := self.ages()) is not None:
                return Reading("annual", ages, log=self.log)
            raise

    def ages(self) -> pd.DataFrame | None:
        """Return any returns by age in the sheets that were last read, as rows of the annual table."""
        with suppress(InputError):
            return ages_in(named_sheets(self.log.sheets, self.name, self.log.options))
        return None

    def _detect(self, options: ReadOptions, prefer: str | None) -> Reading:
        self.log = ReadLog(options)
        sheets = self._sheets(options)
        tables = plain_tables(sheets, self.name, options, self.log)
        recipe, tabs = detect(tables, options, prefer, self.log), {table.sheet.tab or "" for table in tables}
        if len(sheets) > 1 and len(tabs) == 1 and not is_period(min(tabs)):
            recipe = replace(recipe, sheet=min(tabs))
        return self._apply(tables, recipe)

    def misfit(self, recipe: Recipe) -> Misfit | None:
        """Return how the file's columns differ from a recipe's, or None if they fit."""
        try:
            layouts = [layout_for(table, recipe) for table in self._tables_under(recipe)]
        except InputError as error:
            return Misfit(error.message)
        misfits = [layout for layout in layouts if isinstance(layout, Misfit)]
        return misfits[0] if len(misfits) == len(layouts) else None

    def _follow(self, recipe: Recipe, year_is_given: bool) -> Reading:
        tables = self._tables_under(recipe)
        if recipe.options.year and not year_is_given:
            text = Message(
                "Dates with no year were put in {year}, as the recipe says. For another year, use {option}.",
                year=recipe.options.year,
                option=option("year"),
            )
            self.log.warn(text.coded("year_from_recipe"))
        return self._apply(tables, recipe)

    def _tables_under(self, recipe: Recipe) -> list[Table]:
        self.log, options = ReadLog(recipe.options, follows_recipe=True), recipe.all_options
        sheets = self._sheets(options)
        if not options.sheet and any(sheet.tab == recipe.sheet for sheet in sheets):
            options = replace(options, sheet=recipe.sheet)
        return plain_tables(sheets, self.name, options, self.log)

    def _sheets(self, options: ReadOptions) -> list[Sheet]:
        if options.encoding not in self._opened:
            log = ReadLog()
            self._opened[options.encoding] = open_sheets(self.data, self.name, options, log), log
        sheets, log = self._opened[options.encoding]
        self.log.warnings += log.warnings
        self.log.sheets = sheets
        return sheets

    def _apply(self, tables: list[Table], recipe: Recipe) -> Reading:
        log = self.log
        rows = apply(tables, recipe, log)
        recipe = replace(recipe, found=recipe.found.extended(log.settled()))
        notes = tuple(log.warnings), tuple(log.skipped), tuple(log.first_totals)
        return Reading(recipe.kind, rows, *notes, recipe, log)


def read(
    data: bytes,
    name: str,
    options: ReadOptions = NO_OPTIONS,
    *,
    prefer: str | None = None,
    recipe: Recipe | None = None,
) -> Reading:
    """Read a file's bytes. The format is detected from the bytes, and `name` is used only in messages."""
    return Document(data, name).read(options, prefer=prefer, recipe=recipe)


def read_path(path: Path | str, options: ReadOptions = NO_OPTIONS) -> Reading:
    return Document.at(Path(path)).read(options)
