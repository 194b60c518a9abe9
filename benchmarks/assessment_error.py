"""Whether the advice keeps its stated risk when the annual returns are in error, on SIMULATED rivers.

    python -m benchmarks.assessment_error [RIVERS]

Each river has 20 seasons of assessed returns and of weekly catches at a trap. Halfway through the next season the
advice is taken in full, and the true spawners are set against the target. Only a simulation knows the true run, so this
checks the arithmetic, and says nothing of accuracy on a real river.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from scipy.special import ndtr

from forecasts import Evidence, Site, Window, forecast
from forecasts.assessment import assess_angling
from forecasts.assessment.base.settings import BySize, Interval
from forecasts.core.arrays import Array
from forecasts.core.evidence import ALL, ANNUAL_ERRORS
from forecasts.core.lognormal import log_sd
from forecasts.harvest.risk import HarvestRisk
from forecasts.harvest.targets import ClassContribution, TargetForecast
from jobs.rivers import load_river

RIVERS, RISKS = 600, (0.25, 0.1)
YEARS, WEEKS = np.arange(2000, 2021), 16
AS_OF = date(2020, 7, 26)  # the end of the eighth week
WINDOW = Window.parse("06-01", "09-20")

# An assessment: each past season's estimate divided by the truth, and the `cv` and `common_cv` that it states.
Assessed = tuple[Array, Array | float, float]
Method = Callable[[np.random.Generator, int], Assessed]


def exact(rng: np.random.Generator, seasons: int) -> Assessed:
    return np.ones(seasons), 0, 0


def common_error(rng: np.random.Generator, seasons: int) -> Assessed:
    return rng.lognormal(0, log_sd(0.3)) * rng.lognormal(0, log_sd(0.1), seasons), 0.1, 0.3


def some_poor_years(rng: np.random.Generator, seasons: int) -> Assessed:
    cv = np.where(rng.random(seasons) < 1 / 3, 0.6, 0.05)
    return rng.lognormal(0, log_sd(cv)), cv, 0


def angling(low: float, high: float) -> Method:
    """Simulate an angling assessment whose true rate is anywhere in the range, with the errors of `assess angling`."""
    rates = BySize(Interval(low, high), Interval(low, high))
    river = load_river("north").with_settings("angling", exploitation_rate=rates)
    annual = assess_angling(river).annual(with_errors=True)
    cv, common_cv = annual.loc[annual.quantity == "returns", list(ANNUAL_ERRORS)].median()

    def assess(rng: np.random.Generator, seasons: int) -> Assessed:
        reported_over_caught = 1 / rng.uniform(1 / 1.2, 1 / 0.8, seasons)
        return rng.uniform(low, high) / ((low + high) / 2) * reported_over_caught, cv, common_cv

    return assess


@dataclass(frozen=True)
class SimulatedRiver:
    runs: Array
    target: float
    counts: pd.DataFrame
    annual: pd.DataFrame


def simulated_river(seed: int, method: Method) -> SimulatedRiver:
    """Simulate a river whose runs vary around 3,000 fish.

    The target is between a twentieth of that and twice it, whatever the assessment says.
    """
    rng, level = np.random.default_rng(seed), np.zeros(len(YEARS))
    for season in range(1, len(YEARS)):
        level[season] = 0.6 * level[season - 1] + rng.normal(0, 0.3)
    runs, target = 3000 * np.exp(level), 3000 * np.exp(rng.uniform(np.log(0.05), np.log(2)))

    peak = rng.normal(WEEKS / 2, 0.6, (len(YEARS), 1))
    by_week = np.diff(ndtr((np.arange(WEEKS + 1) - peak) / 2.5), axis=1)
    catch = rng.poisson((0.1 * rng.lognormal(0, 0.15, len(YEARS)) * runs)[:, None] * by_week)
    starts = np.array([np.datetime64(f"{year}-06-01") + 7 * np.arange(WEEKS) for year in YEARS]).ravel()
    counts = pd.DataFrame({"start": starts, "end": starts + 6, "site": "trap", "count": catch.ravel()})

    over_truth, cv, common_cv = method(rng, len(YEARS) - 1)
    annual = pd.DataFrame(
        {"year": YEARS[:-1], "size_class": ALL, "quantity": "returns", "value": runs[:-1] * over_truth}
    )
    return SimulatedRiver(runs, target, counts, annual.assign(cv=cv, common_cv=common_cv))


def advised(river: SimulatedRiver, with_errors: bool) -> dict[str, float]:
    """Return, for each risk, whether the advised harvest made the run miss its target, or NaN if none was advised."""
    annual = river.annual if with_errors else river.annual.drop(columns=list(ANNUAL_ERRORS))
    evidence = Evidence.from_counts(river.counts, annual=annual, sites={"trap": Site("index")}, window=WINDOW)
    run = forecast(evidence, ALL, AS_OF)
    spawners = TargetForecast("spawners", river.target, {ALL: ClassContribution(run)})
    harvest_risk, truth = HarvestRisk({ALL: spawners}, {ALL: 1.0}, spawners.distribution()), river.runs[-1]
    result = {"log error": abs(np.log(run.distribution.median / truth))}
    for risk in RISKS:
        harvest = harvest_risk.largest(risk)
        result[f"missed at {risk:.0%}"] = float(truth - harvest < river.target) if harvest else np.nan
    return result


def outcomes(method: Method, rivers: int, with_errors: bool) -> pd.DataFrame:
    return pd.DataFrame([advised(simulated_river(seed, method), with_errors) for seed in range(rivers)])


def main(rivers: int) -> None:
    methods = {
        "exact": exact,
        "angling, rate 0.29 to 0.31": angling(0.29, 0.31),
        "angling, rate 0.1 to 0.5": angling(0.1, 0.5),
        "common CV 0.3, yearly 0.1": common_error,
        "a third of years with CV 0.6": some_poor_years,
    }
    rows = {}
    for name, method in methods.items():
        for with_errors in (False,) if method is exact else (False, True):
            results = outcomes(method, rivers, with_errors)
            advised_at = {f"advised at {risk:.0%}": results[f"missed at {risk:.0%}"].count() for risk in RISKS}
            rows[name, "stated" if with_errors else "ignored"] = {**results.mean(), **advised_at}
    print(f"{rivers:,} SIMULATED rivers")
    print(pd.DataFrame.from_dict(rows, orient="index").round(3).to_string())


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else RIVERS)
