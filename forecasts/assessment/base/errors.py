"""The errors of an assessment's annual figures, as the columns `cv` and `common_cv` of a stock's annual table."""

import pandas as pd

from forecasts.core.evidence import ANNUAL_ERRORS
from forecasts.core.lognormal import LARGEST_CV, cv_of, cv_of_range

KEY = ["quantity", "year", "size_class"]


def split_errors(quantity: str, own_sd: pd.DataFrame, common_sd: pd.DataFrame) -> pd.DataFrame:
    """Rows of CVs, from the log SDs (years by size classes) of the independent error and of the common error."""
    cvs = pd.DataFrame({"cv": cv_of(own_sd).stack(), "common_cv": cv_of(common_sd).stack()})
    return cvs.rename_axis(["year", "size_class"]).reset_index().assign(quantity=quantity)


def with_cvs(rows: pd.DataFrame, split: pd.DataFrame | None) -> pd.DataFrame:
    """Add the columns `cv` and `common_cv` to the estimates. Both are 0 for an exact figure.

    Unless the method has `split` its errors, a figure's 95% limits or standard error are treated as independent between
    years.
    """
    if split is None:
        from_limits = pd.Series(cv_of_range(rows.estimate, rows.lower, rows.upper), rows.index)
        rows = rows.assign(cv=from_limits.fillna(rows.se / rows.estimate), common_cv=0.0)
    else:
        rows = rows.merge(split.astype(rows[KEY].dtypes), on=KEY, how="left")
    cvs = rows[list(ANNUAL_ERRORS)].where(rows.estimate > 0).fillna(0)
    return rows.assign(**cvs.clip(upper=LARGEST_CV).round(4))
