"""Checks on a fit and on its chains. A problem makes the result unsound; a caution only qualifies it."""

import numpy as np
import pandas as pd

from forecasts.assessment.abundance.fit import Fit
from forecasts.assessment.abundance.indices import SIGMA_OF
from forecasts.assessment.abundance.parameters import POSITION, SIGMAS, TO_NATURAL
from forecasts.assessment.abundance.uncertainty import Uncertainty
from forecasts.assessment.base.result import listed
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import SIZES
from forecasts.core.arrays import Array
from forecasts.core.messages import Message

MISFIT = "misfit"  # the code of the warning that a series is fitted poorly

# These thresholds are all judgements.
MAX_IDENTIFIED_SE = 3  # on a log or logit scale, where it puts the limits 350 times above and below
MAX_CATCH_RATE = 0.95  # the largest credible share of the run that anglers catch
SAME_FIT = 2  # log-likelihood units within which two optima fit about as well
OVERDISPERSED = 2  # residuals, in sigmas
NEAR_BOUND_SD = 0.3  # from a bound to the 1% or 99% point, in standard deviations
R_HAT, FEWEST_EFFECTIVE, DIVERGENT_SHARE = 1.05, 100, 0.01


def fit_problems(fit: Fit, catch_rates: pd.DataFrame) -> list[str]:
    problems = [*_catch_rates(catch_rates), *_bounds(fit), *_multimodal(fit)]
    if len(vague := fit.table[fit.table.free & ~fit.table.on_bound & ~(fit.table.se < MAX_IDENTIFIED_SE)]):
        problems.append(f"The data do not identify {named(vague)}. {_remedy(vague)}")
    if not fit.converged:
        problems.append("The optimiser did not converge. Fix the values of some parameters, or simplify the model.")
    return problems


def chain_problems(table: pd.DataFrame, divergences: int, draws: int) -> list[str]:
    problems: list[str] = []
    if len(apart := table[~(table.r_hat < R_HAT)]):
        problems.append(
            f"The chains have not converged for {named(apart)}: R-hat reaches {apart.r_hat.max():.2f}. Raise "
            "--effective-draws, or simplify the model."
        )
    elif len(few := table[~(table.effective >= FEWEST_EFFECTIVE)]):
        problems.append(
            f"There are fewer than {FEWEST_EFFECTIVE} effective draws of {named(few)}. Raise --effective-draws."
        )
    if divergences > DIVERGENT_SHARE * draws:
        problems.append(
            f"The sampler diverged in {divergences:,} of {draws:,} draws, so it has missed part of the posterior. "
            "Give the sigmas fixed values or priors."
        )
    return problems


def chain_cautions(table: pd.DataFrame, vectors: Array, divergences: int) -> list[str]:
    cautions: list[str] = []
    draws = vectors[:, table.index]
    room = np.minimum(np.quantile(draws, 0.01, axis=0) - table.low, table.high - np.quantile(draws, 0.99, axis=0))
    if len(cut := table[(room < NEAR_BOUND_SD * draws.std(axis=0)) & (table.link != "logit")]):
        cautions.append(f"The posterior reaches a bound for {named(cut)}, so the credible limits depend on that bound.")
    if divergences:
        cautions.append(
            f"The sampler diverged in {divergences:,} of {len(vectors):,} draws, so the tails of the posterior may be "
            "slightly biased."
        )
    return cautions


def misfits(fit: Fit, residuals: pd.DataFrame) -> list[str]:
    spread = residual_spread(residuals)
    times = spread / np.exp(fit.vector[[POSITION[sigma] for sigma in spread.index]])
    if (wide := times[times > OVERDISPERSED]).empty:
        return []
    ratios = ", ".join(f"{ratio:.1f} x {sigma}" for sigma, ratio in wide.items())
    message = Message(
        "The residual SD of some series is much larger than their sigma: {ratios}. The model fits those series "
        "poorly, and the limits are too narrow for the years that depend on them.",
        ratios=ratios,
        sigmas=", ".join(wide.index),
    )
    return [message.coded(MISFIT)]


def omissions(river: River, fit: Fit) -> list[str]:
    """Warnings about data in the river's tables that the model does not account for."""
    cautions: list[str] = []
    single = fit.table[fit.table.year.isna()].set_index("name")
    data = fit.observed.data
    for size, killed in zip(SIZES, data.killed, strict=True):
        if (killed * data.fished).any() and not single.used[f"log_q_{size}"]:
            cautions.append(
                f"No catch of {size} salmon is fitted, so their angling deaths are not deducted from the spawners."
            )
    if river.has("removals"):
        cautions.append("The model deducts angling deaths only. It does not read removals.csv.")
    part = river.has("redds", "below_fence") or (river.settings.fence.redds_above or 1) < 1
    if part and single.used["sigma_fence"]:
        cautions.append("The model assumes that the fence counts the whole run, but some fish spawn below it.")
    return cautions


def residuals_of(fit: Fit, uncertainty: Uncertainty) -> pd.DataFrame:
    """Log residuals, by year and index."""
    predicted = uncertainty.of(uncertainty.run.predicted, np.asarray).estimate
    return np.log(fit.observed.indices) - predicted.T


def residual_spread(residuals: pd.DataFrame) -> pd.Series:
    """The root mean square of the residuals that share each sigma."""
    squares = (residuals**2).rename(columns=SIGMA_OF).melt().dropna()
    return np.sqrt(squares.groupby("variable", sort=False).value.mean())


def named(rows: pd.DataFrame) -> str:
    """Parameters' names as text for a sentence, such as "q_dive; log_abundance in 1990-1992"."""
    years = rows.groupby(rows.name.str.removeprefix("annual_"), sort=False).year
    return "; ".join(f"{name} in {listed(in_years)}" if in_years.notna().all() else name for name, in_years in years)


def _catch_rates(rates: pd.DataFrame) -> list[str]:
    if not len(years := rates.index[(rates > MAX_CATCH_RATE).any(axis=1)]):
        return []
    return [
        f"Estimated catch rates are near 1 (up to {rates.max(axis=None):.2f}) in {listed(years)}. Anglers would have "
        "caught nearly every fish, which is not credible. The counts may miss much of the run, or the catch may "
        "include fish caught more than once."
    ]


def _bounds(fit: Fit) -> list[str]:
    problems: list[str] = []
    bound = fit.table[fit.table.on_bound]
    collapsed = bound.name.isin(SIGMAS) & (bound.value - bound.low < bound.high - bound.value)
    for name in bound.name[collapsed]:
        problems.append(
            f"{name} collapsed to its lower bound, so the model fits that series exactly, as if it had no error. Fix "
            'its value under [abundance.parameters], or use sigma_method = "marginal" under [abundance].'
        )
    for _, rows in bound[~collapsed].groupby(["name", bound.value > (bound.low + bound.high) / 2], sort=False):
        value = float(f"{TO_NATURAL[rows.link.iloc[0]](rows.value.iloc[0]):.2g}")
        problems.append(f"{named(rows)} is estimated at its bound of {value:,g}. {_remedy(rows)}")
    return problems


def _remedy(rows: pd.DataFrame) -> str:
    if rows.name.str.match("log_alpha|r0").all():
        return 'If the densities do not level off, set curve = "linear" for that age. If they do not rise, use "flat".'
    return "Under [abundance.parameters], give a fixed value, a prior or other bounds. Or omit the series at fault."


def _multimodal(fit: Fit) -> list[str]:
    """Report a second optimum that is about as likely, with abundances over a standard error from the best fit's."""
    (best, vector), years = fit.optima[0], ((fit.table.name == "log_abundance") & (fit.table.se > 0)).to_numpy()
    margin = fit.table.se.to_numpy()[years]
    if any(loss < best + SAME_FIT and (np.abs(other - vector)[years] > margin).any() for loss, other in fit.optima):
        return [
            "The likelihood has several optima that fit about equally well but give different abundances. Add data or "
            "priors."
        ]
    return []
