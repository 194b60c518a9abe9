"""The fence method."""

import numpy as np
import pandas as pd

from forecasts.assessment.base.catches import angling_deaths, check_survivors, removed
from forecasts.assessment.base.eggs import eggs_from, percent_of_requirement
from forecasts.assessment.base.prerequisites import require
from forecasts.assessment.base.result import Assessment, Row, Section, listed, row, with_total, yearly
from forecasts.assessment.base.river import River
from forecasts.assessment.returns.before_fence import back_calculate
from forecasts.assessment.returns.fence_counts import season_counts
from forecasts.assessment.returns.redds import redd_regression, share_of_redds_above


def assess_fence(river: River, *, refill: bool = False) -> Assessment:
    """Returns, spawners and eggs by year, from a counting fence that part of the run never reaches.

    With f the share of fishing above the fence, r the share of redds above it, and H the fish killed by anglers and
    First Nations fisheries (DFO Res. Doc. 94/3):

        above = count - broodstock - fence deaths - f H        below = above (1 - r) / r
        spawners = above + below                               returns = count + below + (1 - f) H + commercial

    Parameters
    ----------
    river
        A river with the table `fence`. f and r come from its settings, or from `angling_distribution` and `redds`.
    refill
        Fill incomplete years from the angling catch, even where `fence_adjusted` has a figure.
    """
    require("fence", river)
    warnings: list[str] = []
    fishing_above, redds_above = _share_of_fishing_above(river), share_of_redds_above(river)
    counts = season_counts(river, fishing_above, refill, warnings)
    count, years = counts.count, counts.count.index

    angled = _angled(river, years, warnings)
    harvest = angled + removed(river, "first_nations", years, warnings)
    released = (
        count - removed(river, "broodstock", years, warnings) - removed(river, "fence_mortality", years, warnings)
    )
    above = released - fishing_above * harvest
    check_survivors(
        above, count, "Check that year's removals. If its count was partial, set complete to 0 in fence.csv."
    )
    below = above * (1 - redds_above) / redds_above
    returns = count + below + (1 - fishing_above) * harvest + removed(river, "commercial", years, warnings)

    early_returns, early_spawners = back_calculate(river, river.by_size("fence").index[0], warnings)
    every_return, spawners = pd.concat([early_returns, returns]), pd.concat([early_spawners, above + below])
    redd_rows, redd_curves = redd_regression(river, released.drop(counts.estimated), redds_above, warnings)
    shares = [row("fishing_above_percent", 100 * fishing_above), row("redds_above_percent", 100 * redds_above)]
    sections = [
        *_run(river, every_return, spawners, counts.se / redds_above),
        Section(
            "Fence count, and spawners above and below the fence",
            yearly("fence_count", count) + yearly("spawners_above", above) + yearly("spawners_below", below),
        ),
        Section(
            "Angling exploitation rate, in the whole river and above the fence",
            yearly("exploitation_percent", 100 * angled / returns.replace(0, np.nan))
            + yearly("exploitation_above_percent", 100 * fishing_above * angled / count.replace(0, np.nan)),
        ),
        Section("Wild and hatchery fish", _origins(river, returns)),
        Section(
            "Shares above the fence, and regressions (fill: fence count on angling catch; redd: redds on females)",
            shares + counts.rows + redd_rows,
            "list",
        ),
    ]
    return Assessment("fence", river.name, sections, warnings=warnings, curves=redd_curves)


def wild_share(river: River) -> pd.DataFrame:
    """The share of fish seen at the fence that had no fin clip."""
    return 1 - river.by_size("fence", "{}_clipped") / river.by_size("fence").replace(0, np.nan)


def _share_of_fishing_above(river: River) -> float:
    """The share of fishing above the fence: as set, or else the mean over years, to three decimals."""
    stated = river.settings.fence.fishing_above
    return round(river.column("angling_distribution", "percent_above").mean() / 100, 3) if stated is None else stated


def _angled(river: River, years: pd.Index, warnings: list[str]) -> pd.DataFrame:
    deaths = angling_deaths(river).reindex(years)
    if len(gaps := years[deaths.isna().any(axis=1)]):
        warnings.append(f"angling.csv has no catch for {listed(gaps)}, so zero is assumed.")
    return deaths.fillna(0)


def _run(river: River, returns: pd.DataFrame, spawners: pd.DataFrame, se: pd.DataFrame) -> list[Section]:
    """The sections of results for the run.

    Only an incomplete year has a standard error. Both sizes are estimated from the same fishery, so their errors are
    added.
    """
    eggs, egg_se = eggs_from(spawners, river.settings), eggs_from(se, river.settings)
    met, met_se = (percent_of_requirement(figures, river.settings) for figures in (eggs, egg_se))
    return [
        Section(
            "Returns and spawners",
            yearly("returns", with_total(returns), se=with_total(se))
            + yearly("spawners", with_total(spawners), se=with_total(se)),
        ),
        Section("Egg deposition", yearly("eggs", eggs, se=egg_se) + yearly("requirement_met_percent", met, se=met_se)),
    ]


def _origins(river: River, returns: pd.DataFrame) -> list[Row]:
    wild = wild_share(river).reindex(returns.index)
    return yearly("hatchery_percent", 100 * (1 - wild)) + yearly("wild_returns", with_total(returns * wild))
