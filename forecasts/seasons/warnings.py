"""Warnings about the data behind a forecast."""

import numpy as np

from forecasts.core.arrays import Array, Ints
from forecasts.core.calendar import Window
from forecasts.core.messages import Message
from forecasts.seasons.counts import DailyCounts
from forecasts.seasons.daily import Series
from forecasts.seasons.gap_filling import SMALL_END
from forecasts.seasons.spans import CountSpans
from forecasts.seasons.table import FEWEST_SEASONS, SeasonTable

Notices = tuple[str, ...]

GRACE_DAYS = 3  # a report this much overdue is only late
PART_SEASON = 0.1  # of its fish estimated
FEW_SEASONS = 6


def _listed(years: Ints) -> str:
    return ", ".join(map(str, sorted(years.tolist())))


def outside_the_window(ledger: CountSpans, window: Window) -> Notices:
    fish = np.nansum(np.abs(ledger.fish))
    if not fish:
        return ()
    message = Message(
        "{fish:,.0f} fish were counted outside the season ({first} to {last}) and are not used. "
        "Widen the season if they belong to the run.",
        fish=float(fish),
        first="{:02}-{:02}".format(*window.first),
        last="{:02}-{:02}".format(*window.last),
    )
    return (message,)


def unsized(sites: list[str], size_class: str) -> Notices:
    return tuple(
        Message("{site} has no counts of the size class '{name}', so it is not used.", site=site, name=size_class)
        for site in sites
    )


def unlisted_zeros(by_site: dict[str, list[Series]]) -> Notices:
    """Sites that skip many days and next to never report a zero, which probably list only the days with fish."""

    def skips(fish: Array) -> bool:
        seen = ~np.isnan(fish)
        breaks = (seen[:, :-1] & ~seen[:, 1:]).sum() - seen.any(axis=1).sum()
        return bool(breaks > max(seen.sum() / 20, 10) and (fish == 0).sum() < breaks / 10 < (fish == 1).sum())

    return tuple(
        Message(
            "{site} skips many days and hardly ever reports a zero. Fish are estimated for the skipped days, so if "
            "those had none this forecast is too high: set its absent days to zero.",
            site=site,
        )
        for site, parts in by_site.items()
        if any(skips(series.fish) for series in parts)
    )


def succeeded(old: str, new: str) -> str:
    return Message("{old} stopped counting before {new} began, so they are read as one site.", old=old, new=new)


def new_census_sites(census: dict[str, list[Series]]) -> Notices:
    has_past = {site: any(not np.isnan(one.fish[:-1]).all() for one in parts) for site, parts in census.items()}
    return tuple(
        Message(
            "{name} is new this season. Its fish are added to the run, and earlier seasons are scaled up to match, "
            "which is very uncertain. If it counts fish that another site also counts, make it an index.",
            name=site,
        )
        for site in census
        if not has_past[site] and any(has_past.values())
    )


def part_seasons(history: SeasonTable, census: DailyCounts) -> Notices:
    unassessed = np.isnan(history.assessed[:-1])
    partial = census.estimated.sum(axis=1) > PART_SEASON * census.daily.sum(axis=1).clip(1)
    completed = history.years[:-1][unassessed & (partial & census.usable)[:-1]]
    dropped = history.years[:-1][unassessed & ~census.usable[:-1]]
    found = []
    if len(completed):
        found.append(
            Message(
                "Seasons counted only in part were completed by estimate and carry less weight: {years}.",
                years=_listed(completed),
            )
        )
    if len(dropped):
        found.append(Message("Seasons with too few counts to complete are left out: {years}.", years=_listed(dropped)))
    return tuple(found)


def scaled_seasons(years: Ints) -> Notices:
    message = Message(
        "The annual table has no returns for {years}, so they are scaled up from the census count.",
        years=_listed(years),
    )
    return (message,)


def silent_sites(history: SeasonTable) -> Notices:
    """Sites whose report is overdue at a time when fish usually pass."""
    frame, found = history.frame, []
    today = min(frame.today, frame.width - 1)
    for site, (last, step) in history.reports.items():
        tally = next((index for index in history.indices if index.name == site), history.census)
        if tally is None or frame.today - last < step + GRACE_DAYS or today < 0:
            continue
        if tally is not history.census and not tally.usable[-3:].any():
            continue  # an index that was given up seasons ago
        usual = np.r_[0, tally.usual_share if tally.usual_share.any() else np.linspace(0, 1, frame.width)]
        if usual[today + 1] - usual[last + 1] < SMALL_END:
            continue
        if last < 0:
            found.append(Message("{site} has not reported this season. Its fish are not taken as zero.", site=site))
        else:
            found.append(
                Message(
                    "{site} has not reported since {day}. Its fish since then are not taken as zero, "
                    "so the forecast has not narrowed.",
                    site=site,
                    day=frame.day(last),
                )
            )
    return tuple(found)


def this_season(history: SeasonTable, median: float) -> Notices:
    """Estimated fish, a short history, and a forecast beyond all that the river has seen."""
    found, past = [], list(history.past_returns.values())
    if history.census and (estimated := float(history.census.estimated[-1].sum())) >= 0.5:
        found.append(
            Message(
                "{counted:,.0f} fish were counted, and about {estimated:,.0f} more are estimated for days not counted.",
                counted=float(history.census.counted[-1].sum()),
                estimated=estimated,
            )
        )
    found += [
        Message(
            "{site} has too few earlier seasons for its counts to forecast the run. It needs {needed}.",
            site=tally.name,
            needed=FEWEST_SEASONS,
        )
        for tally in history.tallies
        if tally.through >= 0 and tally.usable[:-1].sum() < FEWEST_SEASONS
    ]
    if len(past) < FEW_SEASONS:
        found.append(
            Message("Few earlier seasons are known ({seasons}), so the range is itself uncertain.", seasons=len(past))
        )
    elif median > max(past):
        found.append(Message("The forecast is above every earlier season used, so it rests on extrapolation."))
    elif median < min(past):
        found.append(Message("The forecast is below every earlier season used, so it rests on extrapolation."))
    return tuple(found)
