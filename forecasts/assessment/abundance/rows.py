"""Estimates as an assessment's rows."""

from collections.abc import Sequence

import pandas as pd

from forecasts.assessment.abundance.uncertainty import Estimate
from forecasts.assessment.base.result import Row, row, yearly


def single(quantity: str, estimate: Estimate, year: int | None = None) -> Row:
    limits = (float(estimate.lower), float(estimate.upper))
    return row(quantity, float(estimate.estimate), year=year, se=float(estimate.se), limits=limits)


def frames(estimate: Estimate, shown: pd.Series | pd.DataFrame, columns: Sequence[str]) -> list[pd.DataFrame]:
    """The estimate, lower limit, upper limit and standard error as years by `columns`, blank where not `shown`."""
    cases = (estimate.estimate, estimate.lower, estimate.upper, estimate.se)
    return [pd.DataFrame(case.T, shown.index, columns).where(shown, axis=0) for case in cases]


def by_year(quantity: str, estimate: Estimate, shown: pd.Series | pd.DataFrame, columns: Sequence[str]) -> list[Row]:
    return yearly(quantity, *frames(estimate, shown, columns))
