"""Give each annual figure the error that its file states, as a CV."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from forecasts.core.evidence import ALL, ANNUAL_ERRORS, RESULTS
from forecasts.core.lognormal import LARGEST_CV, cv_of_range
from forecasts.core.messages import Message
from jobs.reading.base.column_roles import heading
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.columns.annual import StatedError, stated_error
from jobs.reading.columns.series import LongTable

Stated = dict[str, tuple[float, StatedError]]  # by kind


def errors_apart(long: LongTable, options: ReadOptions) -> tuple[LongTable, pd.DataFrame]:
    """Return the figures, and separately the errors that are not blank, each with its `StatedError` as `error`."""
    names = long.frame["quantity"]
    stated = {name: error for name in names.cat.categories if (error := stated_error(heading(name, options)))}
    if names.isin(stated).all():  # with no figures, they are unknown quantities like any other
        stated = {}
    is_error = names.isin(stated)
    errors = long.frame[is_error & long.frame["value"].notna()]
    figures = replace(long, frame=long.frame.assign(quantity=names.cat.remove_categories(list(stated))))
    return figures.keep(~is_error.to_numpy()), errors.assign(error=[stated[name] for name in errors["quantity"]])


def stated_cvs(figures: LongTable, errors: pd.DataFrame, log: ReadLog) -> dict[str, pd.Series]:
    """Return each figure's `cv` and `common_cv`, if the file states any."""
    if errors.empty:
        return {}
    errors, faults, place = _without_false_percentages(errors, figures, log), list[Message](), None
    by_year, used = dict(list(errors.groupby("start"))), set()
    cvs = {name: np.full(len(figures), np.nan) for name in ANNUAL_ERRORS}
    for at, figure in enumerate(figures.frame.itertuples()):
        stated: dict[str, Stated] = {name: {} for name in ANNUAL_ERRORS}
        # An error for the figure's own size class comes last, so it overrides an error for the whole line.
        near = by_year.get(figure.start, errors[:0]).itertuples()
        for row in sorted(near, key=lambda row: row.size_class == figure.size_class):
            if _is_of(row, figure):
                stated["common_cv" if row.error.is_common else "cv"][row.error.kind] = row.value, row.error
                used.add(row.Index)
        for name, by_kind in stated.items():
            cvs[name][at] = _cv(figure.value, by_kind, faults)
        place = place or (figures.place(at) if faults else None)
    if faults:
        text = Message(
            "{place}: the figure was read without its error. {cause} This affects {n:,} {n:error|errors}.",
            place=place,
            n=len(faults),
            cause=faults[0],
        )
        log.warn(text.coded("error_not_used"))
    log.skip_lines(
        Message("errors that do not belong to any returns, spawners or eggs"), errors["line"].drop(list(used))
    )
    if (cvs["cv"] > 0).any() and np.isnan(cvs["common_cv"]).all():
        log.warn(
            Message(
                "The errors are read as each year's own, independent error, so a poorly known year gets less weight. "
                "An error that all years share makes the advice more cautious. To give a shared error, use a column "
                "common_cv, or common_lower and common_upper."
            ).coded("errors_read_as_independent", "minor")
        )
    return {name: pd.Series(column) for name, column in cvs.items() if not np.isnan(column).all()}


def _without_false_percentages(errors: pd.DataFrame, figures: LongTable, log: ReadLog) -> pd.DataFrame:
    """Drop percentage CVs that are all under 1, with a warning.

    A workbook stores a cell that shows 15% as 0.15. Under the header "CV (%)", that would look almost exact.
    """
    is_percent = np.array([error.is_percent for error in errors["error"]])
    if not 0 < errors["value"][is_percent].max() < 1:
        return errors
    text = Message(
        "In {name}, every CV is under 1%, so none was used. If they are fractions, take the % out of their header.",
        name=figures.tables[0].sheet.name,
    )
    log.warn(text.coded("cv_under_one_percent"))
    return errors[~is_percent]


def _is_of(error: Any, figure: Any) -> bool:
    same_line = (error.table, error.line) == (figure.table, figure.line)
    if figure.quantity not in RESULTS or error.error.quantity not in (None, figure.quantity):
        return False
    if error.size_class == figure.size_class:
        return same_line or error.error.quantity is not None
    return same_line and error.size_class == ALL and error.error.kind == "cv"


def _cv(figure: float, stated: Stated, faults: list[Message]) -> float:
    """Return the CV as given, or else from the standard error, or else from the range.

    An error that cannot be right is added to `faults`, and gives NaN.
    """
    values = {kind: value / (100 if error.is_percent else 1) for kind, (value, error) in stated.items()}
    if not values or not figure:
        return np.nan
    if min(values.get("cv", 0), values.get("se", 0)) < 0:
        faults.append(Message("An error cannot be negative."))
    elif values.get("cv", 0) > LARGEST_CV:
        faults.append(
            Message(
                "A CV of {cv:g} is too large. Give it as a fraction, such as 0.2 for 20%, or put % in its header.",
                cv=values["cv"],
            )
        )
    elif "cv" in values or "se" in values:
        return values["cv"] if "cv" in values else min(values["se"] / figure, LARGEST_CV)
    elif values.get("lower", np.inf) <= figure <= values.get("upper", -np.inf):
        level = int(stated["upper"][1].level) / 100
        return round(float(cv_of_range(np.float64(figure), np.float64(values["lower"]), values["upper"], level)), 4)
    else:
        faults.append(Message("A range needs both its ends, and the figure must lie between them."))
    return np.nan
