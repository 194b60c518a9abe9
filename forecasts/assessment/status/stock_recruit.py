"""The stock-recruit method."""

import numpy as np
import pandas as pd

from forecasts.assessment.base.eggs import egg_requirement, eggs_from
from forecasts.assessment.base.ols import fit_line
from forecasts.assessment.base.prerequisites import require
from forecasts.assessment.base.result import Assessment, Row, Section, listed, row
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import SIZES
from forecasts.assessment.returns.fence import wild_share
from forecasts.assessment.status.annual_series import annual_series, provenance
from forecasts.assessment.status.preseason import preseason
from forecasts.assessment.status.recruitment import BevertonHolt, RickerEstimate, fit_beverton_holt, fit_ricker
from forecasts.core.evidence import ALL
from forecasts.core.messages import NotEnoughData

FEWEST_PAIRS = 5  # a judgement


def assess_stock_recruit(river: River, *, source: str | None = None, wild: bool = False) -> Assessment:
    """Recruits R against the eggs per m² E that gave rise to them: curves, reference points, and next year's returns.

        Ricker (1954)   R = alpha E exp(-beta E)        Beverton and Holt (1957)   R = alpha E / (1 + beta E)

    Each size class is fitted, with lognormal errors, to the eggs laid in its brood year (DFO Res. Doc. 94/3, sections
    4.8 and 4.9). Replacement and maximum sustainable yield need recruits in the same unit as the stock, so the recruits
    of `all` are the eggs carried by the returns of both classes.

    Parameters
    ----------
    river
        A river with nine years of returns and spawners, eggs per fish, and a habitat area or an egg requirement.
    source
        The method that gives the annual series, or `reported`. By default, the `series` setting.
    wild
        Leave fin-clipped recruits out.
    """
    require("stock-recruit", river)
    settings, series = river.settings, annual_series(river, source, "returns", "spawners")
    area = (egg_requirement(settings) or np.nan) / settings.requirement.eggs_per_m2
    area = settings.requirement.habitat_m2 or area
    years = slice(settings.stock_recruit.first_year, None)
    returns = series.by_year("returns").loc[years, list(SIZES)]
    eggs = series.by_year("eggs").loc[years, ALL] / area
    warnings = list(series.warnings)
    counted = returns * _wild(river, returns.index, warnings) if wild else returns
    lags = settings.stock_recruit.lags.by_name()
    recruits = pd.DataFrame({size: counted[size].set_axis(counted.index - lags[size]) for size in SIZES})
    recruits[ALL] = eggs_from(recruits, settings)[ALL] / area

    ricker_rows: list[Row] = []
    beverton_holt_rows: list[Row] = []
    forecasts: list[Row] = []
    curves = {}
    for size in recruits:
        if (pairs := _pairs(eggs, recruits[size], size, warnings)) is None:
            continue
        stock, returned = pairs.eggs.to_numpy(), pairs.recruits.to_numpy()
        ricker, beverton_holt = fit_ricker(stock, returned), fit_beverton_holt(stock, returned)
        ricker_rows += [row("pairs", len(pairs), size), *_points("ricker", ricker, size)]
        beverton_holt_rows += _points("beverton_holt", beverton_holt, size)
        warnings += _cautions(ricker, beverton_holt, size)
        grid = np.linspace(0, 1.1 * stock.max(), 300)
        curves[size] = pairs
        curves[f"{size} curves"] = pd.DataFrame(
            {"Ricker": ricker.recruits(grid), "Beverton-Holt": beverton_holt.recruits(grid)}, grid
        )
        year = int(returns.index.max()) + 1
        if size in SIZES and (parent_eggs := eggs.get(year - lags[size], np.nan)) > 0:
            forecasts += preseason(stock, returned, parent_eggs, returns[size].iloc[-1], size, year)
    if not curves:
        raise NotEnoughData(warnings[-1])
    sections = [
        Section("Ricker curve: R = E exp(a (1 - E / b))", ricker_rows, "list"),
        Section("Beverton-Holt curve", beverton_holt_rows, "list"),
        Section("Next year's wild returns" if wild else "Next year's returns", forecasts, "list"),
        Section("Sibling regression: large returns on the previous year's small returns", _siblings(returns), "list"),
    ]
    note = (
        "The stock E is eggs laid per m². The recruits R are returning fish or, for the class 'all', the eggs per m² "
        "that the returns of both sizes carry. Limits are 95% credible limits, and a blank upper limit is unbounded. "
        "Measurement error in the eggs is ignored, which tends to bias the peak and MSY estimates low."
    )
    return Assessment("stock-recruit", river.name, sections, [provenance(series), note], warnings, curves)


def _wild(river: River, years: pd.Index, warnings: list[str]) -> pd.DataFrame:
    share = wild_share(river).reindex(years)
    if share.isna().all(axis=None):
        raise NotEnoughData("Wild returns need small_clipped and large_clipped in fence.csv.")
    if len(gaps := years[share.isna().any(axis=1)]):
        warnings.append(f"There is no count of fin clips for {listed(gaps)}, so all fish are assumed to be wild.")
    return share.fillna(1)


def _pairs(eggs: pd.Series, recruits: pd.Series, size: str, warnings: list[str]) -> pd.DataFrame | None:
    pairs = pd.DataFrame({"eggs": eggs, "recruits": recruits}).dropna()
    if len(zeros := pairs.index[(pairs <= 0).any(axis=1)]):
        warnings.append(
            f"The curves for {_class_name(size)} leave out {listed(zeros)}, because the eggs or the recruits of a "
            "brood are zero."
        )
    pairs = pairs.drop(zeros)
    if len(pairs) >= FEWEST_PAIRS and pairs.eggs.nunique() > 1:
        return pairs
    warnings.append(
        f"No curve is fitted for {_class_name(size)}. A fit needs {FEWEST_PAIRS} brood years with known recruits and "
        f"varying egg deposition, and the data have {len(pairs) or 'none'}."
    )
    return None


def _class_name(size: str) -> str:
    return "both sizes together" if size == ALL else f"{size} salmon"


def _points(model: str, curve: RickerEstimate | BevertonHolt, size: str) -> list[Row]:
    rows = []
    for name, values in (curve.parameters() | (curve.reference_points() if size == ALL else {})).items():
        if np.isfinite(values[0]):
            limits = np.nanquantile(values[1:], [0.025, 0.975], method="nearest")
            rows.append(row(f"{model}_{name}", values[0], size, limits=np.where(np.isinf(limits), np.nan, limits)))
    return rows


def _cautions(ricker: RickerEstimate, beverton_holt: BevertonHolt, size: str) -> list[str]:
    cautions: list[str] = []
    if ricker.beta[0] <= 0:
        cautions.append(
            f"For {_class_name(size)}, recruits per egg do not fall as eggs rise, so the Ricker curve has no peak."
        )
    elif size == ALL and ricker.alpha[0] <= 1:
        cautions.append("The stock does not replace itself at any size, so it has no sustainable yield.")
    if not beverton_holt.slope_identified:
        cautions.append(
            f"For {_class_name(size)}, recruits do not clearly rise with eggs, so the Beverton-Holt curve gives no "
            "estimate of the initial slope or MSY."
        )
    if not beverton_holt.ceiling_identified:
        cautions.append(
            f"For {_class_name(size)}, recruits do not clearly level off, so the Beverton-Holt curve gives no "
            "estimate of maximum recruitment or of reference points."
        )
    return cautions


def _siblings(returns: pd.DataFrame) -> list[Row]:
    pairs = pd.DataFrame({"small": returns.small.set_axis(returns.index + 1), "large": returns.large}).dropna()
    if (line := fit_line(pairs.small, pairs.large)) is None:
        return []
    return [
        row("sibling_slope", line.slope, "large", se=line.stderr),
        row("sibling_r_squared", line.rvalue**2, "large"),
        row("sibling_p_value", line.pvalue, "large"),
    ]
