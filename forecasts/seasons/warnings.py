"""Warnings about the data behind a forecast."""

import numpy as np

from forecasts.core.arrays import Array, Ints
from forecasts.core.calendar import Window
from forecasts.core.messages import Message
from forecasts.seasons.daily import DailyCounts
from forecasts.seasons.gap_filling import NEGLIGIBLE_TAIL
from forecasts.seasons.table import FEWEST_SEASONS, SeasonTable

Warnings = tuple[str, ...]

# Judgements.
GRACE_DAYS = 3  # a report this much overdue is only late
PART_SEASON = 0.1  # of its fish imputed
FEW_SEASONS = 6


def _listed(years: Ints) -> str:
    return ", ".join(map(str, sorted(years.tolist())))


def outside_the_window(counts: Array, window: Window) -> Warnings:
    fish = np.nansum(np.abs(counts))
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


def without_the_class(sites: list[str], size_class: str) -> Warnings:
    return tuple(
        Message("{site} has no counts of the size class '{name}', so it is not used.", site=site, name=size_class)
        for site in sites
    )


def succeeded(old: str, new: str) -> str:
    return Message("{old} stopped counting before {new} began, so they are read as one site.", old=old, new=new)


def new_census_sites(series: list[DailyCounts]) -> Warnings:
    older_sites = {each.name for each in series if each.usable[:-1].any()}
    return tuple(
        Message(
            "{name} is new this season. Its fish are added to the run, and earlier seasons are scaled up to match, "
            "which is very uncertain. If it counts fish that another site also counts, make it an index.",
            name=site,
        )
        for site in dict.fromkeys(each.name for each in series)
        if older_sites and site not in older_sites
    )


def part_seasons(table: SeasonTable, census: DailyCounts) -> Warnings:
    unreported = np.isnan(table.reported_returns[:-1])
    partial = census.imputed.sum(axis=1) > PART_SEASON * census.fish.sum(axis=1).clip(1)
    completed = table.years[:-1][unreported & (partial & census.usable)[:-1]]
    dropped = table.years[:-1][unreported & ~census.usable[:-1]]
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


def scaled_seasons(years: Ints) -> Warnings:
    message = Message(
        "The annual table has no returns for {years}, so they are scaled up from the census count.",
        years=_listed(years),
    )
    return (message,)


def silent_sites(table: SeasonTable) -> Warnings:
    """Sites whose report is overdue at a time when fish usually pass."""
    calendar, found = table.calendar, []
    today = min(calendar.today, calendar.width - 1)
    for site, report_days in {each.name: each.report_days for each in table.series}.items():
        last = max(each.through for each in table.series if each.name == site)
        counts = next((index for index in table.indices if index.name == site), table.census)
        if counts is None or calendar.today - last < report_days + GRACE_DAYS or today < 0:
            continue
        if counts is not table.census and not counts.usable[-3:].any():
            continue  # an index that was given up seasons ago
        timing = counts.mean_cumulative_proportion
        usual = np.r_[0, timing if timing.any() else np.linspace(0, 1, calendar.width)]
        if usual[today + 1] - usual[last + 1] < NEGLIGIBLE_TAIL:
            continue
        if last < 0:
            found.append(Message("{site} has not reported this season. Its fish are not taken as zero.", site=site))
        else:
            found.append(
                Message(
                    "{site} has not reported since {day}. Its fish since then are not taken as zero, "
                    "so the forecast has not narrowed.",
                    site=site,
                    day=calendar.day(last),
                )
            )
    return tuple(found)


def this_season(table: SeasonTable, median: float) -> Warnings:
    """Estimated fish, a short history, and a forecast beyond all that the river has seen."""
    found, past = [], list(table.past_returns.values())
    if table.census and (estimated := table.census.imputed_to_date) >= 0.5:
        found.append(
            Message(
                "{counted:,.0f} fish were counted, and about {estimated:,.0f} more are estimated for days not counted.",
                counted=table.census.counted_to_date,
                estimated=estimated,
            )
        )
    found += [
        Message(
            "{site} has too few earlier seasons for its counts to forecast the run. It needs {needed}.",
            site=counts.name,
            needed=FEWEST_SEASONS,
        )
        for counts in table.sites
        if counts.through >= 0 and counts.usable[:-1].sum() < FEWEST_SEASONS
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
