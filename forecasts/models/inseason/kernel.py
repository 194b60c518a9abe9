"""The past seasons most like this one, by a conditional kernel density about the moving level."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual, Message, NotEnoughData
from forecasts.models.contract.expansion import to_returns
from forecasts.models.contract.inputs import ModelInput, require_seasons
from forecasts.models.contract.model import Model
from forecasts.models.contract.truncation import truncate_at_count
from forecasts.models.inseason.steps.run_progress import progress, site_level
from forecasts.models.preseason import recent_level
from forecasts.seasons.daily import DailyCounts
from forecasts.stats.kernel_density import KernelDensity
from forecasts.stats.student_t import StudentT

# Judgements, made with the rivers of the accuracy benchmark in view.
FEWEST_PAIRS = 4  # a river's first season has no level, so this takes five seasons
DISCOUNT = 0.93  # the weight of a season against the one after it
STRENGTH_SLOPE = 0.4  # how far the level follows the count
STRENGTH_OFFSET = 0.05  # of the level, added to the count and to the count expected
LEAST_BANDWIDTH = 0.05


def predict(inputs: ModelInput, preseason: StudentT) -> Array:
    """A kernel density of past returns, weighted by how similar their predictors were to this season's.

    Every variable is the log of a ratio to that season's moving level, so a run can be followed outside its past range.
    The predictors are the parent stock (or else last season's siblings) and, once fish are counted, the run strength:
    the count divided by the count expected from the level. At a census, the density is of the fish still to come.

    Parameters
    ----------
    inputs
        Needs a predictor or a count, with returns in five earlier seasons.
    preseason
        Not used.

    References
    ----------
    After Noakes (1989), as used in DFO Res. Doc. 94/3, section 4.9. The report gives no kernel or bandwidth.
    """
    table, level = inputs.table, inputs.cached(recent_level.level_of_returns).loc
    predictors, site = _before_the_season(inputs, level), _counting_site(inputs)
    if site is None:
        if not predictors:
            message = Message(
                "This model needs the eggs or spawners of the brood year, last season's returns of the same cohort, "
                "or a count."
            )
            raise NotEnoughData(message.coded("needs_predictor", "minor"))
        return truncate_at_count(inputs, _quantiles(inputs, table.log_returns, level, predictors))

    run, level_at_site = inputs.cached(progress, site), inputs.cached(site_level, site).loc
    count = np.where(site.usable, run.count + 0.5, np.nan)
    strength = np.log((count / np.exp(level_at_site) + STRENGTH_OFFSET) / (run.usual_share + STRENGTH_OFFSET))
    predictors.append(strength)
    if site is not table.census:
        return _quantiles(inputs, table.log_returns, level + STRENGTH_SLOPE * strength, predictors)
    log_remaining = np.log((site.totals - run.count).clip(0) + run.log_offset)
    quantiles = _quantiles(inputs, log_remaining, level_at_site + STRENGTH_SLOPE * strength, predictors)
    return to_returns(inputs, run.log_total(quantiles))


def _quantiles(inputs: ModelInput, logs: Array, level: Array, predictors: list[Array]) -> Array:
    density = KernelDensity.of(logs - level, predictors, LEAST_BANDWIDTH, DISCOUNT)
    has_forecast = require_seasons(density.known, FEWEST_PAIRS) & ~np.isnan(sum(predictors))
    return np.where(has_forecast[..., None], level[..., None] + density.quantiles(inputs.z), np.nan)


def _before_the_season(inputs: ModelInput, level: Array) -> list[Array]:
    """The log ratio of the parent stock, or else the siblings, to the level. Empty if neither has enough pairs."""
    for values in map(inputs.predictor, ("parent_stock", "sibling")):
        if values[-1] > 0 and ((values > 0) & ~np.isnan(inputs.table.returns + level)).sum() >= FEWEST_PAIRS:
            return [np.log(np.where(values > 0, values, np.nan)) - level]
    return []


def _counting_site(inputs: ModelInput) -> DailyCounts | None:
    """The first site that had counted fish by this date in an earlier season."""
    return next((site for site in inputs.table.sites if site.to_date(inputs.days_at(site))[:, :-1].any()), None)


MODEL = Model(
    name="kernel",
    label=Bilingual("Similar seasons (kernel)", "Saisons semblables (noyau)"),
    stage="inseason",
    prior_weight=0.05,  # a judgement
    predict=predict,
)
