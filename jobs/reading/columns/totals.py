"""Find which of several sites, fisheries, size classes or columns is the sum of others, whatever it is called."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.doubts import option
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import listed, shown
from jobs.reading.base.vocabulary import fold, is_sum

TOTAL_WORD = re.compile(r"\b(sub|sous)?tota(le?s?|ux)\b")
HINT = re.compile(r"\b(all|sum|somme|combine\w*|both|whole|entire|overall|ensemble|tou(s|t|tes?)|global)\b")
SUMMARY = re.compile(
    r"\b(cumul\w*|to date|ytd|a ce jour|running total|(season|week\w*) total)\b|\b(mean|average)$|^moyenne$"
)
# Judgements. A total agrees with its parts on at least this share of days, and typos explain the rest.
AGREES, HALF_AGREES = 0.9, 0.6
# A count of n equals the sum of others by chance about one time in n + 1. These are odds against chance, as powers of
# two. At the first, figures that agree are taken as a total. At the second, the user is asked about figures that half
# agree.
SURE, WORTH_ASKING = 10, 16
ROUNDING = 0.01  # a judgement: a total of figures that were rounded may miss their sum by this share
# For speed: the most parts for which every subset is tried, and the number of days on which they are tried.
MOST_PARTS, TRIAL_DAYS = 10, 60


class SumOf(NamedTuple):
    """How well some parts add up to a series. `days` counts the agreeing days on which two or more parts have fish."""

    parts: np.ndarray
    share: float
    days: int
    log_odds: float
    misses: int


def best_sum(total: np.ndarray, others: np.ndarray, fewest: int = 2) -> SumOf | None:
    """Find the columns of `others` that best add up to `total`. Rows are days, and NaN is a blank."""
    busy = np.flatnonzero((np.abs(total) > 0) & ~np.isnan(others).all(axis=1))
    trial = busy[:: max(1, len(busy) // TRIAL_DAYS)]
    figures = np.nan_to_num(others[trial])
    inside = 2 * np.count_nonzero(np.abs(figures) <= np.abs(total[trial, None]), axis=0) >= len(trial)
    pool = np.flatnonzero(inside & (np.abs(others) > 0).any(axis=0))
    if not len(trial) or len(pool) < fewest:
        return None
    subsets = _subsets(len(pool), fewest)
    hits = _odds(total[trial, None], figures[:, pool] @ subsets.T).sum(axis=0)
    if not hits.any():
        return None
    tied = np.flatnonzero(hits == hits.max())
    parts = pool[subsets[tied[subsets[tied].sum(axis=1).argmax()]] > 0]
    summed = others[:, parts].sum(axis=1)
    compared = ~np.isnan(total + summed) & ((total != 0) | (summed != 0))
    odds = _odds(total, summed)
    agrees = compared & (odds > 0)
    telling = agrees & (np.count_nonzero(others[:, parts], axis=1) >= 2)
    log_odds = odds[telling].sum() - np.log2(len(subsets))
    share = agrees.sum() / compared.sum() if compared.any() else 1.0
    return SumOf(parts, share, int(telling.sum()), log_odds, int((compared & ~agrees).sum()))


def _odds(total: np.ndarray, summed: np.ndarray) -> np.ndarray:
    """Return the odds against chance, as a power of two, that each total is so near its sum, or 0 if it is not near."""
    miss, size = np.abs(total - summed), np.abs(total)
    rounded = (miss <= ROUNDING * size) & ((miss <= 1) | (total % 100 == 0))
    return np.where(miss < 0.01, np.log2(1 + size.clip(0.01)), rounded * np.log2(1 + size.clip(0, 0.5 / ROUNDING) / 3))


def sum_over_days(series: np.ndarray, others: np.ndarray) -> float:
    """Return the odds, as a power of two, that `series` is a running total of `others` or a subtotal over days.

    Both arrays are by day, in order, and `series` is 0 where it has no figure.
    """
    days, so_far = np.flatnonzero(series > 0), np.cumsum(others)
    since_last = np.diff(so_far[days], prepend=0)
    last_week = so_far[days] - np.r_[np.zeros(7), so_far][days]
    steps = np.diff(series[days], prepend=0)
    subtotal = np.maximum(_odds(series[days], since_last), _odds(series[days], last_week)) * (
        series[days] > others[days]
    )
    odds = np.maximum(subtotal, _odds(steps, since_last))
    several_days = (series[days] != others[days]).any()
    return float(odds.sum()) if several_days and np.mean(odds > 0) >= AGREES else 0.0


def _subsets(size: int, fewest: int) -> np.ndarray:
    """Return a row of ones and zeros for each subset to try. With many parts, only leading and trailing runs are."""
    if size <= MOST_PARTS:
        subsets = np.array(list(product((0.0, 1.0), repeat=size)))
    else:
        subsets = np.vstack([np.tri(size), np.tri(size).T[1:]])
    return subsets[subsets.sum(axis=1) >= fewest]


def is_summary(name: str) -> bool:
    """Return whether a name describes a mean or a running total, which is not the sum of any day's figures."""
    return bool(SUMMARY.search(fold(name)))


def totals_among(figures: np.ndarray, names: Sequence[str], file: str, options: ReadOptions, log: ReadLog) -> list[int]:
    """Return the columns of `figures` that would count other columns' fish again. `names` names each column."""
    folded = [fold(name) for name in names]
    stated = set(map(fold, options.sum_of_others))
    totals = [at for at, name in enumerate(names) if is_sum(name) or is_summary(name) or fold(name) in stated]
    if len(totals) == len(names):
        return []
    # Start with the smallest, so that a subtotal is left out before the grand total is tried.
    for at in np.argsort(np.nansum(np.abs(figures), axis=0), kind="stable").tolist():
        others = [other for other in range(len(names)) if other != at and other not in totals]
        if at in totals or "none" in stated or not others:
            continue
        name = folded[at]
        # The word "total" is no evidence when every name has it, as in "North total" and "South total".
        called = bool(TOTAL_WORD.search(name)) and not all(TOTAL_WORD.search(folded[other]) for other in others)
        called |= bool(HINT.fullmatch(name))
        hinted = called or bool(HINT.search(name)) or not name
        formula = best_sum(figures[:, at], figures[:, others], 1 if called else 2)
        parts = [names[others[part]] for part in formula.parts] if formula else [names[other] for other in others]
        about = {"file": file, "name": shown(names[at]), "parts": listed(parts[:13])}
        is_total = bool(formula and _is_total(formula, called, hinted))
        if formula and is_total and (called or not name or not log.follows_recipe):
            totals.append(at)
            log.settle("sum_of_others", names[at])
            _report(formula, hinted, about, log)
        elif is_total or _is_doubtful(formula, called, figures[:, at], figures[:, others]):
            raise InputError(
                Message(
                    "In {file}, '{name}' looks like the total of {parts}, but that is not certain. If it is "
                    "their total, use {sum_of_others}. If it holds other fish, use {none}.",
                    sum_of_others=option("sum_of_others", about["name"]),
                    none=option("sum_of_others", "none"),
                    **about,
                ).coded("total_or_not")
            )
        elif formula and formula.share == 1 and formula.days:
            log.warn(may_be_chance(about["name"], about["parts"]))
    return totals


def may_be_chance(name: str, parts: str) -> Message:
    return Message(
        "'{name}' equals the sum of {parts}, but there are so few fish that this may be chance, so it was read as a "
        "separate count. If it is their total, use {sum_of_others}.",
        name=name,
        parts=parts,
        sum_of_others=option("sum_of_others", name),
    ).coded("total_by_chance", "grave")


def always_the_sum(name: str, parts: str) -> Message:
    return Message(
        "'{name}' is always the sum of {parts}, so it was skipped as their total. If it holds other fish, use {none}.",
        name=name,
        parts=parts,
        none=option("sum_of_others", "none"),
    ).coded("skipped_total")


def _is_total(formula: SumOf, called: bool, hinted: bool) -> bool:
    """Return whether a series is a total. The less its name suggests a total, the better its figures must agree."""
    if called or (hinted and formula.days):
        return formula.share >= HALF_AGREES
    return formula.share >= AGREES and formula.days >= 2 and formula.log_odds >= SURE


def _is_doubtful(formula: SumOf | None, called: bool, series: np.ndarray, others: np.ndarray) -> bool:
    """Return whether a series often equals the others' sum, or is called a total and is mostly as large as that sum."""
    if formula and formula.share >= HALF_AGREES and formula.days >= 2 and formula.log_odds >= WORTH_ASKING:
        return True
    summed = np.nansum(others, axis=1)
    both = (series > 0) & (summed > 0)
    return bool(called and both.any() and np.mean(series[both] >= AGREES * summed[both]) >= HALF_AGREES)


def _report(formula: SumOf, hinted: bool, about: dict[str, str], log: ReadLog) -> None:
    if formula.misses:
        log.warn(
            Message(
                "'{name}' was skipped as the total of {parts}, but it differs from their sum in {n:,} "
                "{n:place|places}. Check those figures.",
                name=about["name"],
                parts=about["parts"],
                n=formula.misses,
            ).coded("total_differs")
        )
    elif not hinted:
        log.warn(always_the_sum(about["name"], about["parts"]))
