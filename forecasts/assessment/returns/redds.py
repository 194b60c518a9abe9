"""Redd counts: the share of spawning above a fence, and redds as a measure of females (DFO Res. Doc. 94/3)."""

import pandas as pd

from forecasts.assessment.base.ols import fit_line
from forecasts.assessment.base.result import Row, row
from forecasts.assessment.base.river import River
from forecasts.core.messages import NotEnoughData


def share_of_redds_above(river: River) -> float:
    """The share of redds above the fence: as set, or else the mean over complete surveys, to three decimals."""
    if stated := river.settings.fence.redds_above:
        return stated
    above, below = river.column("redds", "above_fence"), river.column("redds", "below_fence")
    complete = river.column("redds", "complete").reindex(above.index) != 0
    share = round((above / (above + below))[complete].mean(), 3)
    if not share > 0:
        raise NotEnoughData("No complete survey in redds.csv has redds above the fence. Set redds_above under [fence].")
    return share


def redd_regression(
    river: River, released: pd.DataFrame, redds_above: float, warnings: list[str]
) -> tuple[list[Row], dict[str, pd.DataFrame]]:
    """Regress redds above the fence on the river's females, and return the result rows and the fitted line.

    The river's females are the females released at the fence, divided by the share of redds above the fence.
    """
    female = river.settings.biology.share_female
    if female is None or not river.has("redds", "above_fence"):
        return [], {}
    females = (female.small * released.small + female.large * released.large) / redds_above
    points = pd.DataFrame({"females": females, "redds": river.column("redds", "above_fence")}).dropna()
    if years := river.settings.fence.redd_years:
        points = points.loc[years.low : years.high]
    line = fit_line(points.females, points.redds)
    if line is None:
        warnings.append(
            "The redd regression is left out. It needs three years with both a redd count and a complete fence count."
        )
        return [], {}
    rows = [
        row("redd_intercept", line.intercept, se=line.intercept_stderr),
        row("redd_slope", line.slope, se=line.stderr),
        row("redd_adjusted_r_squared", 1 - (1 - line.rvalue**2) * (len(points) - 1) / (len(points) - 2)),
    ]
    return rows, {"redds": points.assign(fitted=line.intercept + line.slope * points.females)}
