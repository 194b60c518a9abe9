"""Keep a site's figures in one unit.

The first release stored thousands and hours as they were written. Where a site still has such figures, a new file is
stored in the same way, until somebody asks for the conversion with a file that replaces all of them.
"""

import numpy as np
import pandas as pd
from sqlite_utils import Database

from forecasts.core.messages import InputError, Message
from jobs.reading import Recipe
from jobs.reading.base.doubts import option
from jobs.reading.base.units import HOURS
from jobs.store import counts, recipes, tables

USUAL_ROD_DAY_HOURS = 8  # a judgement, which only serves to tell hours from rod days
KEYS = {
    "counts": ["site", "size_class", "end"],
    "removals": ["fishery", "size_class", "date"],
    "annual": ["quantity", "size_class", "year"],
}
FIGURES = {"counts": "count", "removals": "kept", "annual": "value"}


def may_differ_from_stored(db: Database, stock_id: str, recipe: Recipe) -> bool:
    converts = any(figure.scale != 1 or figure.effort_unit in HOURS for figure in recipe.figures)
    return converts and recipe.kind in KEYS and bool(recipes.unconverted_imports(db, stock_id, recipe.kind))


def reason_to_keep_units(db: Database, stock_id: str, recipe: Recipe, written: pd.DataFrame) -> Message | None:
    """Return the reason why the file must be stored unconverted, or None. `written` holds its unconverted rows."""
    keys, options = KEYS[recipe.kind], recipe.options
    stored = counts.current(db, stock_id) if recipe.kind == "counts" else tables.current(db, stock_id, recipe.kind)
    stored = stored[stored[keys[0]].isin(written[keys[0]])]
    for figure in recipe.figures:
        in_hours = HOURS.get(figure.effort_unit, 0) / (options.rod_day_hours or USUAL_ROD_DAY_HOURS)
        for name, column, factor in (
            (figure.column, FIGURES[recipe.kind], figure.scale),
            (figure.effort, "effort", in_hours),
        ):
            if factor in (0, 1) or not _is_unconverted(stored, written, keys, column, factor):
                continue
            old = stored[stored[column] > 0]
            replaces_all = len(old.merge(written.dropna(subset=column), on=keys)) == len(old)
            if replaces_all and (options.units == "converted" or (column == "effort" and options.rod_day_hours)):
                continue
            text = Message(
                "An earlier release stored '{column}' as it was written, without converting its unit, so this file "
                "must be stored in the same way. To convert the column, send one file with all of the stored figures, "
                "and use {converted}. Then check that the targets are in the new unit.",
                column=name,
                converted=option("units", "converted"),
            ).coded("units_as_stored")
            if options.units == "converted":
                raise InputError(text)
            return text
    return None


def _is_unconverted(stored: pd.DataFrame, written: pd.DataFrame, keys: list[str], column: str, factor: float) -> bool:
    """Return whether the stored figures are nearer to the file's figures as written than as converted.

    The comparison uses the days that both have, if there are any.
    """
    old, new = stored[stored[column] > 0], written[written[column] > 0]
    if old.empty or new.empty:
        return not old.empty and column == "effort"
    both = old.merge(new, on=keys)
    ratio = (
        (both[f"{column}_x"] / both[f"{column}_y"]).median()
        if len(both)
        else old[column].median() / new[column].median()
    )
    return bool(abs(np.log(ratio)) < abs(np.log(ratio / factor)))
