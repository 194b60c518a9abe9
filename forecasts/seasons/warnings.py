"""Warnings about the data behind a forecast."""

from collections.abc import Mapping

import numpy as np

from forecasts.core.arrays import Array, Ints
from forecasts.core.calendar import Window, in_year
from forecasts.core.distribution import Distribution
from forecasts.core.lognormal import cv_of
from forecasts.core.messages import Message, Remedy
from forecasts.core.result import UsualTiming
from forecasts.seasons.calendar import SeasonCalendar
from forecasts.seasons.daily import DailyCounts
from forecasts.seasons.gap_filling import NEGLIGIBLE_TAIL
from forecasts.seasons.table import SeasonTable

Warnings = tuple[str, ...]

# Judgements.
GRACE_DAYS = 3  # a report this much overdue is only late
PART_SEASON = 0.1  # of its fish imputed
FEW_SEASONS = 6
LIKELY_FAILED = 0.25  # the chance of a failed run from which it is spoken of

COUNTS, DATA, HISTORY, PAST, SEASON, SITES = (
    Remedy("page", name) for name in ("counts", "data", "history", "past", "season", "sites")
)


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
    return (message.coded("outside_season", "grave", SEASON),)


def without_the_class(site: str, size_class: str) -> str:
    message = Message("{site} has no counts of the size class '{name}', so it is not used.", site=site, name=size_class)
    return message.coded("class_not_counted", "minor", DATA)


def succeeded(old: str, new: str) -> str:
    message = Message("{old} stopped counting before {new} began, so they are read as one site.", old=old, new=new)
    return message.coded("site_replaced", "minor", SITES)


def new_census_sites(series: list[DailyCounts]) -> Warnings:
    older_sites = {each.name for each in series if each.usable[:-1].any()}
    return tuple(
        Message(
            "{name} is new this season. Its fish are added to the run, and earlier seasons are scaled up to match, "
            "which is very uncertain. If it counts fish that another site also counts, make it an index.",
            name=site,
        ).coded("new_census_site", "grave", SITES)
        for site in dict.fromkeys(each.name for each in series)
        if older_sites and site not in older_sites
    )


def census_break(site: str, year: int, sd: float) -> str:
    return Message(
        "{site} has a break in {year}, so its counts since then may be too high or too low. The forecast allows for an "
        "error of {cv:.0%} (CV) in them. Give the site's efficiency from {year} to narrow it.",
        site=site,
        year=year,
        cv=float(cv_of(sd)),
    ).coded("census_break", "grave", SITES)


def census_efficiency(site: str, share: float, sd: float) -> str:
    if not sd:
        message = Message(
            "{site} is taken to count {share:.0%} of the fish that pass, and its counts are corrected for that.",
            site=site,
            share=float(share),
        )
    else:
        message = Message(
            "{site} is taken to count {share:.0%} of the fish that pass, and its counts are corrected for that. The "
            "forecast allows for an error of {cv:.0%} (CV) in that share.",
            site=site,
            share=float(share),
            cv=float(cv_of(sd)),
        )
    return message.coded("census_efficiency", "ordinary", SITES)


def borrowed_timing(timing: UsualTiming, calendar: SeasonCalendar) -> str:
    season, window = int(calendar.years[-1]), calendar.window
    quarter, half, three_quarters = (
        in_year(season + (window.crosses_new_year and day < window.first), day) for day in timing.dates
    )
    dates = Message(
        "a quarter of the run by {quarter}, half by {half} and three quarters by {three_quarters}",
        quarter=quarter,
        half=half,
        three_quarters=three_quarters,
    )
    if timing.source is None:
        message = Message(
            "The census has no earlier season, so its counts are read with the run timing that was given: {dates}.",
            dates=dates,
        )
    else:
        message = Message(
            "The census has no earlier season, so the run timing is borrowed from {stock}: {dates}. Nothing else is "
            "borrowed. If this river's run is later than that, the forecast is too low; if earlier, too high.",
            stock=timing.source,
            dates=dates,
        )
    return message.coded("borrowed_timing", "ordinary", HISTORY)


def timing_from_shape() -> str:
    return Message(
        "The census has no earlier season. Its counts have fallen well below their peak, so the run is taken to be "
        "ending. If this river has a later run too, the forecast is too low: give the run's usual dates."
    ).coded("first_season", "grave", SEASON)


def nothing_to_borrow(stock: str) -> str:
    message = Message("{stock} has no earlier season of counts, so there is no run timing to borrow.", stock=stock)
    return message.coded("nothing_to_borrow", "ordinary", SEASON)


def silent_fishery(fishery: str, calendar: SeasonCalendar, last: int, estimated: float) -> str:
    """`last` is the column of its last report this season, or -1. `estimated` fish stand in for the days since."""
    name = fishery or Message("The fishery below the census")
    if last < 0:
        silence = Message("{fishery} has reported no catch this season.", fishery=name)
    else:
        silence = Message("{fishery} has reported no catch since {day}.", fishery=name, day=calendar.day(last))
    if estimated:
        message = Message(
            "{silence} Its reports may be late, so the run includes about {fish:,.0f} fish for the days not reported. "
            "If it was closed, report a catch of zero.",
            silence=silence,
            fish=estimated,
        )
    else:
        message = Message(
            "{silence} It is taken to have been closed. If it was open, the forecast of the run is too low.",
            silence=silence,
        )
    return message.coded("catch_not_reported", "ordinary", DATA)


def without_catch(years: Ints, is_estimated: bool) -> str:
    if is_estimated:
        message = Message(
            "No catch below the census is reported before {year}, so that of the earlier seasons is estimated.",
            year=int(years.max()) + 1,
        )
        return message.coded("catch_history_estimated", "minor", HISTORY)
    return Message(
        "No catch below the census is known before {year}, so the earlier seasons are taken to have had none. "
        "If they were fished, add their catch or their returns.",
        year=int(years.max()) + 1,
    ).coded("catch_history_missing", "ordinary", HISTORY)


def part_seasons(table: SeasonTable, census: DailyCounts) -> Warnings:
    unreported = np.isnan(table.reported_returns[:-1])
    partial = census.imputed.sum(axis=1) > PART_SEASON * census.fish.sum(axis=1).clip(1)
    completed = table.years[:-1][unreported & (partial & census.usable)[:-1]]
    dropped = table.years[:-1][unreported & ~census.usable[:-1]]
    messages = []
    if len(completed):
        message = Message(
            "Seasons counted only in part were completed by estimate and carry less weight: {years}.",
            years=_listed(completed),
        )
        messages.append(message.coded("seasons_completed", "minor", PAST))
    if len(dropped):
        message = Message("Seasons with too few counts to complete are left out: {years}.", years=_listed(dropped))
        messages.append(message.coded("seasons_left_out", "minor", HISTORY))
    return tuple(messages)


def scaled_seasons(years: Ints) -> Warnings:
    message = Message(
        "The annual table has no returns for {years}, so they are scaled up from the census count.",
        years=_listed(years),
    )
    return (message.coded("seasons_scaled", "minor", HISTORY),)


def silent_sites(table: SeasonTable) -> Warnings:
    """Sites whose report is overdue at a time when fish usually pass."""
    calendar, messages = table.calendar, []
    today = min(calendar.today, calendar.width - 1)
    for site, series in {each.name: each for each in table.series}.items():
        last = max(each.through for each in table.series if each.name == site)
        counts = next((index for index in table.indices if index.name == site), table.census)
        if counts is None or today < 0 or calendar.today - last < series.report_days + GRACE_DAYS:
            continue
        if calendar.today - last < series.days_between_samples + GRACE_DAYS:
            continue
        if counts is not table.census and not counts.usable[-3:].any():
            continue  # an index that was given up seasons ago
        timing = counts.mean_cumulative_proportion
        usual = np.r_[0, timing if timing.any() else np.linspace(0, 1, calendar.width)]
        if usual[today + 1] - usual[last + 1] < NEGLIGIBLE_TAIL:
            continue
        if last < 0:
            message = Message("{site} has not reported this season. Its fish are not taken as zero.", site=site)
        else:
            message = Message(
                "{site} has not reported since {day}. Its fish since then are not taken as zero, "
                "so the forecast has not narrowed.",
                site=site,
                day=calendar.day(last),
            )
        messages.append(message.coded("site_silent", "grave", COUNTS))
    return tuple(messages)


def why_unused(table: SeasonTable, site: DailyCounts) -> Message | None:
    """Why no model that learns from earlier seasons can use this site's counts. None if they can."""
    name, is_census, remedy = site.name, site is table.census, HISTORY
    if np.isnan(site.counted[:-1]).all():
        if is_census:
            message = Message(
                "The counts at {site} are not used yet, because it has no earlier season to show when its run passes. "
                "Give the run's usual dates, or name a neighbouring stock to borrow them from.",
                site=name,
            )
            remedy = SEASON
        else:
            message = Message(
                "The counts at {site} are not used, because it has no earlier season to show what share of the run "
                "it sees.",
                site=name,
            )
    elif not site.usable[:-1].any():
        message = Message(
            "The counts at {site} are not used, because each of its earlier seasons has too few days counted to give "
            "a total.",
            site=name,
        )
    elif not (site.totals > 0).any():
        message = Message("The counts at {site} are not used, because it saw no fish in any earlier season.", site=name)
    elif np.isnan(site.totals + table.returns).all():
        message = Message(
            "The counts at {site} are not used, because the returns are not known for any of its earlier seasons. "
            "Add them to the annual table.",
            site=name,
        )
    elif not site.usable[-1]:
        message = Message(
            "The counts at {site} are not used, because too few of this season's days have been counted.", site=name
        )
        remedy = COUNTS
    else:
        return None
    return message.coded("site_unused", "grave" if is_census else "ordinary", remedy)


def below_the_count(table: SeasonTable, returns: Distribution) -> Warnings:
    """Why the 95% range starts below a site's count. Every other cause of that has a warning of its own."""
    lowest = returns.quantile(0.025) + 0.5
    return tuple(
        Message(
            "{site} has counted {fish:,.0f} fish, and the range of the forecast starts below that. In {seasons} of its "
            "{known} earlier {known:season|seasons}, it counted more fish than the annual table gives as returns, so "
            "not all of its fish are taken to belong to this run. If they all do, check the annual returns.",
            site=site.name,
            fish=site.counted_to_date,
            seasons=int((excess > 0.5).sum()),
            known=len(excess),
        ).coded("below_count", "grave" if site is table.census else "ordinary", DATA)
        for site in table.sites
        if site.counted_to_date > lowest
        and site not in table.bounding_sites
        and ((excess := table.excess_over_returns(site)) > 0.5).any()
    )


def this_season(table: SeasonTable, median: float, weights: Mapping[str, float]) -> Warnings:
    """A failing run, estimated fish, a short history, and a forecast beyond all that the river has seen."""
    messages, past = [], list(table.past_returns.values())
    if (chance := weights.get("failed_run", 0)) >= LIKELY_FAILED:
        message = Message(
            "The counts are far below what was expected by this date. There is a {chance:.0%} chance that the run has "
            "failed, and is not just late. Check that the counts are complete.",
            chance=min(chance, 0.99),
        )
        messages.append(message.coded("failed_run", "grave", DATA))
    in_gaps = table.census.imputed_to_date - (table.catch.imputed_to_date if table.catch else 0) if table.census else 0
    if in_gaps >= 0.5:
        message = Message(
            "{counted:,.0f} fish were counted, and about {estimated:,.0f} more are estimated for days not counted.",
            counted=table.counted_to_date,
            estimated=in_gaps,
        )
        messages.append(message.coded("gaps_estimated", "minor", COUNTS))
    if not past:
        message = Message("No earlier season is known, so the range is itself uncertain.")
        messages.append(message.coded("few_seasons", "grave", HISTORY))
    elif len(past) < FEW_SEASONS:
        message = Message(
            "Few earlier seasons are known ({seasons}), so the range is itself uncertain.", seasons=len(past)
        )
        messages.append(message.coded("few_seasons", "grave", HISTORY))
    elif median > max(past):
        message = Message("The forecast is above every earlier season used, so it rests on extrapolation.")
        messages.append(message.coded("extrapolation", "grave", PAST))
    elif median < min(past):
        message = Message("The forecast is below every earlier season used, so it rests on extrapolation.")
        messages.append(message.coded("extrapolation", "grave", PAST))
    return tuple(messages)
