"""The catch below the census, added to the census so that the models see the run before fishing.

A fish caught in the estuary is known to be in the run days before the fence would have counted it. Each day's catch is
added to that day's count, in this season and in the earlier ones alike, so no travel time need be known.
"""

from dataclasses import replace

import numpy as np

from forecasts.core.arrays import Array, Mask
from forecasts.core.evidence import ALL
from forecasts.seasons import warnings
from forecasts.seasons.by_day import share_over_days
from forecasts.seasons.calendar import SeasonCalendar
from forecasts.seasons.daily import DailyCounts
from forecasts.seasons.spans import CountSpans
from forecasts.seasons.table import SeasonTable

# Judgements.
LATE_CHANCE = 0.1  # the prior probability that a fishery's reports are late
LONGEST_DELAY = 21  # days: a fishery that has been silent for longer is taken to be closed
NEARBY_DAYS = 5  # either side of today in earlier seasons, which show how often such a silence was a closure
RECENT_SEASONS = 10  # the latest seasons, which give the usual catch and count of each day
ESTIMATE_CV = 0.5  # the error of fish that are estimated from the usual catch or count
NEGLIGIBLE = 0.005  # an estimate below this share of the fish seen is dropped


def with_catch(table: SeasonTable, catch: CountSpans, counts: CountSpans) -> SeasonTable:
    """The table with the catch added to its census. `catch` has a site for each fishery."""
    calendar, census = table.calendar, table.census
    catch = catch.inside(calendar.window)
    catch = catch.where(np.isin(catch.seasons(calendar.window)[0], calendar.years))
    by_fishery = {name: _by_day(rows, counts, calendar, table.size_class) for name, rows in catch.by_site()}
    by_fishery = {name: fish for name, fish in by_fishery.items() if not np.isnan(fish).all()}
    if not by_fishery:
        return table
    caught = np.nansum(list(by_fishery.values()), axis=0)
    listed = np.any([~np.isnan(fish) for fish in by_fishery.values()], axis=0)
    reported = DailyCounts.unfilled(", ".join(by_fishery), np.where(listed, caught, np.nan), caught, 1)
    if census is None:
        return replace(table, catch=reported)

    on_record = calendar.years >= calendar.years[listed.any(axis=1)].min()
    estimated = _before_the_record(table, census, caught, on_record)
    through = max(census.through, reported.through)
    recent = np.flatnonzero((census.totals > 0) & on_record)[-RECENT_SEASONS:]
    late, uncounted, messages = np.zeros(calendar.width), np.zeros(calendar.width), list[str]()
    closure_var = 0.0  # the variance from not knowing whether a silent fishery was open
    if len(recent) and through >= 0:
        usual_count = census.fish[recent].mean(axis=0)
        known = [
            (census.fish, census.through),
            *((np.nan_to_num(fish), _last_day(fish)) for fish in by_fishery.values()),
        ]
        seen = sum(fish[-1].sum() for fish, _ in known)
        strength = seen / (1 + sum(fish[recent, : last + 1].sum() for fish, last in known) / len(recent))
        day = np.arange(calendar.width)
        uncounted = _unless_negligible(strength * usual_count * (day > census.through) * (day <= through), seen)
        for name, fish in by_fishery.items():
            if np.isnan(fish[-2:]).all():
                continue  # the fishery has not reported this season or last
            usual = strength * np.nan_to_num(fish[recent]).mean(axis=0) * (day > _last_day(fish)) * (day <= through)
            if (usual := _unless_negligible(usual, seen)).any():
                chance = _chance_late(~np.isnan(fish[recent]), _last_day(fish), usual, calendar.today)
                late += (estimate := _unless_negligible(chance * usual, seen))
                closure_var += chance * (1 - chance) * usual.sum() ** 2 * estimate.any()
                messages.append(warnings.silent_fishery(name, calendar, _last_day(fish), float(estimate.sum())))
    estimated[-1] = late
    if len(unknown := table.years[~on_record & census.usable]):
        messages.append(warnings.without_catch(unknown, is_estimated=bool(estimated[:-1].any())))

    imputed = census.imputed + estimated
    imputed[-1] += uncounted
    variance = census.imputed_se**2 + (ESTIMATE_CV * (imputed - census.imputed).sum(axis=1)) ** 2
    variance[-1] += closure_var
    run = replace(
        census,
        counted=_plus(census.counted, reported.counted),
        observed=_plus(census.observed, reported.counted),
        imputed=imputed,
        imputed_se=np.sqrt(variance),
        scale_sd=census.scale_sd / (1 + caught[-2:].sum().clip(0) / census.fish[-2:].sum().clip(1)),
        usable=np.r_[census.usable[:-1], census.usable[-1] or (census.through < 0 <= reported.through)],
    )
    return replace(table, census=run, catch=replace(reported, imputed=estimated), warnings=(*table.warnings, *messages))


def _by_day(catch: CountSpans, counts: CountSpans, calendar: SeasonCalendar, size_class: str) -> Array:
    """One fishery's catch (season, day) of a size class, and NaN on the days with no report.

    A catch with no size class is shared among the classes as that season's counts are.
    """
    fish = catch.fish if size_class == ALL else catch.fish * catch.of_class(size_class)
    if size_class != ALL and (unsized := catch.of_class(ALL)).any():
        seasons, counted = counts.seasons(calendar.window)[0], np.nan_to_num(counts.fish).clip(0)
        of_class = counted * counts.of_class(size_class)
        overall = of_class.sum() / counted.sum() if counted.any() else 1.0
        share = {
            year: (of_class[seasons == year].sum() + overall) / (counted[seasons == year].sum() + 1)
            for year in calendar.years.tolist()
        }
        fish = fish + catch.fish * unsized * np.array([share[year] for year in catch.seasons(calendar.window)[0]])
    by_day, _ = share_over_days(catch, replace(calendar, columns=None), fish)
    return by_day[:, calendar.columns or slice(None)]


def _before_the_record(table: SeasonTable, census: DailyCounts, caught: Array, on_record: Mask) -> Array:
    """Estimate the catch (season, day) in the seasons before the first catch report.

    The estimate is the season's count times the catch per fish counted in the seasons with reports, or in this season
    so far if there are no others. Where the annual table has the returns, the estimate is capped at the returns less
    the count. That difference may include fish that spawn below the census, so it is not all taken to be catch. With
    neither earlier reports nor returns, the estimate is zero. It is spread over the days in the pattern of the reported
    catch, or else of the counts.
    """
    recorded, totals = on_record & (census.totals > 0), np.nan_to_num(census.totals)
    usual, not_counted = caught[recorded].sum(axis=0), table.reported_returns - totals
    if recorded.any():
        fish = np.fmin(usual.sum() / totals[recorded].sum() * totals, not_counted)
    else:
        fish = np.nan_to_num(np.minimum(caught[-1].sum() / max(census.fish[-1].sum(), 1) * totals, not_counted))
    timing = usual / usual.sum() if usual.sum() > 0 else census.fish / totals.clip(1)[:, None]
    return (fish.clip(0) * (~on_record & (totals > 0)))[:, None] * timing


def _chance_late(listed: Mask, last: int, usual: Array, today: int) -> float:
    """The chance, by Bayes's rule, that a fishery silent since day `last` is reporting late and is not closed.

    `listed` (season, day) are the earlier seasons' days with a report. They show how often a report on about that day
    was followed by as long a silence. `usual` is the catch expected on the silent days.
    """
    silent = np.flatnonzero(usual)
    if today - (last if last >= 0 else np.searchsorted(usual.cumsum(), 0.1 * usual.sum())) > LONGEST_DELAY:
        return 0.0
    starts = np.arange(last - NEARBY_DAYS, last + NEARBY_DAYS + 1).clip(0, listed.shape[1] - 1)
    reports = listed.cumsum(axis=1)
    was_silent = reports[:, (starts + silent[-1] - last).clip(max=listed.shape[1] - 1)] == reports[:, starts]
    comparable = listed[:, starts] | (last < 0)
    closed = (was_silent[comparable].sum() + 0.5) / (comparable.sum() + 1)
    return float(LATE_CHANCE / (LATE_CHANCE + (1 - LATE_CHANCE) * closed))


def _last_day(fish: Array) -> int:
    return int(np.flatnonzero(~np.isnan(fish[-1])).max(initial=-1))


def _unless_negligible(fish: Array, seen: float) -> Array:
    return fish * (fish.sum() >= max(NEGLIGIBLE * seen, 1))


def _plus(counts: Array, catch: Array) -> Array:
    """Add the catch to the counts. The sum is NaN only where both are NaN."""
    return np.where(np.isnan(catch), counts, np.nan_to_num(counts) + catch)
