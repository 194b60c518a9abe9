"""Whether a count's size is plausible for its site, its date and its neighbours.

    limit = (1.5 x neighbour + 0.75 x usual for the date + 0.075 x run + 10 fish) x (1 + 0.4 / seasons known)

neighbour            the larger of the plausible counts on either side, in the same season
usual for the date   the largest count within a week of the date, averaged over the ten nearest other seasons
run                  the season's plausible fish before the count, and the fish that usually come after it

Counts are compared as fish per day. A count is plausible if it is within the limit, and it then supports its
neighbours. So a real pulse that builds or fades by steps is plausible throughout, but two typing errors never support
each other.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from forecasts.core.arrays import Array, Ints, Mask
from forecasts.core.messages import Message
from forecasts.screening.rows import DatedCounts

# Fitted, then rounded, on the 16 runs of benchmarks/suspect_counts.py.
TIMES_NEIGHBOUR, TIMES_USUAL, SHARE_OF_RUN = 1.5, 0.75, 0.075
LONG_SPAN_POWER = 0.4  # the usual count weighs its days to this power more, as a longer span's neighbours say less
FEW_SEASONS_ALLOWANCE = 0.4
# Judgements.
MARGIN_FISH = 10
NEAREST_SEASONS, NEAR_DAYS = 10, 7
GROSS = 2.5  # in a past season, only a count this many times its limit is suspect
MANY_COUNTS, NEARLY_ALL = 10, 0.75
# With no other season, a count may be this multiple of its neighbour, and this of the median count with fish.
FIRST_SEASON_NEIGHBOUR, FIRST_SEASON_MEDIAN, FIRST_SEASON_MARGIN = 7, 5, 50


@dataclass(frozen=True, eq=False)
class UsualCounts:
    """For each count, the figures expected from the nearest other seasons."""

    seasons: Ints  # the number of seasons behind those figures
    for_the_date: Array  # fish per day
    to_come: Array  # fish, from that day on


def implausible_sizes(
    series: DatedCounts, confirmed: Mask, set_aside: Mask, latest_season: int, returns: float | None
) -> Iterator[tuple[int, Message]]:
    """The position of each suspect count of one site and size class, and the reason.

    Counts that are `set_aside` are known to be suspect. `returns` is the stock's usual run, if an annual table has it.
    """
    suspect = set_aside
    while True:  # a typing error in one season must not make a count look usual in the next
        usual = _usual_counts(series, ~suspect, latest_season)
        marked = ~_plausible(series, usual, confirmed, suspect, latest_season, returns)
        if (marked == suspect).all():
            break
        suspect = marked
    suspect = suspect | (_makes_up_for_a_fall(series, suspect) & ~confirmed)
    for row in np.flatnonzero(suspect & ~set_aside).tolist():
        yield series.position[row], _reason(series, row, ~suspect, usual)


def _plausible(
    series: DatedCounts, usual: UsualCounts, confirmed: Mask, suspect: Mask, latest_season: int, returns: float | None
) -> Mask:
    fish, days, has_history = series.fish, series.days, usual.seasons > 0
    allowance = (1 + FEW_SEASONS_ALLOWANCE / usual.seasons.clip(1)) * np.where(series.season < latest_season, GROSS, 1)
    for_the_date = TIMES_USUAL * usual.for_the_date * days ** (1 + LONG_SPAN_POWER)
    if not has_history.all():
        for_the_date = np.where(has_history, for_the_date, _without_history(series, ~suspect, returns))
    times_neighbour = np.where(has_history, TIMES_NEIGHBOUR, FIRST_SEASON_NEIGHBOUR)

    least = SHARE_OF_RUN * usual.to_come + MARGIN_FISH
    plausible = confirmed | (~suspect & (fish >= -least) & (fish <= (for_the_date + least) * allowance))
    while not (plausible | suspect).all():
        run = SHARE_OF_RUN * _fish_before(series, plausible) + least
        limit = (times_neighbour * _neighbour(series, plausible) * days + for_the_date + run) * allowance
        more = ~plausible & ~suspect & (fish <= limit) & (fish >= -run * allowance)
        if not more.any() and not (more := _season_on_its_own_level(series, plausible, suspect)).any():
            break
        plausible |= more
    return plausible


def _season_on_its_own_level(series: DatedCounts, plausible: Mask, suspect: Mask) -> Mask:
    """Mark as plausible the lower half of a season's doubted counts, if nearly all of its many counts are doubted.

    So many large counts show a large run, and not typing errors.
    """
    marked, doubted = np.zeros(len(series), bool), ~plausible & ~suspect & (series.fish > 0)
    for season in np.unique(series.season[doubted]):
        with_fish = (series.season == season) & (series.fish > 0)
        in_season = doubted & with_fish
        if in_season.sum() >= max(MANY_COUNTS, NEARLY_ALL * with_fish.sum()):
            marked |= in_season & (series.fish <= np.median(series.fish[in_season]))
    return marked


def _usual_counts(series: DatedCounts, used: Mask, latest_season: int) -> UsualCounts:
    """The usual counts from the nearest other seasons. The latest may be unfinished, so it is never used."""
    starts = series.season_starts()
    seasons, season = series.season[starts], np.repeat(np.arange(len(starts)), np.diff(starts, append=len(series)))
    day = series.day - series.day.min()
    cell, shape = day * len(seasons) + season, (day.max() + 1, len(seasons))  # tables of day by season
    counts = series.fish.clip(0) * used
    fish, per_day = (
        np.bincount(cell, values, np.prod(shape)).reshape(shape) for values in (counts, counts / series.days)
    )
    largest_near = per_day.copy()
    for apart in range(1, max(NEAR_DAYS, int(np.median(series.days))) + 1):
        np.maximum(largest_near[apart:], per_day[:-apart], out=largest_near[apart:])
        np.maximum(largest_near[:-apart], per_day[apart:], out=largest_near[:-apart])
    to_come = fish[::-1].cumsum(axis=0)[::-1]

    is_guide = (seasons != seasons[:, None]) & (seasons < latest_season)
    years_apart = np.where(is_guide, np.abs(seasons - seasons[:, None]), np.inf)
    nearest = is_guide & (years_apart.argsort(axis=1, kind="stable").argsort(axis=1) < NEAREST_SEASONS)
    known = nearest.sum(axis=1)
    mean = nearest.T / known.clip(1)
    return UsualCounts(known[season], (largest_near @ mean).take(cell), (to_come @ mean).take(cell))


def _without_history(series: DatedCounts, used: Mask, returns: float | None) -> Array:
    """A stand-in for the usual count where there is no other season.

    The lower median is used, because a typing error is far more likely to be too large than too small.
    """
    per_day = (series.fish / series.days)[used & (series.fish > 0)]
    median = np.quantile(per_day, 0.5, method="lower") if len(per_day) else 0.0
    return np.minimum(FIRST_SEASON_MEDIAN * median * series.days + FIRST_SEASON_MARGIN, (returns or np.inf) / 2)


def _fish_before(series: DatedCounts, plausible: Mask) -> Array:
    """The plausible fish of each count's season that came before it."""
    fish = np.where(plausible, series.fish.clip(0), 0)
    before = fish.cumsum() - fish
    return before - before[np.searchsorted(series.season, series.season)]


def _neighbour(series: DatedCounts, plausible: Mask) -> Array:
    """The fish per day of the larger of the nearest plausible counts, before and after, in the same season."""
    rows, per_day = np.arange(len(series)), series.fish / series.days
    before = np.maximum.accumulate(np.where(plausible, rows, 0))
    after = np.minimum.accumulate(np.where(plausible, rows, rows[-1])[::-1])[::-1]
    sides = [np.where(plausible[at] & (series.season[at] == series.season), per_day[at], 0) for at in (before, after)]
    return np.maximum(*sides).clip(0)


def _makes_up_for_a_fall(series: DatedCounts, suspect: Mask) -> Mask:
    """Mark each rise that cancels a suspect fall just before it.

    A running total that is typed too low gives a fall and then a rise. Leaving out only the fall would add fish.
    """
    fall = np.where(suspect, -series.fish, 0)[:-1]
    return np.r_[False, (fall > 0) & (series.fish[1:] >= fall) & (np.diff(series.season) == 0)]


def _reason(series: DatedCounts, row: int, plausible: Mask, usual: UsualCounts) -> Message:
    fish, days = series.fish[row], series.days[row]
    if fish < 0:
        return Message("That is an unusually large number of fish to go downstream.").coded("many_downstream")
    if _makes_up_for_a_fall(series, ~plausible)[row]:
        return Message(
            "This count cancels the doubtful drop just before it, as happens when a running total is mistyped."
        ).coded("cancels_a_drop")
    beside, so_far = float(_neighbour(series, plausible)[row] * days), float(_fish_before(series, plausible)[row])
    if 0 < so_far <= fish <= so_far + TIMES_NEIGHBOUR * beside + MARGIN_FISH:
        return Message(
            "It may be a running total, because the season's earlier counts add up to {n:,.0f}.", n=so_far
        ).coded("may_be_running_total")
    if round(beside):
        reason = Message("The counts on neighbouring days are at most {beside:,.0f}.", beside=beside)
    else:
        reason = Message("No fish were counted on the neighbouring days.")
    if usual.seasons[row] and round(high := float(usual.for_the_date[row] * days)):
        reason = Message("{first} A usual high for that time of year is {usual:,.0f}.", first=reason, usual=high)
    elif usual.seasons[row]:
        reason = Message("{first} Other seasons had almost no fish at that time of year.", first=reason)
    return reason.coded("far_above_expected")
