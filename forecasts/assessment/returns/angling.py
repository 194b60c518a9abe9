"""The angling method, and its randomization test."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import exprel

from forecasts.assessment.base.catches import angling_catch, angling_deaths, check_survivors, removed, river_harvest
from forecasts.assessment.base.eggs import egg_requirement, eggs_from, percent_of_requirement, spawner_targets
from forecasts.assessment.base.errors import split_errors
from forecasts.assessment.base.prerequisites import require
from forecasts.assessment.base.result import Assessment, Section, listed, sections_by_quantity, with_total, yearly
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import SIZES, Interval
from forecasts.core.evidence import ALL, RESULTS
from forecasts.core.messages import NotEnoughData

DRAWS = 20_000  # a judgement: it gives a chance to within 0.01
FEW_FISH = 10  # a judgement


def assess_angling(river: River) -> Assessment:
    """Returns, spawners and eggs by year, from the angling catch and an exploitation rate u.

    With d the share of the run lost to poaching and disease before anglers meet it (DFO Res. Docs 95/122, 2009/080):

        spawners = catch / u - river harvest        returns = catch / u / (1 - d) + estuary harvest

    Parameters
    ----------
    river
        A river with the table `angling` and an `exploitation_rate`. If the rate is a range, its midpoint gives the
        estimate and its ends give the limits.
    """
    require("angling", river)
    assert river.settings.angling.exploitation_rate
    rates = river.settings.angling.exploitation_rate.by_name()
    catch = angling_catch(river).dropna(how="all")
    if not catch.any(axis=None):
        raise NotEnoughData("Every catch in angling.csv is zero, so the size of the run cannot be estimated.")
    warnings = _thin_catches(catch)
    harvest = river_harvest(river, catch.index, warnings)
    estuary = removed(river, "estuary", catch.index, warnings)

    low, high = (pd.Series({size: getattr(rates[size], end) for size in SIZES}) for end in ("low", "high"))
    remedy = "Check that year's harvest, or lower exploitation_rate under [angling]."
    check_survivors(catch / high - harvest, catch / high, remedy)
    ranged = not low.equals(high)
    cases = [_balance(river, catch / rate, harvest, estuary) for rate in ((low + high) / 2, high, low)]
    sections = sections_by_quantity(cases if ranged else cases[:1])
    if not ranged:
        note = "One exploitation rate is assumed for every year, so the estimates have no lower and upper limits."
        return Assessment("angling", river.name, sections, [note], warnings)
    chances = yearly("chance_below_target", randomization(river, catch, harvest, rates, 0))
    if error := river.settings.angling.catch_error:
        chances += yearly("chance_below_target_with_catch_error", randomization(river, catch, harvest, rates, error))
    sections.append(
        Section("Randomization test: probability of missing the spawning target (all: the egg requirement)", chances)
    )
    note = (
        "Each estimate uses the midpoint of the range of exploitation rates. Its limits use the highest and lowest "
        "rates, and are not confidence limits."
    )
    errors = _errors(river, catch / ((low + high) / 2), harvest, estuary, _uniform_log_sd(low, high))
    return Assessment("angling", river.name, sections, [note], warnings, errors=errors)


def _errors(
    river: River, fished: pd.DataFrame, harvest: pd.DataFrame, estuary: pd.DataFrame, rate_sd: pd.Series
) -> pd.DataFrame:
    """The errors of the angling method's annual figures.

    One exploitation rate serves for every year, so its error is common to all years. The catch's error is independent
    between years. Both are errors in the log of the fish available to anglers, and the delta method propagates them to
    each figure.
    """
    error = river.settings.angling.catch_error
    catch_sd = _uniform_log_sd(1 / (1 + error), 1 / (1 - error))
    estimate, *moved = (_balance(river, fished * (1 + sd), harvest, estuary) for sd in (0, catch_sd, rate_sd))
    return pd.concat(split_errors(name, *(case[name] / estimate[name] - 1 for case in moved)) for name in RESULTS)


def _uniform_log_sd(low: Any, high: Any) -> Any:
    """The SD of log u, for u uniform between `low` and `high`: Var = 1 - r (log r / (r - 1))^2, with r their ratio."""
    log_ratio = np.log(high / low)
    return np.sqrt(np.maximum(1 - np.exp(log_ratio) / exprel(log_ratio) ** 2, 0))


def randomization(
    river: River, catch: pd.DataFrame, harvest: pd.DataFrame, rates: dict[str, Interval[float]], error: float
) -> pd.DataFrame:
    """The probability, by year, that spawners were below their target. For `all`, that eggs were below theirs.

    Each size class draws a uniform rate, and a true catch uniform between catch / (1 + error) and catch / (1 - error).
    Angling deaths move with the catch.
    """
    random, deaths = np.random.default_rng(0), angling_deaths(river).loc[catch.index]
    spawners = {}
    for size in SIZES:
        rate = random.uniform(rates[size].low, rates[size].high, DRAWS)
        scale = random.uniform(1 / (1 + error), 1 / (1 - error), DRAWS)
        taken = harvest[[size]].to_numpy() + np.outer(deaths[size], scale - 1)
        spawners[size] = np.outer(catch[size], scale / rate) - taken
    surplus = {size: spawners[size] - fish for size, fish in spawner_targets(river.settings).items() if size in SIZES}
    fecundity, eggs = river.settings.biology.fecundity(), egg_requirement(river.settings)
    if fecundity and eggs:
        surplus[ALL] = sum(spawners[size] * fecundity[size] for size in SIZES) - eggs
    return pd.DataFrame({name: np.heaviside(-draws, 0).mean(axis=1) for name, draws in surplus.items()}, catch.index)


def _balance(
    river: River, fished: pd.DataFrame, harvest: pd.DataFrame, estuary: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    loss = pd.Series(river.settings.removals.poaching_disease.by_name())
    lost, spawners = fished * loss / (1 - loss), fished - harvest
    eggs = eggs_from(spawners, river.settings)
    return {
        "returns": with_total(fished + lost + estuary),
        "spawners": with_total(spawners),
        "eggs": eggs,
        "requirement_met_percent": percent_of_requirement(eggs, river.settings),
    } | ({"poaching_disease": with_total(lost)} if loss.any() else {})


def _thin_catches(catch: pd.DataFrame) -> list[str]:
    thin = catch.index[(catch.sum(axis=1) < FEW_FISH) | (catch == 0).any(axis=1)]
    if thin.empty:
        return []
    return [
        f"In {listed(thin)}, anglers caught fewer than {FEW_FISH} fish, or none of one size. Such a low catch may "
        "reflect low effort rather than a small run."
    ]
