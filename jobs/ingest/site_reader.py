"""Read a site's file as its earlier files were read.

A recipe that a person confirmed is followed exactly, and a file that no longer fits it waits for a person to check it.
Options that were only given on the command line, or to the API, are tried again on a file with the same columns. If
they do not suit that file, it is read without them, with a warning, because scripts rely on that.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from sqlite_utils import Database

from forecasts.core.messages import InputError, Message, either
from jobs.reading import Document, Misfit, Reading, ReadOptions, Recipe
from jobs.reading.base.doubts import in_words, option
from jobs.reading.base.options import NO_OPTIONS
from jobs.reading.base.vocabulary import fold
from jobs.reading.detect.measures import NOT_WHOLE_FISH
from jobs.reading.reader import CHOOSE_COLUMNS
from jobs.settings import SiteSettings, Stock
from jobs.store import recipes
from jobs.store.recipes import StoredRecipe

OF_ONE_FILE = ("left_out_days", "units")
# Options that one file's cells settle for the next file, even though nobody has confirmed them.
CARRIED = ("date_order", "decimal", "sum_of_others", "full_day")
SHAPE_FIGURES = ("large_cm", "rod_day_hours")  # options that change what a stored figure means
# The columns of runcast's own layouts, which need no recipe.
OWN_COLUMNS = re.compile(
    r"date|week (ending|starting)|start|end|site|size class|count|effort|count status|gap reason|(crew )?note"
    r"|year|quantity|name|value|returns|spawners|(common )?cv|fishery|kept|released"
)


@dataclass(frozen=True)
class SiteReading:
    """The result of reading a site's file.

    `asked` holds the options from the settings and the sender, and `followed` is the earlier recipe that was used.
    """

    reading: Reading
    asked: ReadOptions
    followed: StoredRecipe | None = None

    def warning(self, text: Message) -> "SiteReading":
        return replace(self, reading=replace(self.reading, warnings=(text, *self.reading.warnings)))


class SiteReader:
    """Reads files for one site or stock. `as_rows` is for a program's rows, to which saved options do not apply."""

    def __init__(self, db: Database, stock: Stock, chosen: SiteSettings | None, today: date, as_rows: bool) -> None:
        self.db, self.stock, self.chosen, self.today, self.as_rows = db, stock, chosen, today, as_rows
        self.site = chosen or (next(iter(stock.sites.values())) if len(stock.sites) == 1 else None)
        self.prefer = "counts" if chosen and chosen.kind == "camp" else None

    def home_of(self, kind: str) -> str:
        """Return the site under which a recipe of this kind is stored, or "" for the stock as a whole."""
        return self.site.id if self.site and (self.chosen or kind == "counts") else ""

    def read(self, document: Document, options: ReadOptions, is_watched: bool) -> SiteReading:
        """Read a file by the first earlier recipe that fits it, or else as a new layout.

        With `is_watched`, a person sees the result before it is stored, so a new layout gets only a warning.
        """
        known = [(stored, self._recipe(stored)) for stored in self._stored()]
        misfits = []
        for stored, recipe in sorted(known, key=lambda pair: pair[1].kind != (options.kind or "counts")):
            if not (misfit := document.misfit(recipe)):
                try:
                    return self._as_before(document, options, stored, recipe)
                except Misfit as error:
                    misfit = error
            if stored.site == self.home_of(recipe.kind) and not self.as_rows:
                misfits.append((stored, recipe, misfit))
        return self._as_new(document, options, misfits, is_watched)

    def _with_settings(self, document: Document, options: ReadOptions) -> SiteReading:
        """Read a file with the options saved in the settings.

        The stock's saved options apply only to counts, as do the options of a lone site that the sender did not name.
        """
        if self.chosen or self.as_rows:
            options = (self.chosen.read if self.chosen and not self.as_rows else NO_OPTIONS).merged(options)
            return SiteReading(document.read(options, prefer=self.prefer), options)
        if self._saved_options() != NO_OPTIONS:
            with suppress(InputError):  # the saved options may be what the file needs; if not, it is refused below
                if (plain := document.read(options)).kind != "counts":
                    return SiteReading(plain, options)
        return SiteReading(document.read(self._saved_options().merged(options)), options)

    def read_otherwise(self, new: Recipe) -> int | None:
        """Return the number of the last import with this recipe's columns, if it read different figures from them."""
        for stored in sorted(self._stored(), key=lambda stored: -(stored.import_id or 0)):
            old = self._recipe(stored)
            if stored.site and (old.kind, _names(old)) == (new.kind, _names(new)):
                changed = any(getattr(old.options, key) != getattr(new.options, key) for key in SHAPE_FIGURES)
                return stored.import_id if changed or not _read(old) & _read(new) else None
        return None

    def _saved_options(self) -> ReadOptions:
        if self.chosen:
            return self.chosen.read
        return self.stock.read.merged(self.site.read) if self.site else self.stock.read

    def _stored(self) -> list[StoredRecipe]:
        stored = recipes.in_force(self.db, self.stock.id, [self.home_of("counts"), ""])
        return [saved for saved in stored if saved.site or not self.chosen or saved.recipe["kind"] == "counts"]

    def _recipe(self, stored: StoredRecipe) -> Recipe:
        """Return a stored recipe without the options that were true of only one file or one year."""
        recipe = Recipe.from_dict(stored.recipe, str(stored.import_id)).without(*OF_ONE_FILE)
        recipe = recipe if recipe.options.year == self.today.year else recipe.without("year")
        if stored.confirmed:
            return recipe
        dated = [key for key, value in recipe.options.given().items() if re.search(r"\b(19|20)\d\d\b", str(value))]
        detected = ReadOptions(**{key: value for key, value in recipe.found.given().items() if key in CARRIED})
        return replace(recipe.without("size_class", *set(dated) - {"year", "excel_origin"}), found=detected)

    def _as_before(self, document: Document, options: ReadOptions, stored: StoredRecipe, recipe: Recipe) -> SiteReading:
        if stored.confirmed:
            asked = self.chosen.read.merged(options) if self.chosen and not self.as_rows else options
            saved = self._saved_options().without(*CHOOSE_COLUMNS, "sheet", "where", *recipe.options.given())
            options = saved.merged(options) if stored.site and not self.as_rows else options
            return SiteReading(document.read(options, recipe=recipe), asked, stored)
        carried = recipe.all_options.without(*self._saved_options().given())
        if carried == NO_OPTIONS:
            return self._with_settings(document, options)
        plain = _attempt(lambda: self._with_settings(document, options))
        is_as_released = options != NO_OPTIONS or self.as_rows
        if isinstance(plain, SiteReading) and (is_as_released or plain.reading.kind != recipe.kind):
            may_be_the_same_gauge = recipe.kind == "covariates" and NOT_WHOLE_FISH in _grave(plain)
            if not may_be_the_same_gauge:
                return plain
        again = _attempt(lambda: self._with_settings(document, carried.merged(options)))
        about = {"number": stored.import_id, "options": in_words(carried)}
        if isinstance(plain, InputError):
            if isinstance(again, InputError):
                raise again if options == NO_OPTIONS else plain
            return replace(again, asked=again.asked.without(*carried.given()).merged(options), followed=stored)
        if isinstance(again, SiteReading) and again.reading.rows.equals(plain.reading.rows):
            return replace(again, asked=plain.asked, followed=stored)
        if isinstance(again, SiteReading) and _grave(again) <= _grave(plain):
            text = Message(
                "This file was read in the same way as import {number}, with these options: {options}.", **about
            )
            return replace(again, asked=plain.asked, followed=stored).warning(text.coded("read_as_before"))
        text = Message(
            "Import {number} had the same columns, and was read with these options: {options}. They do not suit this "
            "file, so it was read without them. Check the result.",
            **about,
        )
        return self._with_settings(document, options).warning(text.coded("not_read_as_before", "grave"))

    def _as_new(
        self,
        document: Document,
        options: ReadOptions,
        misfits: list[tuple[StoredRecipe, Recipe, Misfit]],
        is_watched: bool,
    ) -> SiteReading:
        result = _attempt(lambda: self._with_settings(document, options))
        may_wait = not is_watched and options == NO_OPTIONS
        if isinstance(result, InputError):
            guided = [misfit for stored, recipe, misfit in misfits if stored.confirmed or recipe.options.given()]
            if guided and is_watched and options == NO_OPTIONS and document.log.headed:
                raise InputError(Message("{first} {second}", first=guided[0].message, second=result.message))
            raise _question(guided[0]) if guided and may_wait and document.log.headed else result
        new = result.reading.recipe
        misfits = [(stored, recipe, misfit) for stored, recipe, misfit in misfits if recipe.kind == result.reading.kind]
        if not (new and misfits):
            return result
        is_standard_layout = all(OWN_COLUMNS.fullmatch(name) for name in _names(new))
        for stored, recipe, misfit in misfits:
            unused_before = _read(new) & (_names(recipe) - _read(recipe)) if recipe.options.count_column else set()
            read_otherwise = stored.confirmed and recipe.options.given() and _read(new) & _names(recipe)
            if unused_before or read_otherwise or (stored.confirmed and not is_standard_layout):
                if may_wait:
                    raise _question(misfit)
                return result.warning(Message("{terminal}", terminal=misfit.message).coded("layout_changed", "grave"))
        if is_standard_layout or self._saved_options().given():
            return result
        return result.warning(Message("{terminal}", terminal=misfits[0][2].message).coded("new_layout"))


def _attempt(read: Callable[[], SiteReading]) -> SiteReading | InputError:
    try:
        return read()
    except InputError as error:
        return error


def _grave(result: SiteReading) -> set[str]:
    return {text.code for text in result.reading.warnings if text.gravity == "grave"}


def _names(recipe: Recipe) -> set[str]:
    return {fold(rule.name) for layout in recipe.tables for rule in layout.columns}


def _read(recipe: Recipe) -> set[str]:
    return {fold(name) for figure in recipe.figures for name in (figure.column, *figure.plus)}


def _question(misfit: Misfit) -> Misfit:
    how = either(
        terminal=Message(
            "How should the file be read? Confirm that on the river's Data page, or import the file with {recipe} or "
            "with any reading option, such as {kind}.",
            recipe=option("recipe"),
            kind=option("kind"),
        ),
        page=Message("How should the file be read?"),
    )
    return Misfit(Message("{first} {second}", first=misfit.message, second=how).coded("layout_changed", "grave"))
