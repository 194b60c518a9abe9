"""Add up size classes and sites, and impute the days and seasons that some of them missed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from forecasts.core.arrays import Array, Mask
from forecasts.seasons.daily import DailyCounts
from forecasts.seasons.kriging import NEIGHBOUR_DAYS, TINY, Kriging

# Judgements.
NEGLIGIBLE_TAIL = 0.03  # an uncounted start or end with less of the run than this is ordinary practice, not a gap
NEGLIGIBLE_DAY = 0.01  # of a busy day's fish: a long gap's days with fewer are not filled
LEAST_COVERAGE = 0.1  # a series that counted less of its usual run cannot give the size of its season
LEAST_COVERAGE_TO_SHARE = 0.01  # below this share, its counts are not used to size the other series
LEAST_COUNTED = 0.25  # a past season with less than this share of its fish counted is left out
MOST_SAMPLED, FEWEST_SAMPLES = 0.6, 3  # a site samples if it counts at most this share of days, on this many or more
PRIOR_SIZE_SD, PRIOR_SIZE_DF = 0.5, 2  # the log error of a series' size when it is imputed from the others


def fill_gaps(series: Sequence[DailyCounts], groups: Sequence[Sequence[str]]) -> list[DailyCounts]:
    """For each group of site names, the sum of its series with their gaps filled.

    `series` are the stock's unfilled counts, one for each site and size class. Each helps to fill the others' gaps.
    A partial count is treated as a gap with a lower bound. The fish seen are observed, and the rest are imputed.
    """
    models = {counts: Kriging(counts.observed, counts.report_days) for counts in series}
    filled = []
    for sites in groups:
        parts = [counts for counts in series if counts.name in sites]
        total = DailyCounts.unfilled(
            name=", ".join(sites),
            counted=_sum([part.counted for part in parts]),
            observed=_sum([np.where(np.isnan(part.observed), part.counted, part.observed) for part in parts]),
            report_days=max(part.report_days for part in parts),
        )
        gaps = [_gaps(part.counted, total.through) & total.usable[:, None] for part in parts]
        floors = [np.where(np.isnan(part.observed), part.counted, np.nan) for part in parts]
        if any(days.any() for days in gaps) or not np.isnan(floors).all():
            others = [models[counts] for counts in series if counts.name not in sites]
            total = _with_imputed(total, [models[part] for part in parts], others, gaps, floors)
        filled.append(total)
    return filled


def _sum(parts: list[Array]) -> Array:
    """Add the parts. The sum is NaN only where no part was counted."""
    if len(parts) == 1:
        return parts[0]
    return np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))


def _gaps(fish: Array, through: int) -> Mask:
    """Uncounted days between a season's counts, or between the site's median first and last days."""
    seen, day = ~np.isnan(fish), np.arange(fish.shape[1])
    operated = seen.sum(axis=1) > 0
    first, last = seen.argmax(axis=1), fish.shape[1] - 1 - seen[:, ::-1].argmax(axis=1)
    past = np.flatnonzero(operated[:-1])
    opens, closes = (np.median(first[past]), np.median(last[past])) if len(past) else (first[-1], len(day))
    between_counts = operated[:, None] & (day >= first[:, None]) & (day <= last[:, None])
    gaps = ~seen & (between_counts | ((day >= opens) & (day <= closes)))
    gaps[-1, through + 1 :] = False
    return gaps


def _worth_filling(series: Kriging, gaps: Mask) -> Mask:
    """The gaps to fill. Negligible tails are left out, as are days of a long gap on which hardly any fish pass."""
    seen, day = ~np.isnan(series.fish), np.arange(len(series.timing))
    before = np.maximum.accumulate(np.where(seen, day, -np.inf), axis=1)
    after = np.minimum.accumulate(np.where(seen, day, np.inf)[:, ::-1], axis=1)[:, ::-1]
    fish_pass = series.timing > NEGLIGIBLE_DAY * (series.timing**2).sum()
    gaps = gaps & (fish_pass | (after - before <= NEIGHBOUR_DAYS))
    for tail in (np.isinf(before), np.isinf(after)):
        negligible = (gaps & tail) @ series.timing < NEGLIGIBLE_TAIL
        gaps = gaps & ~(tail & negligible[:, None])
    return gaps


def _with_imputed(
    total: DailyCounts, parts: list[Kriging], others: list[Kriging], gaps: list[Mask], floors: list[Array]
) -> DailyCounts:
    """Impute a total's gaps. A part is kriged where enough of it was counted, or else scaled from the other parts.

    `floors` hold each part's fish seen on the days counted in part, and are NaN on the others.
    """
    shared_timing = sum(part.timing for part in parts) + np.full(total.observed.shape[1], TINY)
    parts, others = ([_with_timing(series, shared_timing) for series in group] for group in (parts, others))
    gaps = [_worth_filling(part, days) | ~np.isnan(seen) for part, days, seen in zip(parts, gaps, floors, strict=True)]
    coverage = np.array([part.coverage for part in parts])
    missed = np.array([days @ part.timing for part, days in zip(parts, gaps, strict=True)])
    operated = np.array([~np.isnan(part.fish).all(axis=1) for part in parts])
    sampled = np.array([_share_sampled(part.fish) for part in parts])
    kriged = operated & (coverage >= LEAST_COVERAGE * sampled[:, None] * (coverage + missed))
    sizes, size_sd = _two_way_fit(
        np.array([part.size for part in parts]), kriged & (coverage > LEAST_COVERAGE_TO_SHARE)
    )

    imputed, variance = np.zeros_like(total.imputed), np.zeros(len(total.imputed))
    for k, (part, days) in enumerate(zip(parts, gaps, strict=True)):
        if days.any():
            fish, fish_variance = part.impute(days & kriged[k, :, None], parts[:k] + parts[k + 1 :] + others)
            imputed_from_other_sites = (sizes[k] * ~kriged[k])[:, None] * part.timing * days
            fish += imputed_from_other_sites
            if not np.isnan(floors[k]).all():
                fish = part.given_at_least(fish, floors[k]) - np.nan_to_num(floors[k])
            imputed += fish
            variance += fish_variance + (size_sd[k] * imputed_from_other_sites.sum(axis=1)) ** 2

    observed = np.nansum(total.observed, axis=1)
    enough_counted = observed.clip(0) + 1 >= LEAST_COUNTED * sampled.min() * (observed + imputed.sum(axis=1))
    enough_counted[-1] = True
    usable = total.usable & kriged.any(axis=0) & enough_counted
    return replace(total, imputed=imputed, imputed_se=np.sqrt(variance), usable=usable)


def _share_sampled(fish: Array) -> float:
    """The share of days that a series counts by design, such as a seventh for a trap that is fished on Mondays.

    The days that such a site skips are no fault of one season, so each season is judged against this share.
    """
    seen = ~np.isnan(fish)
    seen = seen[seen.sum(axis=1) >= FEWEST_SAMPLES]
    days = fish.shape[1] - seen[:, ::-1].argmax(axis=1) - seen.argmax(axis=1)
    share = float(np.median(seen.sum(axis=1) / days)) if len(seen) else 1.0
    return share if share <= MOST_SAMPLED else 1.0


def _with_timing(series: Kriging, timing: Array) -> Kriging:
    """Give this run timing to a series that has no fish in earlier seasons, and so has no timing of its own."""
    return series if series.timing.any() else Kriging(series.fish, series.report_days, timing / timing.sum())


def _two_way_fit(sizes: Array, known: Mask) -> tuple[Array, Array]:
    """Every size (series, season) from log size = series effect + season effect, and each series' log error."""
    logs, series_effect = np.log1p(sizes) * known, np.zeros(len(sizes))
    for _ in range(20 if len(sizes) > 1 else 1):  # alternating least squares
        season_effect = ((logs - series_effect[:, None]) * known).sum(axis=0) / known.sum(axis=0).clip(1)
        series_effect = ((logs - season_effect) * known).sum(axis=1) / known.sum(axis=1).clip(1)
    fitted = series_effect[:, None] + season_effect
    shared = known & (known.sum(axis=0) > 1)
    squares = 2 * ((logs - fitted) ** 2 * shared).sum(axis=1)  # doubled, as a series' own counts are in its fit
    sd = np.sqrt((squares + PRIOR_SIZE_DF * PRIOR_SIZE_SD**2) / (shared.sum(axis=1) + PRIOR_SIZE_DF))
    return np.expm1(fitted).clip(0) * np.outer(known.any(axis=1), known.any(axis=0)), sd
