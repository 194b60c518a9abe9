"""Make a report from a stock's settings and stored data, with its reference points and warnings about the data."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from forecasts.core.calendar import Window
from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message, NotEnoughData, Remedy, RuncastError
from forecasts.core.result import Forecast
from forecasts.harvest.targets import TargetForecast
from jobs.settings import Stock
from jobs.settings.names import UnknownName
from jobs.stocks.assessed import is_apportioned
from jobs.stocks.history import History
from jobs.stocks.levels import point_forecasts, target_forecast
from jobs.stocks.report import Report, about_the_error, assemble_report
from jobs.stocks.standing import Standing, standing_on
from jobs.stocks.state import StockState
from jobs.text.translation import size_class_label


def make_report(
    state: StockState, size_class: str = ALL, as_of: date | None = None, period: Window | None = None
) -> Report:
    """Make a size class's report for `as_of`, or for the stock's default day. A report on a `period` has no target."""
    try:
        return _report(state, size_class, as_of, period)
    except (NotEnoughData, UnknownName) as error:
        if state.stored.rename_hints:  # the likely cause comes first
            reason = error.message
            text = Message("{hint} {reason}", hint=state.stored.rename_hints[0], reason=reason)
            if isinstance(reason, Message):
                text = text.coded(reason.code, reason.gravity, *reason.remedies)
            raise type(error)(text) from None
        raise


def _report(state: StockState, size_class: str, as_of: date | None, period: Window | None) -> Report:
    stock = state.stock
    if state.stored.unlisted_sites and not state.stored.series:
        raise NotEnoughData(_unlisted(state.stored.unlisted_sites[0]))
    state.check_class(size_class)
    if not state.import_ids:
        raise NotEnoughData(
            Message(
                "{stock} has no data yet. Import the counts or annual returns of earlier seasons.", stock=stock.name
            )
        )
    standing = standing_on(state, as_of or state.default_day)
    forecast = state.forecast(size_class, standing.day, period)
    named = replace(forecast, warnings=tuple(_with_site_name(stock, text) for text in forecast.warnings))
    report = assemble_report(
        stock.id,
        stock.simulated,
        standing.account_of(named, with_removals=not period),
        lambda: None if period else target_forecast(state, size_class, forecast.as_of),
        _about_the_data(standing, forecast, current=as_of is None),
        standing.questions,
        {site.id: site.name for site in stock.sites.values()},
        [site.id for site in stock.sites.values() if site.site.role == "census"],
    )
    return report if period else _with_rules(state, report)


def sites_added_on(state: StockState, as_of: date) -> tuple[str, ...]:
    """The warning that names the census sites which are added, for an answer that has no report."""
    with suppress(RuncastError):
        return make_report(state, state.served_classes[-1], as_of).sites_added
    return ()


def _with_rules(state: StockState, report: Report) -> Report:
    """Add the reference points and the recent seasons' results to a report."""
    size_class, as_of = report.forecast.size_class, report.forecast.as_of
    points, warnings = {}, []
    try:
        points = point_forecasts(state, size_class, as_of)
    except (NotEnoughData, InputError) as error:
        text = Message(
            "The chances of meeting the reference points cannot be worked out. {reason}", reason=error.message
        )
        warnings.append(text.coded("points_not_judged", "grave", Remedy("page", "points")))
    report, history = replace(report, points=points), History(state, as_of)
    warnings += _about_removals(state, report.levels.values())
    if not (report.target and report.target.error_sd):
        warnings += about_the_error(points.values())
    record = {name: seasons for name in report.levels if (seasons := history.last(name, size_class))}
    return replace(report, last_seasons=record, warnings=(*report.warnings, *dict.fromkeys(warnings)))


def _about_removals(state: StockState, levels: Iterable[TargetForecast]) -> Iterator[Message]:
    for part in (part for level in levels if level.unit != "returns" for part in level.parts.values()):
        forecast, removals = part.forecast, part.removals
        if removals.spawners is not None and is_apportioned(state, forecast):
            yield Message(
                "The season was assessed for all sizes together, so its spawners are divided among the size classes "
                "in the same proportions as the run."
            ).coded("apportioned", "minor", Remedy("page", "past"))
        if removals.spawners is None and removals.to_date + removals.expected > forecast.distribution.median:
            yield Message(
                "The recorded and expected removals of {fish} come to {n:,.0f}, which is more than their likely run. "
                "Check the catch reports and harvest targets. The excess is not deducted from other size classes.",
                fish=size_class_label(forecast.size_class),
                n=removals.to_date + removals.expected,
            ).coded("removals_over_run", "grave", Remedy("page", "data"))


def _about_the_data(standing: Standing, forecast: Forecast, current: bool) -> Iterator[str]:
    state = standing.state
    yield from state.stored.rename_hints
    yield from map(_unlisted, state.stored.unlisted_sites)
    for name in state.stock.targets.by_class if state.classes else ():
        if name not in (*state.classes, ALL):
            yield Message(
                "There is a target for the size class '{name}', but no data for it. Check its spelling.", name=name
            ).coded("target_without_data", "grave", Remedy("page", "targets"))
    for name in state.stock.rules.size_classes if state.classes else ():
        if name not in (*state.classes, ALL, *state.stock.targets.by_class):
            yield Message(
                "There is a reference point for the size class '{name}', but no data for it. Check its spelling.",
                name=name,
            ).coded("point_without_data", "grave", Remedy("page", "points"))
    yield from counts_to_check(state, forecast)
    if current and standing.is_past and state.last_count:
        yield _past_season(standing)
    for wait in standing.waiting_for:
        if wait.cause == "overdue_catch" or (
            wait.cause == "silent_site" and not _warns_of_silence(forecast.warnings, wait.about)
        ):
            yield wait.text


def _past_season(standing: Standing) -> Message:
    state = standing.state
    if standing.season < state.window.season_of(state.today) and state.in_season:
        text = Message("Nothing has been counted this season. This forecast is for {season}.", season=standing.season)
        return text.coded("past_season", "grave", Remedy("page", "counts"))
    text = Message(
        "The {season} season is past. This is how it stood on {day}.", season=standing.season, day=standing.day
    )
    return text.coded("past_season")


def counts_to_check(state: StockState, forecast: Forecast) -> Iterator[str]:
    """Warn of doubtful counts that have no question: counts dated in the future, and counts from database format 1."""
    ends = state.count_ends
    if len(to_come := ends[ends > np.datetime64(max(state.today, forecast.as_of))]):
        yield Message(
            "A count is dated in the future ({day}), and is not used until then.", day=to_come.min().item()
        ).coded("future_count", "grave", Remedy("page", "data"))
    opening = state.window.start(forecast.season)
    if state.stored.last_in_format_1 and state.stored.last_in_format_1 >= opening:
        for question in state.unquestioned:
            if question.bears_on(forecast.as_of) and not question.bears_on(opening - timedelta(1)):
                yield Message(
                    "{question} {reason} The forecast uses this count, so check it.",
                    question=question.asks,
                    reason=question.reason,
                ).coded("count_to_check", "grave", Remedy("page", "data"))


def _unlisted(site: str) -> Message:
    return Message(
        "Counts are stored for the site '{site}', which is not in the settings, so they are not used. "
        "To rename a site, keep its id and change its name.",
        site=site,
    ).coded("unlisted_site", "grave", Remedy("page", "sites"))


def _with_site_name(stock: Stock, text: str) -> str:
    """Replace the ids by which the models know sites with the names by which people know them."""
    if not isinstance(text, Message):
        return text
    ids = {key: text.values.get(key, "") for key in (("old", "new") if text.code == "site_replaced" else ("site",))}
    names = {key: stock.sites[site].name for key, site in ids.items() if site in stock.sites}
    return text.with_values(**names) if names else text


def _warns_of_silence(warnings: Sequence[str], site: str) -> bool:
    """Whether the models already warn that this site fell silent, as they do if that was before the forecast's date."""
    silences = (text for text in warnings if isinstance(text, Message) and text.code == "silent_site")
    return any(text.values.get("site") == site for text in silences)
