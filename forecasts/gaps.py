"""Estimates for days that nobody counted.

A missing day is the run's usual shape on that day, times how far above or below that shape the days around it ran,
times what other sites saw that day. The error comes from hiding weeks that were counted and estimating them.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from forecasts.distribution import Array
from forecasts.ledger import Mask

SMALL_END = 0.02  # an uncounted start or end with less of the run than this is ordinary practice, not a gap
WEEK = 7
USUAL_ERROR = 0.45  # log error of a hidden week, until the site's own weeks say otherwise
TINY = 1e-12


@dataclass(frozen=True, eq=False)
class Filling:
    """Estimated fish by season and day, and the standard error of each season's estimate."""

    fish: Array
    error: Array


@lru_cache(maxsize=32)
def _kernel(width: int, kind: str) -> Array:
    apart = np.abs(np.arange(width)[:, None] - np.arange(width))
    if kind == "smooth":
        return np.exp(-0.5 * (apart / 2.5) ** 2) * (apart <= 10)
    near = np.exp(-apart / 2) + 0.02 * np.exp(-apart / 10) + 0.001
    return near * (apart > WEEK // 2) if kind == "hidden" else near


def usual_shape(fish: Array) -> Array:
    """The share of a season's fish on each day, from seasons that may each have gaps. Zero if none was seen."""
    seen, counted = ~np.isnan(fish), np.nan_to_num(fish).clip(0)
    smooth, covered = _kernel(fish.shape[1], "smooth"), np.ones(len(fish))
    totals = counted.sum(axis=1)
    for _ in range(4):
        weight = covered**2 * totals / (totals + 20)
        shape = ((weight * covered / (totals + TINY)) @ counted @ smooth) / (weight @ seen @ smooth + TINY)
        shape /= shape.sum() + TINY
        covered = seen @ shape
    return shape


def gaps(fish: Array, through: int) -> Mask:
    """Uncounted days within a season's counts, or within the dates that the site usually works."""
    seen, day = ~np.isnan(fish), np.arange(fish.shape[1])
    worked = seen.sum(axis=1) > 0
    first, last = seen.argmax(axis=1), fish.shape[1] - 1 - seen[:, ::-1].argmax(axis=1)
    past = np.flatnonzero(worked[:-1])
    opens, closes = (np.median(first[past]), np.median(last[past])) if len(past) else (first[-1], len(day))
    within = worked[:, None] & (day >= first[:, None]) & (day <= last[:, None])
    wanted = ~seen & (within | ((day >= opens) & (day <= closes)))
    wanted[-1, through + 1 :] = False
    return wanted


def _expected(fish: Array, shape: Array, kind: str) -> Array:
    seen, near = ~np.isnan(fish), _kernel(fish.shape[1], kind)
    return shape * (np.nan_to_num(fish).clip(0) @ near) / ((seen * shape) @ near + TINY)


def _weekly(values: Array) -> Array:
    running = np.pad(values, ((0, 0), (WEEK // 2 + 1, WEEK // 2))).cumsum(axis=1)
    return running[:, WEEK:] - running[:, :-WEEK]


def _surprise(fish: Array, shape: Array) -> tuple[Array, Array]:
    """Log of each week's count over its estimate from outside that week, and the share of the run that it holds."""
    seen = ~np.isnan(fish)
    counted, expected = _weekly(np.nan_to_num(fish).clip(0)), _weekly(_expected(fish, shape, "hidden") * seen)
    return np.log((counted + 1) / (expected + 1)) * seen, shape * seen * expected / (expected + 10)


def _lift(fish: Array, shape: Array, others: list[tuple[Array, Array]]) -> Array:
    """How much more than expected passed, judging by other series, each as far as it has moved with this one."""
    own, weight = _surprise(fish, shape)
    moved = np.stack([_surprise(*other)[0] for other in others], axis=-1)
    weighted = (moved * weight[..., None]).reshape(-1, len(others))
    slopes = np.linalg.solve(
        weighted.T @ moved.reshape(-1, len(others)) + USUAL_ERROR**2 * np.eye(len(others)), weighted.T @ own.ravel()
    )
    return np.exp((moved @ slopes.clip(0, 1)).clip(-1.5, 1.5))


def fill(fish: Array, shape: Array, wanted: Mask, others: list[tuple[Array, Array]]) -> Filling:
    """Fill the wanted days of seasons that have counts. `others` are other series, each with its usual shape."""
    seen = ~np.isnan(fish)
    estimate = _expected(fish, shape, "near") * wanted
    if others:
        estimate *= _lift(fish, shape, others)
    before, after = ~np.logical_or.accumulate(seen, axis=1), ~np.logical_or.accumulate(seen[:, ::-1], axis=1)[:, ::-1]
    for end in (before, after):
        estimate[end & ((end * wanted) @ shape < SMALL_END)[:, None]] = 0
    return Filling(estimate, _error(fish, shape, estimate, before | after))


def _error(fish: Array, shape: Array, estimate: Array, at_an_end: Mask) -> Array:
    surprise, weight = _surprise(fish, shape)
    spread = np.sqrt(((weight * surprise**2).sum() + USUAL_ERROR**2) / (weight.sum() + 1))
    # A gap at either end has counts on one side only, and its share of the run rests on the run's timing.
    doubt = estimate * spread * np.where(at_an_end, 1.5, 1)
    shared = (doubt @ np.exp(-np.abs(np.subtract.outer(*[np.arange(len(shape))] * 2)) / 30) * doubt).sum(axis=1)
    return np.sqrt(shared + estimate.sum(axis=1))
