"""Sum up a backtest's scores in a few sentences."""

import math

import pandas as pd

from forecasts.backtest import ENSEMBLE

YARDSTICK = "five_year_mean"
# Judgements.
FEWEST_SEASONS = 5  # with fewer, no comparison is made
CLEAR_DIFFERENCE = 0.1  # in the score, as a share of the yardstick's
STANDARD_ERRORS = 1.64  # how far from 80% a range's coverage may be by chance


def verdict(scores: pd.DataFrame) -> list[str]:
    """Return sentences that compare the forecast with the five-year mean, and give its error and coverage.

    `scores` is a `score_table`. The forecasts within one season are much alike, so the sample size is the number of
    seasons.
    """
    ensemble = scores[scores["model"] == ENSEMBLE]
    seasons, first, last = ensemble["season"].nunique(), ensemble["season"].min(), ensemble["season"].max()
    span = f"1 season ({first})" if seasons == 1 else f"{seasons} seasons ({first} to {last})"
    error = f"Over {span}, it was off by {ensemble['mape'].mean():.0f}% on average."
    coverage = ensemble["coverage_80"].mean()
    held = f"Its 80% range contained the actual returns {coverage:.0%} of the time"
    if seasons < FEWEST_SEASONS:
        return ["There are too few seasons to judge the forecast on this river.", error, f"{held}."]
    return [*_against_the_yardstick(scores), error, f"{held}, {_on_coverage(coverage, seasons)}."]


def _against_the_yardstick(scores: pd.DataFrame) -> list[str]:
    by_model = scores.pivot(index=["season", "date"], columns="model", values="quantile_score")
    if YARDSTICK not in by_model:
        return ["The forecast cannot be compared with the five-year mean on this river."]
    by_season = by_model[[ENSEMBLE, YARDSTICK]].dropna().groupby("season").mean()
    ensemble, yardstick = by_season.mean()
    better = (by_season[ENSEMBLE] < by_season[YARDSTICK]).sum()
    wins = f"It scored better in {better} of {len(by_season)} {'season' if len(by_season) == 1 else 'seasons'}."
    if ensemble < (1 - CLEAR_DIFFERENCE) * yardstick:
        return [f"The forecast did better than the five-year mean on this river. {wins}"]
    if ensemble > (1 + CLEAR_DIFFERENCE) * yardstick:
        return [f"The forecast did worse than the five-year mean on this river. {wins}"]
    return [f"The forecast did about as well as the five-year mean on this river. {wins}"]


def _on_coverage(held: float, seasons: int) -> str:
    by_chance = STANDARD_ERRORS * math.sqrt(0.8 * 0.2 / seasons)
    if held < 0.8 - by_chance:
        return "which is too seldom, so allow for more uncertainty than its ranges show"
    if held > 0.8 + by_chance:
        return "so its ranges may be wider than they need to be"
    if abs(held - 0.8) < 0.1:
        return "about as often as it should"
    return "which could differ from 80% just by chance over so few seasons"
