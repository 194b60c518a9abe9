"""Estimates as an assessment's rows."""

from collections.abc import Sequence

import pandas as pd

from forecasts.assessment.abundance.uncertainty import Estimate
from forecasts.assessment.base.result import Row, row, yearly


def single(quantity: str, found: Estimate, year: int | None = None) -> Row:
    limits = (float(found.lower), float(found.upper))
    return row(quantity, float(found.estimate), year=year, se=float(found.se), limits=limits)


def frames(found: Estimate, shown: pd.Series | pd.DataFrame, columns: Sequence[str]) -> list[pd.DataFrame]:
    """The estimate, lower limit, upper limit and standard error as years by `columns`, blank where not `shown`."""
    cases = (found.estimate, found.lower, found.upper, found.se)
    return [pd.DataFrame(case.T, shown.index, columns).where(shown, axis=0) for case in cases]


def by_year(quantity: str, found: Estimate, shown: pd.Series | pd.DataFrame, columns: Sequence[str]) -> list[Row]:
    return yearly(quantity, *frames(found, shown, columns))
