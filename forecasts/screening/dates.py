"""Whether a count's date is plausible. Each check takes one site's counts, and marks those that it doubts."""

import numpy as np

from forecasts.core.arrays import Ints, Mask
from forecasts.core.days import YEAR
from forecasts.screening.rows import DatedCounts

# Judgements.
FEW_DATES = 2  # more dates than this corroborate each other
WEEK = 7  # but a week may be typed with one year
NEAR_DAYS = 14
FULL_SEASON_DATES = 10
MID_RUN = 0.5  # of the usual run
STEADY_GAPS = 0.05  # for each count, at a site that counts steadily
YEARS_ALONE = 10  # a date or two this long after all others is doubted, wherever it falls
DAYS_ASTRAY, DAYS_ASTRAY_WITH_HISTORY, HISTORY_SEASONS = 60, 30, 4
LONG_GAP_DAYS = 21
TIMES_OTHER_GAPS, SEASONS_FOR_EACH = 3, 5  # gaps a third as long make it usual, if more than one season in five has one
FEWEST_STEADY = 3  # dates that show a site to be counting


def alone_in_a_later_year(site: DatedCounts, today: int | None) -> Mask:
    """Mark the last season's few counts if they look like the previous season's counts with the year mistyped."""
    opening = site.season_starts()[-1]
    late, others, is_late = site[opening:], site[:opening], site.season == site.season[-1]
    dates = len(late.dates())
    is_recent = today is not None and abs(today - late.last[-1]) <= NEAR_DAYS
    if is_recent or dates > WEEK or len(others) <= len(late):
        return np.zeros(len(site), bool)
    years_on = late.season[0] - others.season[-1]
    is_far_off = (today is not None and late.first[0] > today) or (years_on >= YEARS_ALONE and dates <= FEW_DATES)
    return is_late & (is_far_off or _belongs_before(late, others, years_on))


def _belongs_before(late: DatedCounts, others: DatedCounts, years_on: int) -> bool:
    """Whether the late counts fall on days that the previous season lacks, and look wrong as a season's start."""
    before = others[others.season == others.season[-1]]
    counted = np.zeros(YEAR + 1, bool)
    for day, days in zip(before.day, before.days, strict=True):
        counted[max(day - days + 1, 0) : day + 1] = True
    opens, closes = late.day[0], late.day[-1]
    if counted[late.day].any() or opens < before.day[0] or closes > before.day[-1] + NEAR_DAYS:
        return False
    latest_opening = others.day[others.season_starts()].max()
    opens_mid_run = opens > latest_opening + NEAR_DAYS and _share_passed(others, opens) > MID_RUN
    was_counting = counted[max(opens - late.days[0] - WEEK + 1, 0) : opens].any()
    cut_short = was_counting and _share_passed(others[others.season < before.season[0]], before.day[-1]) < MID_RUN
    is_steady = np.count_nonzero(before.gaps()) <= max(FEW_DATES, STEADY_GAPS * len(before))
    fills_a_hole = is_steady and opens == closes and counted[max(opens - late.days[0], 0)] and counted[closes + 1]
    return bool(years_on > 1 or opens_mid_run or cut_short or fills_a_hole or opens > before.day[-1])


def _share_passed(counts: DatedCounts, day: int) -> float:
    """The share of these seasons' fish that had passed by that day. With no fish, the run is treated as over."""
    fish = counts.fish.clip(0)
    return float(fish[counts.day <= day].sum() / fish.sum()) if fish.any() else 1.0


def alone_in_an_earlier_year(site: DatedCounts) -> Mask:
    """Mark a past season that has only one or two dates, at a site whose other seasons are fully counted."""
    dates = site.dates()
    starts = dates.season_starts()
    seasons, number = dates.season[starts], np.diff(starts, append=len(dates))
    alone = (number <= FEW_DATES) & (np.add.reduceat(dates.days, starts) <= WEEK) & (seasons < seasons[-1])
    is_rare = 0 < alone.sum() <= max(FEW_DATES, len(seasons) / SEASONS_FOR_EACH)
    if not is_rare or np.median(number[~alone]) < FULL_SEASON_DATES:
        return np.zeros(len(site), bool)
    return np.isin(site.season, seasons[alone])


def out_of_season(site: DatedCounts) -> Mask:
    """Mark fish counted at a time of year far from every other count, in any year."""
    days = np.flatnonzero(np.bincount(site.day))
    to_next = np.diff(days, append=days[0] + YEAR)
    has_history = len(site.season_starts()) >= HISTORY_SEASONS
    far = max(DAYS_ASTRAY_WITH_HISTORY if has_history else DAYS_ASTRAY, TIMES_OTHER_GAPS * site.days.max())
    alone = days[np.minimum(to_next, np.roll(to_next, 1)) > far]
    astray = np.isin(site.day, alone)
    is_rare = len(np.unique(site.last[astray])) <= FEW_DATES and len(days) - len(alone) >= FULL_SEASON_DATES
    return astray & is_rare & (site.fish != 0)


def apart_from_their_season(site: DatedCounts) -> Mask:
    """Mark one or two dates that lie weeks before or after the rest of the last season, at a steadily counted site.

    A day and month swapped leave such a count.
    """
    dates = site.dates()
    gaps, apart, opening = dates.gaps(), np.zeros(len(site), bool), dates.season_starts()[-1]
    for at in opening + np.flatnonzero(gaps[opening:] + 1 >= LONG_GAP_DAYS):
        fewer, more = sorted((dates.last[opening : at + 1], dates.last[at + 1 :]), key=len)
        if len(fewer) <= FEW_DATES and len(more) >= FEWEST_STEADY and _is_unusual(gaps[at], gaps, dates):
            apart |= np.isin(site.last, fewer) & ((site.fish != 0) | (fewer[0] > more[0]))  # an early zero does no harm
    return apart


def _is_unusual(gap: int, gaps: Ints, dates: DatedCounts) -> bool:
    others_as_long = np.count_nonzero(gaps * TIMES_OTHER_GAPS > gap) - 1
    return bool(others_as_long <= len(dates.season_starts()) / SEASONS_FOR_EACH)
