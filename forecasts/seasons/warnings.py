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
GRACE_DAYS = 3  # a site is not called silent until its report is this many days overdue
PART_SEASON = 0.1  # a season with more than this share of its fish imputed was counted only in part
FEW_SEASONS = 6
LIKELY_FAILED = 0.25  # warn of a failed run from this chance upwards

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
        "The forecast leaves out {fish:,.0f} fish counted outside the season ({first} to {last}). Widen the season if "
        "that count is part of the run.",
        fish=float(fish),
        first="{:02}-{:02}".format(*window.first),
        last="{:02}-{:02}".format(*window.last),
    )
    return (message.coded("outside_season", "grave", SEASON),)


def without_the_class(site: str, size_class: str) -> str:
    message = Message("{site} has no counts of the size class '{name}', so it is not used.", site=site, name=size_class)
    return message.coded("class_not_counted", "minor", DATA)


def succeeded(old: str, new: str) -> str:
    message = Message("{old} stopped counting before {new} began, so they are treated as one site.", old=old, new=new)
    return message.coded("site_replaced", "minor", SITES)


def new_census_sites(series: list[DailyCounts]) -> Warnings:
    older_sites = {counts.name for counts in series if counts.usable[:-1].any()}
    return tuple(
        Message(
            "{site} is new this season. Its fish are added to the run, and earlier seasons are scaled up to match, "
            "which is very uncertain. If another site counts the same fish, make this site an index.",
            site=site,
        ).coded("new_census_site", "grave", SITES)
        for site in dict.fromkeys(counts.name for counts in series)
        if older_sites and site not in older_sites
    )


def census_break(site: str, year: int, sd: float) -> str:
    return Message(
        "The share of the run that {site} counts changed in {year}, so its counts since then may be too high or too "
        "low. The forecast allows for an error (CV) of {cv:.0%} in those counts. To narrow the forecast, give the "
        "site's efficiency from {year} on.",
        site=site,
        year=year,
        cv=float(cv_of(sd)),
    ).coded("census_break", "grave", SITES)


def census_efficiency(site: str, share: float, sd: float) -> str:
    if not sd:
        message = Message(
            "{site} is assumed to count {share:.0%} of the fish that pass, and its counts are corrected for that.",
            site=site,
            share=float(share),
        )
    else:
        message = Message(
            "{site} is assumed to count {share:.0%} of the fish that pass, and its counts are corrected for that. The "
            "forecast allows for an error (CV) of {cv:.0%} in that share.",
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
            "The census site has no earlier season, so the forecast uses the run timing that was given: {dates}.",
            dates=dates,
        )
    else:
        message = Message(
            "The census site has no earlier season, so the forecast borrows the run timing of {stock}: {dates}. "
            "Nothing else is borrowed. If this river's run comes later than that, the forecast is too low. If it "
            "comes earlier, the forecast is too high.",
            stock=timing.source,
            dates=dates,
        )
    return message.coded("borrowed_timing", "ordinary", HISTORY)


def timing_from_shape() -> str:
    return Message(
        "The census site has no earlier season. Its counts have fallen well below their peak, so the forecast assumes "
        "that the run is ending. If this river also has a later run, the forecast is too low. In that case, give the "
        "usual dates of the run."
    ).coded("first_season", "grave", SEASON)


def nothing_to_borrow(stock: str) -> str:
    message = Message("{stock} has no earlier season of counts, so there is no run timing to borrow.", stock=stock)
    return message.coded("nothing_to_borrow", "ordinary", SEASON)


def silent_fishery(fishery: str, calendar: SeasonCalendar, last: int, estimated: float) -> str:
    """The warning for a fishery that has stopped reporting.

    `last` is the column of its last report this season, or -1. `estimated` is the catch assumed for the days since.
    """
    name = fishery or Message("The fishery below the census site")
    if last < 0:
        silence = Message("{fishery} has reported no catch this season.", fishery=name)
    else:
        silence = Message("{fishery} has reported no catch since {day}.", fishery=name, day=calendar.day(last))
    if estimated:
        message = Message(
            "{silence} Its reports may be late, so the run includes about {fish:,.0f} fish for the days not reported. "
            "If the fishery was closed, report a catch of zero.",
            silence=silence,
            fish=estimated,
        )
    else:
        message = Message(
            "{silence} The forecast assumes that the fishery was closed. If it was open, the forecast of the run is "
            "too low.",
            silence=silence,
        )
    return message.coded("catch_not_reported", "ordinary", DATA)


def without_catch(years: Ints, is_estimated: bool) -> str:
    if is_estimated:
        message = Message(
            "No catch below the census site is reported before {year}, so the catch in earlier seasons is estimated.",
            year=int(years.max()) + 1,
        )
        return message.coded("catch_history_estimated", "minor", HISTORY)
    return Message(
        "No catch below the census site is known before {year}, so the forecast assumes that there was none. If there "
        "was fishing in those seasons, add their catch or their returns.",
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
            "The {n:season|seasons} of {years} {n:was|were} counted only in part. The missing days are estimated, and "
            "the forecast gives {n:that season|those seasons} less weight.",
            n=len(completed),
            years=_listed(completed),
        )
        messages.append(message.coded("seasons_completed", "minor", PAST))
    if len(dropped):
        message = Message(
            "The {n:season|seasons} of {years} {n:is|are} left out, because too few days were counted to estimate a "
            "total.",
            n=len(dropped),
            years=_listed(dropped),
        )
        messages.append(message.coded("seasons_left_out", "minor", HISTORY))
    return tuple(messages)


def scaled_seasons(years: Ints) -> Warnings:
    message = Message(
        "The annual table has no returns for {years}, so they are estimated from the census count.",
        years=_listed(years),
    )
    return (message.coded("seasons_scaled", "minor", HISTORY),)


def silent_sites(table: SeasonTable) -> Warnings:
    """A warning for each site whose report is overdue at a time when fish usually pass."""
    calendar, messages = table.calendar, []
    today = min(calendar.today, calendar.width - 1)
    for site, series in {part.name: part for part in table.series}.items():
        last = max(part.through for part in table.series if part.name == site)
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
            message = Message(
                "{site} has not reported this season. The forecast does not assume that no fish passed.", site=site
            )
        else:
            message = Message(
                "{site} has not reported since {day}. The days since then are treated as not counted, so the forecast "
                "range has not narrowed.",
                site=site,
                day=calendar.day(last),
            )
        messages.append(message.coded("silent_site", "grave", COUNTS))
    return tuple(messages)


def why_unused(table: SeasonTable, site: DailyCounts) -> Message | None:
    """The reason why the models that learn from earlier seasons cannot use this site's counts, or None if they can."""
    name, is_census, remedy = site.name, site is table.census, HISTORY
    if np.isnan(site.counted[:-1]).all():
        if is_census:
            message = Message(
                "The counts at {site} are not used yet, because it has no earlier season to show when its run passes. "
                "Give the usual dates of the run, or name a neighbouring stock to borrow them from.",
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
            "The counts at {site} are not used, because too few days were counted in each of its earlier seasons to "
            "estimate a total.",
            site=name,
        )
    elif not (site.totals > 0).any():
        message = Message("The counts at {site} are not used, because it saw no fish in any earlier season.", site=name)
    elif np.isnan(site.totals + table.returns).all():
        message = Message(
            "The counts at {site} are not used, because the returns are not known for any of its earlier seasons. "
            "Add those returns to the annual table.",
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
    """Warn where the 95% range starts below a site's count because that site has often exceeded the returns.

    Every other cause of such a range has its own warning.
    """
    lowest = returns.quantile(0.025) + 0.5
    return tuple(
        Message(
            "The forecast range starts below the {fish:,.0f} fish that {site} has counted. In {seasons} of {known} "
            "earlier {known:season|seasons}, that site counted more fish than the returns in the annual table, so the "
            "forecast assumes that some of its fish belong to another run. If they all belong to this run, check the "
            "annual returns.",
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
    """Warnings of a failed run, estimated fish, a short history, or a forecast outside the range of past seasons."""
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
            "In addition to the {counted:,.0f} fish counted, the forecast includes an estimated {estimated:,.0f} for "
            "days that were not counted.",
            counted=table.counted_to_date,
            estimated=in_gaps,
        )
        messages.append(message.coded("gaps_estimated", "minor", COUNTS))
    if not past:
        message = Message("There is no earlier season to learn from, so the forecast range is only a rough guide.")
        messages.append(message.coded("few_seasons", "grave", HISTORY))
    elif len(past) < FEW_SEASONS:
        message = Message(
            "There {seasons:is|are} only {seasons} earlier {seasons:season|seasons} to learn from, so the forecast "
            "range is only a rough guide.",
            seasons=len(past),
        )
        messages.append(message.coded("few_seasons", "grave", HISTORY))
    elif median > max(past):
        message = Message(
            "The forecast is higher than any earlier run that it learned from. Such an extrapolation is less reliable."
        )
        messages.append(message.coded("extrapolation", "grave", PAST))
    elif median < min(past):
        message = Message(
            "The forecast is lower than any earlier run that it learned from. Such an extrapolation is less reliable."
        )
        messages.append(message.coded("extrapolation", "grave", PAST))
    return tuple(messages)
